package servers

import (
	"crypto/tls"
	"errors"
	"net"
	"sync"

	"github.com/go-ldap/ldap/v3"
	"github.com/hashicorp/go-hclog"
	"github.com/jimlambrt/gldap"
)

// ldapServer serves a directory, read-only, on one port.
type ldapServer struct {
	*directory
	tls      *tls.Config
	tlsFirst bool     // and so no STARTTLS
	bound    sync.Map // the IDs of the connections that have proved a password
}

// portLogger is silent. It exists because gldap tells its port to nobody but its logger.
type portLogger struct {
	hclog.Logger
	port chan int
}

func (l portLogger) Info(_ string, args ...any) {
	for _, arg := range args {
		if addr, ok := arg.(*net.TCPAddr); ok {
			l.port <- addr.Port
		}
	}
}

func (l *ldapServer) start() (port int, stop func(), err error) {
	logger := portLogger{hclog.NewNullLogger(), make(chan int, 1)}
	server := must(gldap.NewServer(gldap.WithLogger(logger), gldap.WithOnClose(func(id int) { l.bound.Delete(id) })))
	mux := must(gldap.NewMux())
	if err := errors.Join(
		mux.Bind(l.serveBind), mux.Search(l.serveSearch),
		mux.ExtendedOperation(l.serveStartTLS, gldap.ExtendedOperationStartTLS), server.Router(mux),
	); err != nil {
		return 0, nil, err
	}
	var options []gldap.Option
	if l.tlsFirst {
		options = append(options, gldap.WithTLSConfig(l.tls))
	}
	var failure error
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		failure = server.Run(IP+":0", options...)
	}()
	select {
	case <-ended:
		return 0, nil, failure
	case port := <-logger.port:
		return port, sync.OnceFunc(func() {
			// Stop closes the port, which ends Run, and then waits for clients that may never leave.
			go func() { _ = server.Stop() }()
			<-ended
		}), nil
	}
}

type result interface {
	gldap.Response
	SetResultCode(int)
	SetDiagnosticMessage(string)
	SetMatchedDN(string)
}

func (o outcome) send(w *gldap.ResponseWriter, response result) {
	response.SetResultCode(o.code)
	response.SetDiagnosticMessage(o.diagnostic)
	response.SetMatchedDN(o.matchedDN)
	_ = w.Write(response) // A client that has gone needs no answer.
}

func (l *ldapServer) serveStartTLS(w *gldap.ResponseWriter, r *gldap.Request) {
	if l.tlsFirst {
		refusal := outcome{code: ldap.LDAPResultOperationsError, diagnostic: "TLS already started"}
		refusal.send(w, r.NewExtendedResponse())
		return
	}
	outcome{}.send(w, r.NewExtendedResponse())
	_ = r.StartTLS(l.tls) // The client learns of a failed handshake by itself.
}

func (l *ldapServer) serveBind(w *gldap.ResponseWriter, r *gldap.Request) {
	request := must(r.GetSimpleBindMessage())
	answer := l.bind(request.UserName, string(request.Password))
	l.bound.Delete(r.ConnectionID())
	if answer.code == ldap.LDAPResultSuccess && request.Password != "" {
		l.bound.Store(r.ConnectionID(), true)
	}
	answer.send(w, r.NewBindResponse())
}

func (l *ldapServer) serveSearch(w *gldap.ResponseWriter, r *gldap.Request) {
	request := must(r.GetSearchMessage())
	_, bound := l.bound.Load(r.ConnectionID())
	entries, answer := l.scope(request.BaseDN, int(request.Scope), bound)
	filter, err := ldap.CompileFilter(request.Filter)
	if err != nil {
		entries, answer = nil, outcome{code: ldap.LDAPResultProtocolError, diagnostic: "bad search filter"}
	}
	var sent int64
	for _, e := range entries {
		if !l.matches(e, filter) {
			continue
		}
		sent++
		if request.SizeLimit > 0 && sent > request.SizeLimit {
			answer.code = ldap.LDAPResultSizeLimitExceeded
			break
		}
		_ = w.Write(r.NewSearchResponseEntry(e.dn, gldap.WithAttributes(e.attributes.only(request.Attributes))))
	}
	answer.send(w, r.NewSearchDoneResponse())
}
