package probe

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/md5"
	"fmt"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"layeh.com/radius"
	"layeh.com/radius/rfc2865"
	"layeh.com/radius/rfc2869"

	"github.com/spsauth/spsauth/model"
)

const (
	sharedSecret = "shared"
	userPassword = "a password of more than one block"
	forever      = time.Hour
)

// startRADIUS answers each request with what answer returns, or not at all for nil.
func startRADIUS(t *testing.T, answer func(*radius.Packet) *radius.Packet) string {
	conn := must(net.ListenPacket("udp", "127.0.0.1:0"))
	t.Cleanup(func() { conn.Close() })
	go func() {
		buffer := make([]byte, radius.MaxPacketLength)
		for n, from, err := conn.ReadFrom(buffer); err == nil; n, from, err = conn.ReadFrom(buffer) {
			reply := answer(must(radius.Parse(bytes.Clone(buffer[:n]), []byte(sharedSecret))))
			if reply != nil {
				_, _ = conn.WriteTo(must(reply.Encode()), from)
			}
		}
	}()
	return conn.LocalAddr().String()
}

func signature(p *radius.Packet) []byte {
	p.Set(rfc2869.MessageAuthenticator_Type, make([]byte, md5.Size))
	mac := hmac.New(md5.New, p.Secret)
	mac.Write(must(p.MarshalBinary()))
	return mac.Sum(nil)
}

func isJSmith(p *radius.Packet) bool { return rfc2865.UserName_GetString(p) == "jsmith" }

// judge knows jsmith, by PAP and CHAP, and drops a request with a wrong Message-Authenticator.
func judge(p *radius.Packet) *radius.Packet {
	sent := rfc2869.MessageAuthenticator_Get(p)
	if sent != nil && !bytes.Equal(sent, signature(p)) {
		return nil
	}
	right := rfc2865.UserPassword_GetString(p) == userPassword
	chap := rfc2865.CHAPPassword_Get(p)
	if chap != nil {
		sum := md5.Sum(slices.Concat(chap[:1], []byte(userPassword), rfc2865.CHAPChallenge_Get(p)))
		right = bytes.Equal(chap[1:], sum[:])
	}
	reply := p.Response(radius.CodeAccessReject)
	if right && isJSmith(p) {
		reply.Code = radius.CodeAccessAccept
	}
	reply.Set(rfc2869.MessageAuthenticator_Type, signature(reply))
	return reply
}

// strictJudge also drops a request that has no Message-Authenticator.
func strictJudge(p *radius.Packet) *radius.Packet {
	if !isSigned(p) {
		return nil
	}
	return judge(p)
}

func isSigned(p *radius.Packet) bool { return rfc2869.MessageAuthenticator_Get(p) != nil }

func radiusRequest(addresses ...string) Request {
	r := localRequest(`{"selection": "radius"}`)
	r.Password, r.radiusTimes.resend = model.NewSecret(userPassword), forever
	r.set("method.servers", serverList("address", addresses))
	for i := range addresses {
		r.set(fmt.Sprintf("method.servers.%d.shared_secret", i), secret(sharedSecret))
	}
	return r
}

func TestRADIUSByPAPAndCHAP(t *testing.T) {
	server := startRADIUS(t, judge)
	for place, protocol := range map[string]string{
		"unused": "PAP", "method.authentication_protocol": "CHAP", "method.servers.0.authentication_protocol": "CHAP",
	} {
		r := radiusRequest(server)
		r.set(place, model.Text("chap"))
		report := Check(t.Context(), r, nil)
		wantStep(t, report, server, "Password", Pass, protocol)
		wantVerdict(t, report, Pass, "write on AAA through auth-write")
		if protocol == "CHAP" {
			r.Password = model.NewSecret("wrong")
			wantStep(t, Check(t.Context(), r, nil), server, "Password", Failure, "reversible")
			r.User = ""
			wantStep(t, Check(t.Context(), r, nil), "", "CHAP", Warning, "reversible")
		}
	}
}

func TestRADIUSGetsAWrongPasswordOnceInAll(t *testing.T) {
	var tries atomic.Int32
	counting := func(p *radius.Packet) *radius.Packet {
		if isJSmith(p) {
			tries.Add(1)
		}
		return judge(p)
	}
	first, second := startRADIUS(t, counting), startRADIUS(t, counting)
	r := radiusRequest(first, second)
	r.Password = model.NewSecret("wrong")
	report := Check(t.Context(), r, nil)
	wantStep(t, report, first, "Password", Failure, "rejected")
	wantStep(t, report, second, "Shared secret", Pass)
	wantStep(t, report, second, "Password", Warning, "Not tried")
	err := Authenticate(t.Context(), r.Network, r.Settings, r.User, r.Password)
	if err == nil || tries.Load() != 2 || report.SecretRefused {
		t.Errorf("a check and a login made %d tries, with %v: %+v", tries.Load(), err, report)
	}
}

func TestRADIUSSilenceIsNoReject(t *testing.T) {
	silent := startRADIUS(t, strictJudge)
	r := radiusRequest(silent)
	r.set("method.servers.0.shared_secret", secret("wrong"))
	r.Timeout, r.radiusTimes.approval = 100*time.Millisecond, 100*time.Millisecond
	report := Check(t.Context(), r, nil)
	wantStep(t, report, silent, "Password", Failure, "silent", "shared secret", "client address", "firewall")
	if report.SecretRefused {
		t.Error("silence counts as a refusal")
	}
	r = radiusRequest(startRADIUS(t, func(*radius.Packet) *radius.Packet { return nil }), startRADIUS(t, judge))
	r.Timeout = time.Second
	if err := Authenticate(t.Context(), r.Network, r.Settings, r.User, r.Password); err != nil {
		t.Errorf("the second server was not asked: %v", err)
	}
}

func TestRADIUSRepliesMustBeAuthentic(t *testing.T) {
	for _, spoil := range []func(*radius.Packet){
		func(p *radius.Packet) { p.Secret = []byte("other") },
		func(p *radius.Packet) { p.Set(rfc2869.MessageAuthenticator_Type, make([]byte, md5.Size)) },
	} {
		server := startRADIUS(t, func(p *radius.Packet) *radius.Packet {
			reply := p.Response(radius.CodeAccessAccept)
			spoil(reply)
			return reply
		})
		report := Check(t.Context(), radiusRequest(server), nil)
		wantStep(t, report, server, "Shared secret", Failure, "another shared secret")
		if !report.SecretRefused || report.WritesAAA {
			t.Errorf("got %+v", report)
		}
	}
}

func TestRADIUSChallengeFails(t *testing.T) {
	server := startRADIUS(t, func(p *radius.Packet) *radius.Packet { return p.Response(radius.CodeAccessChallenge) })
	wantStep(t, Check(t.Context(), radiusRequest(server), nil), server, "Password", Failure, "challenge")
}

func TestRADIUSWaitsForPushApprovalWithTheSamePacket(t *testing.T) {
	copies := map[[16]byte]int{}
	server := startRADIUS(t, func(p *radius.Packet) *radius.Packet {
		copies[p.Authenticator]++
		if copies[p.Authenticator] < 4 || !isJSmith(p) {
			return nil
		}
		return judge(p)
	})
	r := radiusRequest(server)
	r.Timeout, r.radiusTimes.resend = 50*time.Millisecond, 20*time.Millisecond
	wantVerdict(t, Check(t.Context(), r, nil), Pass, "would log in")
}

func TestRADIUSWaitCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	server := startRADIUS(t, func(p *radius.Packet) *radius.Packet {
		if isJSmith(p) {
			cancel()
			return nil
		}
		return judge(p)
	})
	r := radiusRequest(server)
	r.radiusTimes.approval = forever
	var shown string
	wantVerdict(t, Check(ctx, r, func(s Report) { shown += fmt.Sprint(s.Steps) }), Failure, "cancelled")
	wantWords(t, shown, "approved by push")
}

func TestRADIUSWithoutAUserOrASecret(t *testing.T) {
	server := startRADIUS(t, judge)
	r := radiusRequest(server)
	r.User = ""
	wantVerdict(t, Check(t.Context(), r, nil), Pass, "The servers work")
	r.set("method.servers.0.shared_secret", model.Reference(model.PasswordsCollection, "key"))
	wantStep(t, Check(t.Context(), r, nil), server, "Shared secret", Warning, "Not tried")
}

func TestWithRADIUSTheDirectoryGetsNoUserPassword(t *testing.T) {
	d := corp()
	r := radiusRequest(startRADIUS(t, judge))
	r.set("backend", ldapRequest(d.start(t)).Settings.Get("backend"))
	wantVerdict(t, Check(t.Context(), r, nil), Pass, "write on AAA")
	binds := d.bindsSeen()
	if !slices.Equal(binds, []string{serviceDN}) {
		t.Errorf("binds: %q", binds)
	}
}

func TestEachSharedSecretNeedsItsOwnProof(t *testing.T) {
	r := radiusRequest(startRADIUS(t, judge), startRADIUS(t, judge))
	r.User = ""
	if report := Check(t.Context(), r, nil); !report.SecretsProven {
		t.Errorf("two right secrets are not proven: %+v", report)
	}
	r.set("method.servers.1.shared_secret", secret("wrong"))
	if report := Check(t.Context(), r, nil); report.SecretsProven {
		t.Errorf("a wrong secret is proven: %+v", report)
	}
}

func TestAServerThatDemandsMessageAuthenticatorIsAWarning(t *testing.T) {
	server := startRADIUS(t, func(p *radius.Packet) *radius.Packet {
		if !isSigned(p) && (isJSmith(p) || rfc2865.UserPassword_GetString(p) == userPassword) {
			t.Error("the user's login was sent without Message-Authenticator")
		}
		return strictJudge(p)
	})
	report := Check(t.Context(), radiusRequest(server), nil)
	wantStep(t, report, server, "Shared secret", Warning, "without Message-Authenticator", "whether SPS sends")
	wantVerdict(t, report, Warning, "jsmith would log in")
}

func TestAServerThatLearnsIsNotTaughtToDemandMessageAuthenticator(t *testing.T) {
	var learnt sync.Once
	answer := judge
	server := startRADIUS(t, func(p *radius.Packet) *radius.Packet {
		learnt.Do(func() {
			if isSigned(p) {
				answer = strictJudge
			}
		})
		return answer(p)
	})
	for range 2 {
		wantVerdict(t, Check(t.Context(), radiusRequest(server), nil), Pass, "would log in")
	}
}

func TestOneLostPacketIsNoDemandForMessageAuthenticator(t *testing.T) {
	var packets atomic.Int32
	server := startRADIUS(t, func(p *radius.Packet) *radius.Packet {
		if packets.Add(1) == 1 {
			return nil
		}
		return judge(p)
	})
	wantStep(t, Check(t.Context(), radiusRequest(server), nil), server, "Shared secret", Pass)
}

func TestASlowBackendIsHeardAfterTheLastCopy(t *testing.T) {
	if last := slices.Max(radiusTimes{}.resendAt()); last > 20*time.Second {
		t.Errorf("the last copy goes out after %s", last)
	}
	const second = 10 * time.Millisecond
	var copies atomic.Int32
	var backend sync.Once
	server := startRADIUS(t, func(p *radius.Packet) *radius.Packet {
		if isJSmith(p) {
			copies.Add(1)
			backend.Do(func() { time.Sleep(40 * second) })
		}
		return judge(p)
	})
	r := radiusRequest(server)
	r.radiusTimes.resend = 3 * second
	wantVerdict(t, Check(t.Context(), r, nil), Pass, "would log in")
	r.User = ""
	Check(t.Context(), r, nil) // Its answer comes after every copy has been read.
	if copies.Load() > 4 {
		t.Errorf("%d copies were sent", copies.Load())
	}
}
