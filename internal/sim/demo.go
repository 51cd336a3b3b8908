package sim

import "github.com/spsauth/spsauth/internal/sim/servers"

// Demo describes the servers that Options.Servers starts. They all know jsmith (auth-write and
// policies-view), viewer (auth-view) and intern (no ACL group), with Password.
type Demo struct {
	// Host is "localhost", and IP the address that every server listens on. Certificates cover both.
	Host, IP  string
	AD, POSIX Directory
	// DirectoryCAPEM verifies both directories, which also present it in their chains.
	DirectoryCAPEM []byte
	// StaffCAPEM is the CA of [Server.ClientCertificate].
	StaffCAPEM   []byte
	RADIUSPort   int
	RADIUSSecret string
}

// Directory describes one of the demo's LDAP servers.
type Directory = servers.Directory

// Demo describes the demo's servers. It is the zero value without Options.Servers.
func (s *Server) Demo() Demo { return s.demo }

func (s *Server) startServers() error {
	certificate := s.pki.directory.issueServer(servers.Host).keyPair()
	certificate.Certificate = append(certificate.Certificate, s.pki.directory.cert.Raw)
	var localUsers []string
	for _, account := range localAccounts() {
		localUsers = append(localUsers, account.name)
	}
	running, err := servers.Start(certificate, localUsers)
	if err != nil {
		return err
	}
	s.servers = running
	s.demo = Demo{
		Host:           servers.Host,
		IP:             servers.IP,
		AD:             running.AD,
		POSIX:          running.POSIX,
		DirectoryCAPEM: s.pki.directory.certPEM(),
		StaffCAPEM:     s.pki.staff.certPEM(),
		RADIUSPort:     running.RADIUSPort,
		RADIUSSecret:   servers.RADIUSSecret,
	}
	return nil
}

func (s *Server) stopServers() {
	if s.servers != nil {
		s.servers.Close()
	}
}
