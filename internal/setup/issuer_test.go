package setup_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
	"github.com/spsauth/spsauth/internal/sim/servers"
	"github.com/spsauth/spsauth/model"
)

func TestAMissingCAIsFetchedOnlyOnAYes(t *testing.T) {
	root := certtest.Issue("Hidden CA", certtest.NewKey(), nil)
	var requests atomic.Int32
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		_, _ = w.Write(root.Cert.Raw)
	}))
	defer web.Close()
	running, err := servers.Start(root.IssueNaming(servers.Host, false, web.URL).Alone(), nil)
	check(t, err)
	defer running.Close()

	u := startWith(t, "Active Directory", "Password")
	u.fill("Domain or server", fmt.Sprint(servers.Host, ":", running.AD.TLSPort)).next().
		sees("The directory", "Fetch the missing CA = No").
		next().sees("It does not present its CA, Hidden CA.").misses("Trust this CA")
	if requests.Load() > 0 {
		t.Fatal("the CA was fetched after a no")
	}
	u.backTo("The directory").choose("Fetch the missing CA", "Yes, from "+web.URL).next().
		sees("from "+web.URL, model.Fingerprint(root.Cert)[0], "Trust this CA = No").
		isStopped("CA certificate: This is required.")
	u.choose("Trust this CA", "Yes").next().answerPage(running.AD)
	u.next().sees("A test user")

	// The yes was for that directory alone.
	u.backTo("The directory").fill("Domain or server", fmt.Sprint(servers.Host, ":", running.POSIX.TLSPort)).next().
		sees("Fetch the missing CA = No")
}
