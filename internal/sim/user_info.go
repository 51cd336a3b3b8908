package sim

import (
	"net/http"
	"path"
	"strings"
)

// userInfo lists what the login may call. The reply's fields are those of the 7.0 reference. Which URLs
// it has is not documented.
func (s *Server) userInfo(c call) (reply, *refusal) {
	switches := s.options.Switches
	switch {
	case !switches.UserInfo && !switches.UserInfoCoarse:
		return reply{}, s.notFound()
	case c.login == nil:
		return reply{}, unauthenticated()
	}
	endpoints := []object{}
	for _, r := range s.resources {
		if !c.login.may(r.privilege, false) || switches.UserInfoCoarse && strings.Contains(r.path, "/") {
			continue
		}
		var allowed []string
		if r.kind != secrets {
			allowed = append(allowed, http.MethodGet)
		}
		if r.check != nil && c.login.may(r.privilege, true) {
			write := http.MethodPut
			if r.holdsItems() {
				write = http.MethodPost
			}
			allowed = append(allowed, write)
		}
		if len(allowed) > 0 {
			endpoints = append(endpoints, object{"url": path.Join(configurationRoot, r.path), "methods": allowed})
		}
	}
	return reply{fields: object{"key": "user_info", "user": object{"name": c.login.user}, "endpoints": endpoints}}, nil
}
