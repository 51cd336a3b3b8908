package probe

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/model"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func document(json string) model.Value { return must(model.ParseDocument("test", []byte(json))) }

func secret(plain string) model.Value { return model.Password(model.NewSecret(plain)) }

func (r *Request) set(dotted string, v model.Value) {
	r.Settings = r.Settings.With(strings.Split(dotted, "."), v)
}

func serverList(hostKey string, addresses []string) model.Value {
	var servers []model.Value
	for _, address := range addresses {
		host, port, _ := net.SplitHostPort(address)
		servers = append(servers,
			model.ObjectOf([]string{hostKey, "port"}, []model.Value{model.Host(host), model.Number(port)}))
	}
	return model.List(servers...)
}

// ldapRequest tries jsmith, with the right password, on unencrypted Active Directory servers.
func ldapRequest(addresses ...string) Request {
	r := Request{
		Network: Network{LoopbackOnly: true}, User: "jsmith", Password: model.NewSecret("pw-" + jsmithDN),
		ACLs: []model.ACL{
			{Group: "auth-write", Objects: []string{"/special/auth"}, Permission: "write"},
			{Group: "auth-view", Objects: []string{"/special/auth"}, Permission: "read"},
		},
		Settings: document(fmt.Sprintf(`{"method": {"selection": "passwd"}, "backend": {"selection": "ldap",
			"schema": {"selection": "ad", "membership_check": {"enabled": true}},
			"encryption": {"selection": "disabled"},
			"bind_dn": %q, "user_base_dn": %q, "group_base_dn": %q}}`, serviceDN, peopleDN, groupsDN)),
	}
	r.set("backend.bind_password", secret("pw-"+serviceDN))
	r.set("backend.servers", serverList("host", addresses))
	return r
}

func wantWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q lacks %q", text, word)
		}
	}
}

func wantStep(t *testing.T, report Report, server, name string, status Status, words ...string) {
	t.Helper()
	i := slices.IndexFunc(report.Steps, func(s Step) bool { return s.Server == server && s.Name == name })
	if i < 0 || report.Steps[i].Status != status {
		t.Fatalf("no %v at step %s of %q in %+v", status, name, server, report)
	}
	wantWords(t, report.Steps[i].Detail+" "+report.Steps[i].Fix, words...)
}

func wantVerdict(t *testing.T, report Report, status Status, words ...string) {
	t.Helper()
	if report.Status != status {
		t.Errorf("want %v, got %+v", status, report)
	}
	wantWords(t, report.Verdict, words...)
}

type issued struct {
	*x509.Certificate
	key ed25519.PrivateKey
}

// issue signs a template, which is valid for a year unless it says otherwise. The zero issuer self-signs.
func (c issued) issue(template x509.Certificate) issued {
	public, key, _ := ed25519.GenerateKey(nil)
	if template.NotAfter.IsZero() {
		template.NotAfter = time.Now().AddDate(1, 0, 0)
	}
	if c.key == nil {
		c = issued{&template, key}
	}
	der := must(x509.CreateCertificate(rand.Reader, &template, c.Certificate, public, c.key))
	return issued{must(x509.ParseCertificate(der)), key}
}

func named(cn string, alternatives ...string) x509.Certificate {
	return x509.Certificate{Subject: pkix.Name{CommonName: cn}, DNSNames: alternatives}
}

func (c issued) authority(name string) issued {
	template := named(name)
	template.IsCA, template.BasicConstraintsValid = true, true
	return c.issue(template)
}

func (c issued) pem() string {
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Raw}))
}

func (c issued) identity() model.Value {
	key := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(c.key))})
	return model.Identity(c.pem(), model.NewSecret(string(key)))
}

func (c issued) serving() *tls.Config {
	return &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{c.Raw}, PrivateKey: c.key}}}
}

type fakeDNS struct {
	hosts    map[string][]string
	services []*net.SRV
}

func (d fakeDNS) LookupHost(_ context.Context, host string) ([]string, error) {
	if d.hosts[host] == nil {
		return nil, &net.DNSError{Err: "no such host"}
	}
	return d.hosts[host], nil
}

func (d fakeDNS) LookupSRV(context.Context, string, string, string) (string, []*net.SRV, error) {
	return "", d.services, nil
}

func caList(ca issued) model.Value {
	return document(fmt.Sprintf(`{"authorities": [{"certificate": %q, "crl": null}]}`, ca.pem()))
}
