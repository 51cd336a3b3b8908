package sim

import (
	"cmp"
	"encoding/json"
	"fmt"
	"html"
	"maps"
	"net/http"
)

// reply is a successful answer. The zero value is a 200 with nothing but meta.
type reply struct {
	status int
	fields object
	meta   object // added to the usual meta
	cookie *http.Cookie
}

func (r reply) send(w http.ResponseWriter, meta object) {
	if r.cookie != nil {
		http.SetCookie(w, r.cookie)
	}
	maps.Copy(meta, r.meta)
	message := object{"meta": meta}
	maps.Copy(message, r.fields)
	sendJSON(w, cmp.Or(r.status, http.StatusOK), message)
}

// refusal is an error answer.
type refusal struct {
	status  int
	kind    string
	message string
}

func (r *refusal) send(w http.ResponseWriter, route string, asHTML bool) {
	if r.status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", `Basic realm="SPS", charset="UTF-8"`)
	}
	if asHTML {
		sendPage(w, r.status)
		return
	}
	sendJSON(w, r.status, object{
		"error": object{"type": r.kind, "message": r.message, "details": object{"path": route}},
		"meta":  object{"href": route},
	})
}

func badBody(kind, place, problem string) *refusal {
	return &refusal{http.StatusBadRequest, kind, place + " " + problem}
}

func notAnObject() *refusal { return badBody("InvalidRequestBody", "body", "must be one JSON object") }

func unauthenticated() *refusal {
	return &refusal{http.StatusUnauthorized, "Unauthenticated", "Log in first."}
}

func loginFailure(message string) *refusal {
	return &refusal{http.StatusUnauthorized, "AuthenticationFailure", message}
}

func unauthorized() *refusal {
	return &refusal{http.StatusForbidden, "Unauthorized", "This user lacks the privilege for that."}
}

func conflict(kind, message string) *refusal { return &refusal{http.StatusConflict, kind, message} }

func (s *Server) notFound() *refusal {
	kind := "NotFound"
	if s.options.Switches.NodeNotFound {
		kind = "NodeNotFound"
	}
	return &refusal{http.StatusNotFound, kind, "There is nothing at this path."}
}

func sendJSON(w http.ResponseWriter, status int, message object) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	fmt.Fprintf(w, "%s\n", must(json.MarshalIndent(message, "", "  ")))
}

// sendPage answers as a proxy would, with nothing but the status.
func sendPage(w http.ResponseWriter, status int) {
	w.Header().Set("Content-Type", "text/html")
	w.WriteHeader(status)
	fmt.Fprintf(w, "<html><body><h1>%d %s</h1></body></html>\n", status, html.EscapeString(http.StatusText(status)))
}
