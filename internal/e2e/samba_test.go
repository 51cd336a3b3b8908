//go:build servers && unix

package e2e

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"time"
)

// sambaDomain is an Active Directory domain controller, which refuses a simple bind without TLS.
// populate lists its people and groups.
type sambaDomain struct {
	directory
	Domain, NetBIOSName string

	workshop *workshop
}

const (
	administratorPassword = "Domain-Passw0rd"
	secondLoopback        = "127.0.0.2"
)

// smbConf keeps every file in the folder, and runs nothing but LDAP.
const smbConf = `
[global]
netbios name = DC1
realm = CORP.TEST
workgroup = CORP
server role = active directory domain controller
server services = ldap
interfaces = 127.0.0.1
bind interfaces only = yes
disable netbios = yes
dns update command = /bin/true
spn update command = /bin/true
private dir = @DIR@/private
binddns dir = @DIR@/bind-dns
state directory = @DIR@/state
cache directory = @DIR@/cache
lock directory = @DIR@/lock
pid directory = @DIR@
ncalrpc dir = @DIR@/ncalrpc
log file = @DIR@/samba.log
xattr_tdb:file = @DIR@/xattr.tdb
vfs objects = dfs_samba4 acl_xattr xattr_tdb
tls cafile = @DIR@/ca.pem
tls certfile = @DIR@/chain.pem
tls keyfile = @DIR@/key.pem

[sysvol]
path = @DIR@/state/sysvol

[netlogon]
path = @DIR@/state/sysvol/corp.test/scripts
`

var startSamba = sync.OnceValues(func() (sambaDomain, error) {
	const base = "DC=corp,DC=test"
	s := sambaDomain{Domain: "corp.test", NetBIOSName: "CORP", directory: directory{
		Host: loopback, Port: 389, TLSPort: 636,
		BaseDN: base, UserBaseDN: "OU=Staff," + base, GroupBaseDN: "OU=Groups," + base,
		BindDN: "svc-sps@corp.test", BindPassword: servicePassword,
		Writer: "jsmith", Viewer: "viewer", Outsider: "outsider",
	}}
	if os.Geteuid() != 0 {
		return s, errors.New("a Samba domain controller needs root, for its files and for ports 389 and 636")
	}
	pki, err := newTestPKI("Samba Test CA")
	if err != nil {
		return s, err
	}
	s.CAPEM, s.Client = pki.ca.CertPEM, pki.client
	if s.workshop, err = newWorkshop("samba"); err != nil {
		return s, err
	}
	files := pki.files()
	files["smb.conf"] = smbConf
	if err := s.workshop.write(files); err != nil {
		return s, err
	}
	if err := s.workshop.run("samba-tool", "domain", "provision", "--configfile", s.workshop.path("smb.conf"),
		"--realm", s.Domain, "--domain", s.NetBIOSName, "--host-name", "dc1", "--host-ip", loopback,
		"--server-role", "dc", "--dns-backend", "NONE", "--adminpass", administratorPassword); err != nil {
		return s, err
	}
	if err := awaitSambaTurn(); err != nil {
		return s, err
	}
	if err := s.serve(); err != nil {
		return s, err
	}
	return s, s.populate()
})

// startStockSamba serves the same database on a second address, with the certificate that Samba makes
// for itself, and takes simple binds without TLS.
var startStockSamba = sync.OnceValues(func() (sambaDomain, error) {
	s, err := startSamba()
	if err != nil {
		return s, err
	}
	s.Host = secondLoopback
	own := s.workshop.path("stock")
	if err := os.Mkdir(own, 0o700); err != nil {
		return s, err
	}
	if err := s.serve("interfaces="+s.Host+"/8", "pid directory="+own, "ldap server require strong auth=no",
		"tls cafile="+own+"/ca.pem", "tls certfile="+own+"/cert.pem", "tls keyfile="+own+"/key.pem"); err != nil {
		return s, err
	}
	ca, err := os.ReadFile(filepath.Join(own, "ca.pem"))
	s.CAPEM = string(ca)
	return s, err
})

func (s *sambaDomain) serve(options ...string) (err error) {
	if err := awaitFreePort(s.Host, s.Port); err != nil {
		return err
	}
	args := []string{"--interactive", "--model=single", "--configfile", s.workshop.path("smb.conf")}
	for _, option := range options {
		args = append(args, "--option="+option)
	}
	s.pid, err = s.workshop.serve(accepting(s.Host, s.Port, s.TLSPort), "samba", args...)
	return err
}

// awaitSambaTurn makes test binaries take turns at Samba's fixed ports. The lock ends with the binary.
func awaitSambaTurn() error {
	path := filepath.Join(os.TempDir(), "spsauth-samba.lock")
	lock, err := syscall.Open(path, syscall.O_CREAT|syscall.O_RDONLY|syscall.O_CLOEXEC, 0o600)
	if err != nil {
		return err
	}
	return syscall.Flock(lock, syscall.LOCK_EX)
}

// awaitFreePort outlasts the end of the previous binary's Samba, and keeps the tests away from any other
// server on that port.
func awaitFreePort(host string, port int) error {
	for look, giveUp := time.Tick(20*time.Millisecond), time.After(5*time.Second); ; {
		listener, err := net.Listen("tcp", hostPort(host, port))
		if err == nil {
			return listener.Close()
		}
		select {
		case <-look:
		case <-giveUp:
			return fmt.Errorf("stop the LDAP server of this machine, since Samba's ports are fixed: %w", err)
		}
	}
}
