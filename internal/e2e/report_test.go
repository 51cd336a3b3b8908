//go:build servers && unix

package e2e

import (
	"context"
	"fmt"
	"net"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/probe"
	settingsfile "github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/model"
)

// report is what the login check said.
type report struct {
	probe.Report
	t *testing.T
}

// document returns the settings as a file gives them.
func (s settings) document(t *testing.T) model.Value {
	t.Helper()
	path := s.save(t)
	data, err := os.ReadFile(path)
	check(t, err)
	options := settingsfile.Options{Resource: settingsPath}
	draft, problems := settingsfile.ParseFile(path, data).Load(model.Draft{}, options)
	for _, problem := range problems {
		if problem.Severity == model.Error {
			t.Fatal(problem)
		}
	}
	return draft.Document(settingsPath)
}

// try checks settings with write on AAA for auth-write.
func try(t *testing.T, s settings, user, password string) report {
	t.Helper()
	return report{t: t, Report: probe.Check(t.Context(), probe.Request{
		Network:  probe.Network{LoopbackOnly: true, Resolver: stockSambaDNS{}},
		Settings: s.document(t), User: user, Password: model.NewSecret(password),
		ACLs: []model.ACL{{Group: "auth-write", Objects: []string{"/special/auth"}, Permission: "write"}},
	}, nil)}
}

func (r report) String() string {
	var text strings.Builder
	for _, step := range r.Steps {
		fmt.Fprintf(&text, "%s %s: %s: %s %s\n", step.Server, step.Name, step.Status, step.Detail, step.Fix)
	}
	return text.String() + r.Verdict
}

// want checks the status, and that each pattern matches in lines of the form "server step: status: detail fix".
func (r report) want(status probe.Status, patterns ...string) report {
	r.t.Helper()
	if r.Status != status {
		r.t.Errorf("%s, want %s:\n%s", r.Status, status, r)
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(r.String()) {
			r.t.Errorf("nothing matches %q:\n%s", pattern, r)
		}
	}
	return r
}

// stockSambaDNS knows the name on the certificate that Samba makes for itself, and no other.
type stockSambaDNS struct{}

const stockSambaName = "dc1.corp.test"

func (stockSambaDNS) LookupHost(_ context.Context, host string) ([]string, error) {
	if host != stockSambaName {
		return nil, &net.DNSError{Err: "no such host", Name: host, IsNotFound: true}
	}
	return []string{secondLoopback}, nil
}

func (stockSambaDNS) LookupSRV(context.Context, string, string, string) (string, []*net.SRV, error) {
	return "", []*net.SRV{{Target: stockSambaName + ".", Port: 389}}, nil
}
