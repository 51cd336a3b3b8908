//go:build unix

package userfile

import (
	"fmt"
	"os"
	"testing"

	"github.com/spsauth/spsauth/internal/certs/certtest"
)

func TestReadFileFromPipe(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	certtest.Must(w.WriteString("piped"))
	w.Close()
	if data, err := ReadFile(fmt.Sprintf("/dev/fd/%d", r.Fd())); string(data) != "piped" || err != nil {
		t.Errorf("got %q, %v", data, err)
	}
}
