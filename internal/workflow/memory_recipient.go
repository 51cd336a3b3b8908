package workflow

import (
	"crypto/x509"
	"slices"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

// purpose is what a secret proves. One that was given for one purpose never serves another.
type purpose uint8

const (
	forBind purpose = iota + 1
	forClientCertificate
	forDirectoryLogin
	forSharedSecret
	forRADIUSLogin
)

func (p purpose) overRADIUS() bool { return p == forSharedSecret || p == forRADIUSLogin }

// recipient says where a secret goes, under which name, and how well it is protected on the way.
// One without servers stands for a secret that goes nowhere.
type recipient struct {
	purpose    purpose
	name       string
	servers    []directory.Endpoint
	protection int
	cas        []*x509.Certificate // if the server is verified
}

func inDirectory(p purpose, name string, settings directory.Settings) recipient {
	to := recipient{purpose: p, name: name, servers: settings.Servers, protection: protection(settings.Security)}
	if to.protection == verified {
		to.cas = settings.Security.CAs
	}
	return to
}

// recipientOf returns where the secret of a row of the document goes.
func recipientOf(row model.Row, doc model.Value, fallbackCAs []*x509.Certificate) recipient {
	settings, _ := directory.SettingsOf(doc, fallbackCAs)
	switch {
	case isBindPassword(row):
		return inDirectory(forBind, settings.Account.Name, settings)
	case row.Control == model.ControlIdentity:
		return inDirectory(forClientCertificate, row.Value.Text(), settings)
	case row.Path[len(row.Path)-1] == "shared_secret" && len(row.Entry) > 0:
		servers, _ := probe.RADIUSServers(doc)
		i, err := strconv.Atoi(row.Entry[len(row.Entry)-1])
		if err == nil && i < len(servers) {
			return recipient{purpose: forSharedSecret, servers: servers[i : i+1]}
		}
	}
	return recipient{}
}

// loginRecipient returns where a login test of the document sends a user's password.
func loginRecipient(user string, doc model.Value, fallbackCAs []*x509.Certificate) recipient {
	method := model.LoginOf(doc).Method
	if user == "" || user == model.Admin || method == "x509" {
		return recipient{}
	}
	if method != "radius" {
		settings, _ := directory.SettingsOf(doc, fallbackCAs)
		return inDirectory(forDirectoryLogin, user, settings)
	}
	servers, chap := probe.RADIUSServers(doc)
	to := recipient{purpose: forRADIUSLogin, name: user, servers: servers}
	if chap {
		to.protection = unverified // PAP lets the server read the password, and CHAP does not.
	}
	return to
}

// overlaps reports whether both name the same account on at least one server.
func (r recipient) overlaps(other recipient) bool {
	shared := func(server directory.Endpoint) bool { return hasServer(other.servers, server) }
	return r.purpose == other.purpose && r.name == other.name && slices.ContainsFunc(r.servers, shared)
}

func hasServer(servers []directory.Endpoint, server directory.Endpoint) bool {
	return hasHost(servers, server.Host, func(port string) bool { return port == server.Port })
}

func hasHost(servers []directory.Endpoint, host string, onPort func(string) bool) bool {
	return slices.ContainsFunc(servers, func(own directory.Endpoint) bool {
		return strings.EqualFold(own.Host, host) && onPort(own.Port)
	})
}
