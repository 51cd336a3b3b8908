package setup

import (
	"cmp"
	"context"
	"crypto/x509"
	"fmt"
	"slices"
	"strconv"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
)

func suggestServer(_ context.Context, g Guide) Guide {
	if host := g.get("backend.servers.0.host.value").Text(); host != "" && g.found.asked == "" {
		g.found.asked = host // what the draft has stays, unless another is typed
		return g.suggest(askServer, host)
	}
	return g
}

func discover(ctx context.Context, g Guide) Guide {
	typed := g.text(askServer)
	if typed == "" {
		return g.fault(askServer, "This is required.", "Enter your domain, or the name of a directory server.")
	}
	same := typed == g.found.asked
	if before := g.found.directory; same && (len(before.Servers) > 0 || len(before.Steps) == 0) {
		return g // only a search that found nothing is repeated
	}
	d := probe.Discover(ctx, g.Network, typed)
	if len(d.Steps) > 0 && d.Steps[0].Name == probe.AddressStep {
		return g.fault(askServer, d.Steps[0].Detail, d.Steps[0].Fix)
	}
	if g.found = (found{asked: typed, directory: d}); same && len(d.Servers) == 0 {
		return g // what was typed in its place stays
	}
	g = g.put("backend.encryption.selection", model.Text("ssl")).put(checkField, model.Bool(true)).put(caField, model.Text(""))
	if len(d.Servers) == 0 {
		g = g.put("backend.servers", model.List(server(typed, 636)))
		g.Draft, _ = g.Draft.Split(g.fields("backend.servers.0.host")[0])
		return g
	}
	servers := make([]model.Value, len(d.Servers))
	for i, s := range d.Servers {
		servers[i] = server(s.Host, s.Port)
	}
	if d.Encryption != "ssl" {
		g = g.put("backend.encryption.selection", model.Text("starttls")) // doing without is for the user to choose
	}
	g = g.put("backend.servers", model.List(servers...))
	if d.AD || d.BaseDN != "" { // a directory that tells nothing is of the kind that the user said
		g = g.put("backend.schema.selection", model.Text(map[bool]string{true: inAD, false: inLDAP}[d.AD]))
	}
	if d.BaseDN != "" {
		g = g.put("backend.user_base_dn", model.Text(d.BaseDN)).put("backend.group_base_dn", model.Text(d.BaseDN))
	}
	return g
}

func server(host string, port int) model.Value {
	return model.Object().With(path("host"), model.Host(host)).With(path("port"), model.Number(strconv.Itoa(port)))
}

// offered returns the CAs that the server presented above its certificate, or that certificate if it
// is self-signed. Each is signed by the next, so the fingerprint of the last vouches for them all.
func (g Guide) offered() []*x509.Certificate {
	chain := g.found.directory.Chain
	if len(chain) == 0 {
		return nil
	}
	own, linked := chain[0], slices.Clone(chain[:1])
	for {
		i := slices.IndexFunc(chain, func(c *x509.Certificate) bool {
			return !slices.ContainsFunc(linked, c.Equal) && linked[len(linked)-1].CheckSignatureFrom(c) == nil
		})
		if i < 0 {
			break
		}
		linked = append(linked, chain[i])
	}
	if len(linked) == 1 && own.CheckSignature(own.SignatureAlgorithm, own.RawTBSCertificate, own.Signature) == nil {
		return linked
	}
	return linked[1:]
}

func (g Guide) offeredPEM() model.Value { return model.Text(model.CertificatePEM(g.offered()...)) }

func (g Guide) trust(yes bool) Guide {
	if yes {
		return g.put(caField, g.offeredPEM())
	}
	if g.get(caField).Equal(g.offeredPEM()) {
		return g.put(caField, model.Text(""))
	}
	return g // a CA from a file stays
}

func (g Guide) offersCA() bool { return len(g.offered()) > 0 && g.get(caField).Exists() }

func connectionNotes(g Guide) []Note {
	d := g.found.directory
	if len(d.Servers) == 0 {
		if len(d.Steps) == 0 {
			return nil
		}
		causes := troubles(d.Steps)
		return append([]Note{{probe.Warning, "No directory answered from this machine. Go back to try another name, or type the values."}}, causes[:min(1, len(causes))]...)
	}
	kind := map[bool]string{true: "Active Directory", false: "an LDAP directory"}[g.where() == inAD]
	notes := []Note{{probe.Pass, fmt.Sprintf("Found %s, %s.", kind, cmp.Or(d.BaseDN, "which names no base DN"))}}
	if d.Encryption == "disabled" {
		notes = append(notes, Note{probe.Warning, "It offers neither TLS nor STARTTLS. Give it a certificate first, or choose None."})
	}
	if g.offersCA() {
		top := g.offered()[len(g.offered())-1]
		notes = append(notes, Note{Text: "It presents " + model.DescribeCertificates(model.Text(model.CertificatePEM(top))) + ". Trust that only if the directory's administrator confirms this SHA-256 fingerprint:"})
		for _, half := range model.Fingerprint(top) {
			notes = append(notes, Note{Text: half})
		}
	} else if len(d.Chain) > 0 && g.get(caField).Exists() {
		notes = append(notes, Note{Text: "It does not present its CA, " + cmp.Or(d.Chain[0].Issuer.CommonName, d.Chain[0].Issuer.String()) +
			". Ask the directory's administrator for that certificate, and give the file below."})
	}
	return notes
}

func connectionRows(g Guide) []model.Row {
	rows := g.fields("backend.servers", "backend.encryption.selection", "backend.encryption.server_certificate_check")
	if !g.offersCA() {
		return rows
	}
	trusted := g.get(caField).Equal(g.offeredPEM())
	question := g.choose(askTrust, "Yes puts it into the settings. With No, give the CA from a file below.", model.Bool(trusted),
		model.Choice{Value: model.Bool(false), Label: "No"}, model.Choice{Value: model.Bool(true), Label: "Yes"})
	question.Depth = 1
	if trusted {
		return append(rows[:len(rows)-1], question)
	}
	return slices.Insert(rows, len(rows)-1, question)
}
