package setup

import (
	"context"
	"strconv"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

const (
	askServer = "Domain or server"

	ldapsPort = 636
)

func serverRows(g Guide) []model.Row {
	const help = "Such as corp.example, dc1.corp.example, or ldap.corp.example:1636."
	return []model.Row{g.question(model.ControlText, askServer, help)}
}

// suggestServer offers the draft's first server. If the user keeps it, its settings stay as they are.
func suggestServer(_ context.Context, g Guide) Guide {
	host := g.field("backend.servers.0.host.value").Text()
	if host == "" || g.directory.address != "" {
		return g
	}
	g.directory.address = host
	if g.answers[askServer].Exists() {
		return g
	}
	return g.withAnswer(askServer, model.Text(host))
}

// discover looks for the directory at the typed address, and fills in what it finds.
func discover(ctx context.Context, g Guide) Guide {
	address := g.answerText(askServer)
	if address == "" {
		return g.withMissingAnswer(askServer, "Enter your domain, or the name of a directory server.")
	}
	sameAddress := address == g.directory.address
	if sameAddress && !g.discoveryFailed() {
		return g
	}
	found := probe.Discover(ctx, g.Network, address)
	if len(found.Steps) > 0 && found.Steps[0].Name == probe.AddressStep {
		return g.withAnswerError(askServer, found.Steps[0].Detail, found.Steps[0].Fix)
	}
	g.directory = directoryFacts{address: address, discovery: found}
	switch {
	case len(found.Servers) > 0:
		return g.withVerifiedTLS().withDiscovered(found)
	case sameAddress:
		return g // The user may have typed the values since the first search.
	}
	return g.withVerifiedTLS().withServerAt(address)
}

// discoveryFailed reports whether a search has run and no server answered.
func (g Guide) discoveryFailed() bool {
	return len(g.directory.discovery.Steps) > 0 && len(g.directory.discovery.Servers) == 0
}

// withVerifiedTLS also clears the CA, so that trust in one directory is not carried over to another.
func (g Guide) withVerifiedTLS() Guide {
	g = g.withField(encryptionField, model.Text("ssl"))
	g = g.withField("backend.encryption.server_certificate_check.enabled", model.Bool(true))
	return g.withField(directoryCAField, model.Text(""))
}

// withServerAt makes the address the only server. A port in it moves to the port's field.
func (g Guide) withServerAt(address string) Guide {
	g = g.withField(serversField, model.List(serverValue(address, ldapsPort)))
	g.Draft, _ = g.Draft.Split(g.fieldRows("backend.servers.0.host")[0])
	return g
}

func (g Guide) withDiscovered(found probe.Discovery) Guide {
	if found.Encryption != "ssl" {
		// This holds for a server without encryption too: only the user may turn it off.
		g = g.withField(encryptionField, model.Text("starttls"))
	}
	servers := make([]model.Value, len(found.Servers))
	for i, server := range found.Servers {
		servers[i] = serverValue(server.Host, server.Port)
	}
	g = g.withField(serversField, model.List(servers...))

	// If the directory says nothing about itself, the kind that the user chose stays.
	if found.AD {
		g = g.withField(schemaKindField, model.Text(inAD))
	} else if found.BaseDN != "" {
		g = g.withField(schemaKindField, model.Text(inLDAP))
	}
	if found.BaseDN != "" {
		g = g.withField(userBaseField, model.Text(found.BaseDN))
		g = g.withField(groupBaseField, model.Text(found.BaseDN))
	}
	return g
}

func serverValue(host string, port int) model.Value {
	return model.Object().With(path("host"), model.Host(host)).With(path("port"), model.Number(strconv.Itoa(port)))
}
