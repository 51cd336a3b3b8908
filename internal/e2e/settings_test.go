//go:build servers && unix

package e2e

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spsauth/spsauth/internal/sim"
)

// object is part of a settings file.
type object = map[string]any

// secret is text that a settings file takes from a file beside it.
type secret string

// settings are a settings file, as a list of assignments to dotted paths. Later ones win.
type settings []assignment

type assignment struct {
	path  string
	value any
}

func (s settings) with(path string, value any) settings {
	return append(s[:len(s):len(s)], assignment{path, value})
}

func passwordSettings() settings {
	return settings{{"method.selection", "passwd"}, {"backend.selection", "local"}, {"require_commitlog", false}}
}

// settings are right for the directory, over TLS, once a schema is added.
func (d directory) settings() settings {
	return passwordSettings().with("backend", object{
		"selection": "ldap", "user_base_dn": d.UserBaseDN, "group_base_dn": d.GroupBaseDN,
		"bind_dn": d.BindDN, "bind_password": secret(d.BindPassword),
	}).encrypted("ssl", d.CAPEM).at(d.Host, d.TLSPort)
}

func (s settings) at(host string, port int) settings {
	return s.with("backend.servers", []any{object{"host": host, "port": port}})
}

func (s settings) encrypted(selection, caPEM string) settings {
	return s.with("backend.encryption", object{
		"selection":                selection,
		"server_certificate_check": object{"enabled": true, "server_certificate_ca": caPEM},
		"client_authentication":    object{"enabled": false},
	})
}

func (s settings) unencrypted() settings {
	return s.with("backend.encryption", object{"selection": "disabled"})
}

func (s settings) presenting(client credential) settings {
	return s.with("backend.encryption.client_authentication", object{
		"enabled": true, "x509_identity": object{"certificate": client.CertPEM, "private_key": secret(client.KeyPEM)},
	})
}

// withoutRules turns off every way of finding groups that can be turned off.
func (s settings) withoutRules() settings {
	return s.with("backend.schema.membership_check", object{"enabled": false}).
		with("backend.schema.memberof_check", object{"enabled": false}).
		with("backend.schema.user_dn_in_groups", []any{})
}

func (s settings) withDNRule(class, attribute string) settings {
	return s.with("backend.schema.user_dn_in_groups", []any{object{"object_class": class, "attribute": attribute}})
}

func (d directory) posixSettings() settings {
	return d.settings().
		with("backend.schema", object{"selection": "posix", "username_attribute": "uid"}).
		withoutRules().
		with("backend.schema.membership_check", object{"enabled": true, "member_uid_attribute": "memberUid"})
}

func (d directory) adSettings() settings {
	return d.settings().with("backend.schema.selection", "ad").withoutRules().
		with("backend.schema.membership_check", object{"enabled": true, "nested_groups": false})
}

// over makes RADIUS the method of other settings.
func (r freeRADIUS) over(s settings, protocol string) settings {
	return s.with("method", object{"selection": "radius", "authentication_protocol": protocol, "servers": []any{
		object{"address": r.Host, "port": r.Port, "shared_secret": secret(r.Secret)},
	}})
}

// save writes the file and its secrets to a new folder, and returns its path.
func (s settings) save(t *testing.T) string {
	t.Helper()
	dir, body := t.TempDir(), object{}
	for _, a := range s {
		parent, steps := body, strings.Split(a.path, ".")
		for _, step := range steps[:len(steps)-1] {
			if parent[step] == nil {
				parent[step] = object{}
			}
			parent = parent[step].(object)
		}
		parent[steps[len(steps)-1]] = spell(t, dir, a.value)
	}
	data, err := json.MarshalIndent(body, "", "  ")
	check(t, err)
	path := filepath.Join(dir, "login.json")
	check(t, os.WriteFile(path, data, 0o600))
	return path
}

// spell copies a value, moving its secrets to files in dir.
func spell(t *testing.T, dir string, value any) any {
	switch value := value.(type) {
	case secret:
		file, err := os.CreateTemp(dir, "secret-")
		check(t, err)
		_, err = file.WriteString(string(value))
		check(t, errors.Join(err, file.Close()))
		return object{"file": file.Name()}
	case object:
		copied := object{}
		for key, child := range value {
			copied[key] = spell(t, dir, child)
		}
		return copied
	case []any:
		copied := []any{}
		for _, item := range value {
			copied = append(copied, spell(t, dir, item))
		}
		return copied
	}
	return value
}

// runAsAdmin runs the binary against the simulator, with userPassword for whoever tries or confirms a login.
func runAsAdmin(t *testing.T, server *sim.Server, args ...string) (exitCode int, output string) {
	t.Helper()
	cmd := command(t, "spsauth", args...)
	cmd.Env = append(cmd.Env, "SPSAUTH_URL="+server.URL(), "SPSAUTH_FINGERPRINT="+server.Fingerprint(),
		"SPSAUTH_USER=admin", "SPSAUTH_PASSWORD="+sim.Password, "SPSAUTH_CHECK_PASSWORD="+userPassword)
	combined, err := cmd.CombinedOutput()
	if _, ok := errors.AsType[*exec.ExitError](err); !ok {
		check(t, err)
	}
	output = string(combined)
	secrets := []string{sim.Password, userPassword, servicePassword, radiusSecret, wrongSecret, "PRIVATE KEY"}
	for _, plain := range secrets {
		if strings.Contains(output, plain) {
			t.Errorf("spsauth %s shows %q:\n%s", args[0], plain, output)
		}
	}
	return cmd.ProcessState.ExitCode(), output
}

func mustApply(t *testing.T, server *sim.Server, s settings) {
	t.Helper()
	code, output := runAsAdmin(t, server, "apply", s.save(t), "--yes", "--accept-risk")
	if code != 0 {
		t.Fatalf("apply exits with %d:\n%s", code, output)
	}
}
