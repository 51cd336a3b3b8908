package sim

import (
	"io"
	"net/http"
)

const maxRequestSize = 8 << 20

// Request is one request as the server received it. Path has no query and no trailing slash.
type Request struct{ Method, Path string }

// FaultKind is a way for a request to go wrong.
type FaultKind int

// The kinds of fault.
const (
	NoFault FaultKind = iota // answer as usual
	Fail                     // 500 with a JSON error
	Gateway                  // 502 with an HTML page
	Drop                     // close the connection without an answer
	Hang                     // say nothing until the client goes away or the server is closed
	Deny                     // 403 Unauthorized, as for an account that lacks the privilege
)

// Fault says what happens to one request. The zero value lets it through.
type Fault struct {
	Kind FaultKind
	// After carries the request out first, so that only its reply suffers.
	After bool
	// Late is After, but a commit only ends its transaction. Until [Server.FinishCommit] the old
	// settings stay live, and no other transaction can be opened or committed.
	Late bool
	// Then, if set, runs at the moment of the fault, even with NoFault. It may call the server.
	Then func()
}

// Intercept has decide called for every request from now on; nil stops that. It is called without
// the server's mutex, so it may call Change, and concurrently if requests are concurrent.
func (s *Server) Intercept(decide func(Request) Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.intercept = decide
}

// faultFor records a request and asks the interceptor about it.
func (s *Server) faultFor(request Request) Fault {
	s.mu.Lock()
	s.requests = append(s.requests, request)
	decide := s.intercept
	s.mu.Unlock()
	if decide == nil {
		return Fault{}
	}
	return decide(request)
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	// The body is read first because net/http notices a vanished client only after that. Reading
	// would also answer an Expect header, which the appliance refuses.
	var body []byte
	if r.Header.Get("Expect") == "" {
		var err error
		if body, err = io.ReadAll(io.LimitReader(r.Body, maxRequestSize+1)); err != nil {
			panic(http.ErrAbortHandler)
		}
	}
	fault := s.faultFor(Request{r.Method, routeOf(r)})
	var answer func(http.ResponseWriter)
	if fault.After || fault.Late {
		answer = s.carryOut(call{Request: r, body: body, late: fault.Late})
	}
	if fault.Then != nil {
		fault.Then()
	}
	switch fault.Kind {
	case NoFault:
		if answer == nil {
			answer = s.carryOut(call{Request: r, body: body})
		}
		answer(w)
	case Fail:
		const message = "The simulator was told to fail this request."
		failure := refusal{http.StatusInternalServerError, "InternalError", message}
		failure.send(w, routeOf(r), s.options.Switches.HTMLErrors)
	case Deny:
		unauthorized().send(w, routeOf(r), s.options.Switches.HTMLErrors)
	case Gateway:
		sendPage(w, http.StatusBadGateway)
	case Hang:
		<-r.Context().Done() // Close ends it too, by closing the connection.
		panic(http.ErrAbortHandler)
	case Drop:
		panic(http.ErrAbortHandler)
	}
}
