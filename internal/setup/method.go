package setup

import (
	"context"

	"github.com/spsauth/spsauth/model"
)

const (
	stepRADIUS       = "radius"
	stepCertificates = "certificates"
)

func methodSteps() []step {
	return []step{
		{
			id:    stepRADIUS,
			title: "RADIUS servers",
			why: "These servers check the passwords. " +
				"Each must have the appliance as a client, with the same shared secret.",
			doing:   "Testing the servers",
			applies: Guide.usesRADIUS,
			rows:    radiusRows,
			onLeave: testRADIUS,
		},
		{
			id:    stepCertificates,
			title: "Certificates",
			why: "Only certificates from a CA that you name here can log in. " +
				"A user's certificate shows which field holds the login name.",
			applies: Guide.usesCertificates,
			rows:    certificateRows,
			onLeave: readCertificates,
		},
		{
			id:    "name",
			title: "The name in the certificate",
			why: "The appliance takes the user's name from one field. " +
				"With admin fallback on, admin's password still works if certificates fail.",
			applies: Guide.usesCertificates,
			notes:   nameFieldNotes,
			rows:    nameFieldRows,
		},
		{
			id:      "rules",
			title:   "Password rules",
			why:     "These rules apply to passwords that are set from now on. You can keep the values shown.",
			applies: func(g Guide) bool { return g.usesPasswords() && !g.usesDirectory() },
			rows:    passwordRuleRows,
			onEnter: presetPasswordRules,
		},
		administratorsStep(),
	}
}

func radiusRows(g Guide) []model.Row {
	rows := g.fieldRows("method.authentication_protocol", "method.servers")
	return append(rows, g.testSecretRows(rows)...)
}

func testRADIUS(ctx context.Context, g Guide) Guide { return g.testServers(ctx, g.settingsToTest()) }

// passwordRuleRows leave out the first row, the choice of backend.
func passwordRuleRows(g Guide) []model.Row { return g.fieldRows("backend")[1:] }

// presetPasswordRules suggests strong passwords rather than frequent changes.
// Rules that someone has set on the appliance stay.
func presetPasswordRules(_ context.Context, g Guide) Guide {
	live := g.Draft.Live(model.SettingsResource)
	setBefore := model.LoginOf(live) == g.login() && !model.Factory(live)
	if g.rulesPreset || setBefore {
		return g
	}
	g.rulesPreset = true
	g = g.withField("backend.minimum_password_strength", model.Text("strong"))
	return g.withField("backend.cracklib_enabled", model.Bool(true))
}
