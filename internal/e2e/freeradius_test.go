//go:build servers && unix

package e2e

import (
	"crypto/sha256"
	"fmt"
	"net"
	"strings"
	"sync"
)

// freeRADIUS takes PAP and CHAP, and drops requests without a Message-Authenticator. Every password is
// userPassword.
type freeRADIUS struct {
	Host   string
	Port   int
	Secret string
	// Writer and Viewer are local users of the simulator too, in auth-write and auth-view. Stranger is
	// not, but is the Writer of both directories.
	Writer, Viewer, Stranger string
	// Hashed has no reversible password, so CHAP fails. Challenged is asked for a second factor.
	Hashed, Challenged string

	pid int
}

const radiusdConf = `
prefix = /usr
localstatedir = @DIR@
logdir = @DIR@
run_dir = @DIR@
libdir = /usr/lib/freeradius
proxy_requests = no
security {
	reject_delay = 0
	status_server = no
}
client tests {
	ipaddr = %[1]s
	secret = %[3]s
	require_message_authenticator = yes
}
modules {
	pap {
	}
	chap {
	}
	files {
		filename = @DIR@/users
	}
	always handled {
		rcode = handled
	}
}
server default {
	listen {
		type = auth
		ipaddr = %[1]s
		port = %[2]d
	}
	authorize {
		if (&User-Name == "%[4]s") {
			update reply {
				&Reply-Message := "Enter the code"
				&State := 0x01
			}
			update control {
				&Response-Packet-Type := Access-Challenge
			}
			handled
		}
		chap
		files
		pap
	}
	authenticate {
		Auth-Type PAP {
			pap
		}
		Auth-Type CHAP {
			chap
		}
	}
}
`

var startFreeRADIUS = sync.OnceValues(func() (freeRADIUS, error) {
	r := freeRADIUS{
		Host: loopback, Secret: radiusSecret,
		Writer: "operator", Viewer: "auditor", Stranger: "jsmith", Hashed: "aaa-only", Challenged: "challenged",
	}
	w, err := newWorkshop("freeradius")
	if err != nil {
		return r, err
	}
	if r.Port, err = freeUDPPort(); err != nil {
		return r, err
	}
	users := fmt.Sprintf("%s SHA2-Password := 0x%x\n", r.Hashed, sha256.Sum256([]byte(userPassword)))
	for _, name := range []string{r.Writer, r.Viewer, r.Stranger} {
		users += fmt.Sprintf("%s Cleartext-Password := %q\n", name, userPassword)
	}
	conf := fmt.Sprintf(radiusdConf, r.Host, r.Port, r.Secret, r.Challenged)
	if err := w.write(map[string]string{"radiusd.conf": conf, "users": users}); err != nil {
		return r, err
	}
	ready := func(output string) bool { return strings.Contains(output, "Ready to process requests") }
	r.pid, err = w.serve(ready, "freeradius", "-X", "-d", w.dir)
	return r, err
})

func freeUDPPort() (int, error) {
	conn, err := net.ListenPacket("udp", hostPort(loopback, 0))
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	return conn.LocalAddr().(*net.UDPAddr).Port, nil
}
