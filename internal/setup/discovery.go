package setup

import (
	"context"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

const (
	askServer = "Domain or server"

	ldapsPort = 636
)

func serverRows(g Guide) []model.Row {
	const help = "Such as corp.example, dc1.corp.example, or ldap.corp.example:1636."
	return append([]model.Row{g.textQuestion(askServer, "corp.example", help)}, g.issuerRows()...)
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
		return g.fetchIssuer(ctx)
	}
	found := probe.Discover(ctx, g.Network, address)
	if len(found.Steps) > 0 && found.Steps[0].Name == probe.AddressStep {
		return g.withAnswerError(askServer, found.Steps[0].Detail, found.Steps[0].Fix)
	}
	g.directory = directoryFacts{address: address, discovery: found}
	switch {
	case len(found.Servers) > 0:
		return g.withVerifiedTLS().withDiscovered(found).askAboutIssuer()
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

// withDiscovered replaces whatever the draft had of another directory.
func (g Guide) withDiscovered(found probe.Discovery) Guide {
	g = g.withField(serversField, model.List(serverValue("", ldapsPort)))
	fields := DirectoryFields{Draft: g.Draft, Resource: model.SettingsResource}
	fields = fields.WithEncryption(found).WithServers(0, found).WithKind(found)
	if found.BaseDN != "" {
		fields = fields.With(UserBase, model.Text(found.BaseDN)).With(GroupBase, model.Text(found.BaseDN))
	}
	g.Draft = fields.Draft
	return g
}

func serverValue(host string, port int) model.Value {
	return withAddress(model.Object(), probe.Address{Host: host, Port: port})
}
