package probe

import (
	"context"
	"crypto/rand"
	"time"

	"layeh.com/radius"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// proveSecret asks for a made-up name, so that no account is put at risk.
func (c *radiusCheck) proveSecret(ctx context.Context) outcome {
	name := clientName + "-check-" + rand.Text()[:6]
	answer, needsSignature := c.askBothWays(ctx, name)
	c.noteAnswer(answer)
	if answer.reply == nil {
		return answer.failure
	}
	o := passed("The secret is right: the server's answer for a made-up name is authentic.")
	if answer.reply.Code == radius.CodeAccessAccept {
		o = warned("The secret is right, but the server accepts the made-up name "+name+".",
			"Make it reject users that it does not know.")
	}
	if needsSignature {
		return o.with([]directory.Warning{{
			Detail: "It ignored a request without Message-Authenticator, and it is not known whether SPS sends one.",
			Fix:    "If the confirmation gets no answer, stop requiring that attribute of the appliance.",
		}})
	}
	return o
}

// askBothWays sends a request without Message-Authenticator and, unless that is answered at once,
// one with it. It reports whether only the second was answered.
//
// The order matters. A FreeRADIUS set to "auto" demands the attribute of a client whose first packet
// has it, which could lock out an appliance that shares this machine's address.
func (c *radiusCheck) askBothWays(ctx context.Context, name string) (answer radiusAnswer, needsSignature bool) {
	timeout := c.network.AnswerTimeout()
	headStart := timeout / 25
	var w workers
	defer w.wait()
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	start := func(request radiusRequestPlan) <-chan radiusAnswer {
		answered := make(chan radiusAnswer, 1)
		request.user = name
		request.password = model.NewSecret(rand.Text())
		w.start(func() {
			defer close(answered)
			answered <- c.send(ctx, request)
		})
		return answered
	}

	// The early copy keeps one lost packet from looking like a demand.
	unsigned := start(radiusRequestPlan{unsigned: true, timeout: 2 * timeout, resendAt: []time.Duration{headStart}})
	select {
	case answer = <-unsigned:
		return answer, false
	case <-time.After(headStart):
	}
	began := time.Now()
	signed := start(radiusRequestPlan{timeout: timeout, resendAt: c.times.resendAt()})
	select {
	case answer = <-unsigned:
		return answer, false
	case answer = <-signed:
	}
	if answer.reply == nil {
		return answer, false
	}
	// The earlier request is due by now. A slow server is given more room.
	select {
	case late := <-unsigned:
		return answer, late.silent
	case <-time.After(headStart + time.Since(began)/2):
		return answer, true
	}
}
