package workflow

import (
	"testing"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

func loginAt(hosts ...string) recipient {
	to := recipient{purpose: forRADIUSLogin, name: "jsmith"}
	for _, host := range hosts {
		to.servers = append(to.servers, directory.Endpoint{Host: host, Port: "1812"})
	}
	return to
}

func TestAPasswordWithAOneTimeCodeIsRefusedOnlyOnce(t *testing.T) {
	var m secretMemory
	to := loginAt("a.example")
	first, second := model.Password(model.NewSecret("pin111")), model.Password(model.NewSecret("pin222"))
	m.hold(to, first)
	m.accept(to, first)
	if !m.recall(to).Equal(first) {
		t.Fatal("a password that worked was not remembered")
	}
	m.refuse(to, first)
	m.hold(to, second)
	m.accept(to, second)
	if m.recall(to).Exists() {
		t.Error("a second code would be tried twice")
	}
}

func TestAFixOfThePortServesOnlyASecretThatHasNotWorked(t *testing.T) {
	var m secretMemory
	secret := model.Password(model.NewSecret("pin"))
	to, moved := loginAt("a.example"), loginAt("a.example")
	moved.servers[0].Port = "1645"
	m.hold(to, secret)
	m.allowFix(to, secret, true, false)
	if !m.recall(moved).Exists() || m.recall(loginAt("a.example", "b.example")).Exists() {
		t.Error("it should go to another port, and to no other host")
	}
	m.accept(to, secret)
	m.allowFix(to, secret, true, false)
	if m.recall(moved).Exists() {
		t.Error("a secret that worked went to another port")
	}
}
