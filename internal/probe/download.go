package probe

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"

	"github.com/spsauth/spsauth/internal/directory"
)

// downloadLimits bound the fetching of a CRL or a certificate.
type downloadLimits struct {
	size      int // in bytes, a whole number of MiB
	redirects int // within the same server; any other is never followed
}

// download fetches something that is signed. It uses no proxy, and reaches only what the network allows.
func download(ctx context.Context, n Network, source *url.URL, limits downloadLimits) ([]byte, error) {
	ctx, hangUp := context.WithTimeout(ctx, 4*n.AnswerTimeout())
	defer hangUp()
	client := http.Client{
		Transport: &http.Transport{
			DialContext: func(_ context.Context, protocol, address string) (net.Conn, error) {
				_, port, _ := net.SplitHostPort(address) // The transport has joined them.
				addresses, err := n.Resolve(ctx, source.Hostname())
				if err != nil {
					return nil, err
				}
				return n.Dial(ctx, protocol, addresses, port)
			},
			// What is fetched is checked by signature. The server matters only if it is sent a password.
			TLSClientConfig:   &tls.Config{InsecureSkipVerify: source.User == nil},
			DisableKeepAlives: true,
		},
		CheckRedirect: func(next *http.Request, via []*http.Request) error {
			if next.URL.Scheme != source.Scheme || next.URL.Host != source.Host || len(via) > limits.redirects {
				return &directory.Problem{Detail: "The server redirects to elsewhere, which is not followed."}
			}
			return nil
		},
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, source.String(), nil)
	if err != nil {
		return nil, err
	}
	reply, err := client.Do(request)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	defer reply.Body.Close()
	if reply.StatusCode != http.StatusOK {
		return nil, &directory.Problem{Detail: fmt.Sprintf("The server answers with HTTP %d.", reply.StatusCode)}
	}
	data, err := io.ReadAll(io.LimitReader(reply.Body, int64(limits.size)+1))
	if len(data) > limits.size {
		return nil, &directory.Problem{Detail: fmt.Sprintf("It is larger than %d MiB.", limits.size>>20)}
	}
	return data, cmp.Or(ctx.Err(), err)
}

func whyNotFetched(err error) string {
	if problem, ok := errors.AsType[*directory.Problem](err); ok {
		return problem.Detail
	}
	if directory.TimedOut(err) {
		return "The server took too long."
	}
	return stoppedBy(directory.Unreachable(err)).detail
}
