//go:build servers && unix

package e2e

import (
	"testing"

	"github.com/spsauth/spsauth/internal/probe"
)

func TestEncryption(t *testing.T) {
	t.Parallel()
	o := started(t, startOpenLDAP)
	s := started(t, startSamba)
	stock := started(t, startStockSamba)
	posix := o.posixSettings()
	mutual := o.Mutual.posixSettings()
	ad := s.adSettings()
	mutualStart := mutual.encrypted("starttls", o.CAPEM).at(o.Host, o.Mutual.Port)
	const (
		loggedIn   = `Password: pass`
		noIdentity = `failure: The server asked for a client certificate`
		distrusted = `failure: The server hung up after it was shown the client certificate`
	)
	for name, c := range map[string]struct {
		settings settings
		status   probe.Status
		says     string
	}{
		"OpenLDAP plain": {posix.unencrypted().at(o.Host, o.Port), probe.Pass, loggedIn},
		"OpenLDAP TLS":   {posix, probe.Pass, ` TLS: pass`},
		"OpenLDAP STARTTLS": {
			posix.encrypted("starttls", o.CAPEM).at(o.Host, o.Port), probe.Pass, `STARTTLS: pass`,
		},
		"OpenLDAP plain to the TLS port": {posix.unencrypted(), probe.Failure, `Bind: failure: .*TLS with 636`},
		"OpenLDAP STARTTLS to the TLS port": {
			posix.encrypted("starttls", o.CAPEM), probe.Failure, `STARTTLS: failure: .*Choose TLS`,
		},
		"OpenLDAP demands encryption": {
			mutualStart.unencrypted(), probe.Failure, `demands encryption: result 13`,
		},
		"name in the SAN alone": {
			posix.at("localhost", o.TLSPort), probe.Warning, `TLS: warning: .*Common Name`,
		},
		"another CA": {
			posix.encrypted("ssl", s.CAPEM), probe.Failure, `TLS: failure: .*OpenLDAP Test CA`,
		},
		"certificate check off": {
			posix.with("backend.encryption.server_certificate_check", object{"enabled": false}), probe.Pass, loggedIn,
		},
		"mutual TLS":                      {mutual.presenting(o.Client), probe.Pass, loggedIn},
		"mutual STARTTLS":                 {mutualStart.presenting(o.Client), probe.Pass, loggedIn},
		"mutual TLS, no certificate":      {mutual, probe.Failure, noIdentity},
		"mutual STARTTLS, no certificate": {mutualStart, probe.Failure, noIdentity},
		"mutual TLS, another CA":          {mutual.presenting(s.Client), probe.Failure, distrusted},
		"mutual STARTTLS, another CA":     {mutualStart.presenting(s.Client), probe.Failure, distrusted},
		"Samba TLS":                       {ad, probe.Pass, ` TLS: pass`},
		"Samba STARTTLS": {
			ad.encrypted("starttls", s.CAPEM).at(s.Host, s.Port), probe.Pass, `STARTTLS: pass`,
		},
		"Samba TLS to the plain port": {ad.at(s.Host, s.Port), probe.Failure, ` TLS: failure: .*STARTTLS`},
		"Samba's own certificate": {
			stock.adSettings().at(stockSambaName, s.TLSPort),
			probe.Warning,
			`(?s)TLS: warning: .*no alternative name.*Password: pass`,
		},
		"Samba's own certificate by SRV": {
			stock.adSettings().at("_ldap._tcp."+s.Domain, s.TLSPort),
			probe.Warning,
			`dc1.corp.test:636 Password: pass`,
		},
		"Samba's own certificate by IP": {stock.adSettings(), probe.Failure, `TLS: failure: .*DC1.corp.test`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			try(t, c.settings, o.Writer, userPassword).want(c.status, c.says)
		})
	}
}

func TestSecondServerDemandsEncryption(t *testing.T) {
	t.Parallel()
	lax, strict := started(t, startStockSamba), started(t, startSamba)
	try(t, lax.adSettings().unencrypted().with("backend.servers", []any{
		object{"host": lax.Host, "port": lax.Port}, object{"host": strict.Host, "port": strict.Port},
	}), lax.Writer, userPassword).want(probe.Failure,
		`127.0.0.2:389 Password: pass`, `127.0.0.1:389 Bind: failure: .*result 8\b.*Choose TLS or STARTTLS`)
}
