package sim

import (
	"net/http"
	"path"
	"strings"

	"github.com/spsauth/spsauth/internal/sim/servers"
)

const (
	hostName       = "sps-demo"
	domainName     = servers.Domain
	firmware       = "6.2.0"
	setupCompleted = "completed"

	setupRoute       = "/api/setup"
	transactionRoute = "/api/transaction"
)

// call is a request with its body read and its login session, if any, looked up.
type call struct {
	*http.Request
	body  []byte
	login *session
	late  bool // see [Fault.Late]
}

// handler runs with the server's mutex held.
type handler func(call) (reply, *refusal)

// methods are the handlers of one route, by HTTP method.
type methods map[string]handler

func (m methods) handle(c call) (reply, *refusal) {
	if m[c.Method] == nil {
		return reply{}, &refusal{http.StatusMethodNotAllowed, "MethodNotAllowed", c.Method + " is not allowed here."}
	}
	return m[c.Method](c)
}

// routeOf is the request's path without a trailing slash.
func routeOf(r *http.Request) string { return path.Clean(r.URL.Path) }

// carryOut does what a request asks and returns the function that sends the answer.
func (s *Server) carryOut(c call) func(http.ResponseWriter) {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := c.Request
	if s.booting > 0 && routeOf(r) != setupRoute {
		return stillBooting
	}
	c.login = s.resume(r)
	answer, refused := s.route(c)
	if refused != nil {
		return func(w http.ResponseWriter) { refused.send(w, routeOf(r), s.options.Switches.HTMLErrors) }
	}
	meta := object{"href": routeOf(r), "parent": path.Dir(routeOf(r)), "transaction": transactionRoute}
	if c.login != nil && s.options.Switches.RemainingSeconds {
		meta["remaining_seconds"] = idleTimeout.Seconds()
	}
	return func(w http.ResponseWriter) { answer.send(w, meta) }
}

func (s *Server) route(c call) (reply, *refusal) {
	if refused := checkFraming(c); refused != nil {
		return reply{}, refused
	}
	route := routeOf(c.Request)
	switch route {
	case "/api/authentication":
		return methods{http.MethodGet: s.logIn}.handle(c)
	case "/api/authentication/types":
		return methods{http.MethodGet: s.loginTypes}.handle(c)
	case "/api/authentication/login_methods":
		return s.loginMethods(c)
	case "/api/info":
		return methods{http.MethodGet: s.info}.handle(c)
	case "/api/user_info":
		return methods{http.MethodGet: s.userInfo}.handle(c)
	case setupRoute:
		return methods{http.MethodGet: s.setup}.handle(c)
	}
	below, inTree := strings.CutPrefix(route+"/", configurationRoot+"/")
	switch {
	case !inTree && route != transactionRoute && route != transactionRoute+"/changes":
		return reply{}, s.notFound()
	case c.login == nil:
		return reply{}, unauthenticated()
	case inTree:
		return s.configuration(c, path.Clean(below))
	case route == transactionRoute:
		return methods{
			http.MethodGet: s.transactionStatus, http.MethodPost: s.open,
			http.MethodPut: s.commit, http.MethodDelete: s.rollBack,
		}.handle(c)
	default:
		return methods{http.MethodGet: s.changes}.handle(c)
	}
}

func checkFraming(c call) *refusal {
	switch {
	case c.Header.Get("Expect") != "":
		return &refusal{http.StatusExpectationFailed, "ExpectationFailed", "Send no Expect header."}
	case (c.Method == http.MethodPost || c.Method == http.MethodPut) && c.Header.Get("Content-Length") == "":
		return &refusal{http.StatusLengthRequired, "LengthRequired", "Send Content-Length, even if it is 0."}
	case len(c.body) > maxRequestSize:
		return &refusal{http.StatusRequestEntityTooLarge, "RequestTooLarge", "The body is too large."}
	}
	return nil
}

// decodeBody returns the request's body, which must be one JSON object.
func (c call) decodeBody() (object, *refusal) {
	value, err := decode(c.body)
	body, ok := value.(object)
	if err != nil || !ok {
		return nil, notAnObject()
	}
	return body, nil
}

func (s *Server) info(c call) (reply, *refusal) {
	body := object{"hostname": s.name, "domainname": domainName, "nickname": nil}
	if c.login != nil {
		body["firmware_version"] = firmware
		if s.isV8() {
			body["firmware_version"] = v8Firmware
		}
		body["roles"] = s.options.Roles
	}
	return reply{fields: object{"key": "info", "body": body}}, nil
}

func (s *Server) setup(call) (reply, *refusal) {
	status := s.options.SetupStatus
	if s.booting > 0 {
		status = "booting"
	}
	return reply{fields: object{"key": "setup", "status": status}}, nil
}
