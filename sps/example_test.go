package sps_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/spsauth/spsauth/sps"
)

// standIn starts a server on loopback that answers like an appliance.
func standIn() *httptest.Server {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/api/authentication":
			http.SetCookie(w, &http.Cookie{Name: "session_id", Value: "example"})
		case "/api/configuration/aaa/settings":
			fmt.Fprint(w, `{"key": "settings", "body": {"require_commitlog": true}}`)
		case "/api/configuration/aaa/local_database/groups":
			fmt.Fprint(w, `{"key": "-20100"}`)
		}
	}))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	return server
}

func Example() {
	appliance := standIn()
	defer appliance.Close()
	ctx := context.Background()

	client, err := sps.New(sps.Config{
		Address:     appliance.URL,
		Fingerprint: sps.Fingerprint(appliance.Certificate()),
		ReadOnly:    true,
	})
	if err != nil {
		panic(err)
	}
	defer client.Close()
	if err := client.Login(ctx, "admin", "example password"); err != nil {
		panic(err)
	}
	settings, err := client.Get(ctx, "aaa/settings")
	if err != nil {
		panic(err)
	}
	fmt.Println(string(settings.Body))
	fmt.Println(client.Begin(ctx))
	// Output:
	// {"require_commitlog": true}
	// POST /api/transaction: read-only mode allows no changes
}

func ExampleClient_Begin() {
	appliance := standIn()
	defer appliance.Close()

	addGroup := func(ctx context.Context, client *sps.Client) (key string, err error) {
		if err := client.Login(ctx, "admin", "example password"); err != nil {
			return "", err
		}
		defer func() {
			if err != nil { // Release the lock, even if ctx was cancelled.
				_ = client.Rollback(context.WithoutCancel(ctx))
			}
		}()
		if err := client.Begin(ctx); err != nil {
			return "", err
		}
		key, err = client.Create(ctx, "aaa/local_database/groups", []byte(`{"name": "auditors", "members": []}`))
		if err != nil {
			return "", err
		}
		return key, client.Commit(ctx, "Add the auditors")
	}

	client, err := sps.New(sps.Config{Address: appliance.URL, Fingerprint: sps.Fingerprint(appliance.Certificate())})
	if err != nil {
		panic(err)
	}
	defer client.Close()
	fmt.Println(addGroup(context.Background(), client))
	// Output: -20100 <nil>
}

// An unknown certificate can be shown to the user and then pinned, as ssh does.
func ExampleCertificateError() {
	appliance := standIn()
	defer appliance.Close()
	login := func(fingerprint string) error {
		client, err := sps.New(sps.Config{Address: appliance.URL, Fingerprint: fingerprint})
		if err != nil {
			return err
		}
		defer client.Close()
		return client.Login(context.Background(), "admin", "example password")
	}

	if unknown, ok := errors.AsType[*sps.CertificateError](login("")); ok && !unknown.Changed {
		fmt.Println("unknown certificate: ask the user")
		fmt.Println("pinned:", login(sps.Fingerprint(unknown.Certificate)))
	}
	// Output:
	// unknown certificate: ask the user
	// pinned: <nil>
}

func ExampleParseAddress() {
	fmt.Println(sps.ParseAddress("https://SPS.example.com:443/index.php?page=1"))
	fmt.Println(sps.ParseAddress("2001:db8::1"))
	// Output:
	// https://sps.example.com <nil>
	// https://[2001:db8::1] <nil>
}
