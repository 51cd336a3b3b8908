package servers

import (
	"testing"

	"layeh.com/radius"
	"layeh.com/radius/rfc2865"
)

func TestRADIUSAnswersSignedRequestsOnly(t *testing.T) {
	server := radiusServer{moreUsers: []string{"operator"}}
	ask := func(secret, user, password string, signed bool) string {
		request := radius.New(radius.CodeAccessRequest, []byte(secret))
		equal(t, "name", rfc2865.UserName_SetString(request, user), nil)
		equal(t, "password", rfc2865.UserPassword_SetString(request, password), nil)
		if signed {
			sign(request)
		}
		wire := must(request.Encode())
		answer := server.answer(wire)
		if answer == nil {
			return "silence"
		}
		equal(t, "authentic", radius.IsAuthenticResponse(answer, wire, []byte(secret)), true)
		return radius.Code(answer[0]).String()
	}
	equal(t, "directory user", ask(RADIUSSecret, "intern", Password, true), "Access-Accept")
	equal(t, "local user", ask(RADIUSSecret, "operator", Password, true), "Access-Accept")
	equal(t, "wrong password", ask(RADIUSSecret, "operator", "wrong", true), "Access-Reject")
	equal(t, "unknown user", ask(RADIUSSecret, "nobody", Password, true), "Access-Reject")
	equal(t, "wrong secret", ask("wrong", "operator", Password, true), "silence")
	equal(t, "unsigned", ask(RADIUSSecret, "operator", Password, false), "Access-Accept")
	equal(t, "garbage", len(server.answer([]byte("garbage"))), 0)
}
