package audit

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spsauth/spsauth/model"
)

func TestEveryRuleComesOnceAndFailuresFirst(t *testing.T) {
	f := onLDAP().with(notRead, setJSON("require_commitlog", "false"))
	var ids []string
	var outcomes []Outcome
	results := Judge(f, Options{Baseline: pci, Skip: []string{"certificate-expiry"}})
	for i, r := range results {
		if i > 0 && r.Outcome == outcomes[i-1] && slices.Index(IDs(), r.ID) < slices.Index(IDs(), ids[i-1]) {
			t.Errorf("%s comes after %s", r.ID, ids[i-1])
		}
		ids = append(ids, r.ID)
		outcomes = append(outcomes, r.Outcome)
	}
	if !slices.Equal(slices.Compact(outcomes), []Outcome{Fail, Unknown, Pass, NotApplicable, Skipped}) {
		t.Errorf("the outcomes are in the order %v", outcomes)
	}
	slices.Sort(ids)
	if len(results) != 23 || len(slices.Compact(ids)) != 23 {
		t.Errorf("got %v", ids)
	}
}

func TestNothingPassesOrFailsOnNoFacts(t *testing.T) {
	for _, baseline := range append(Baselines(), byDefault) {
		for _, f := range []Facts{{}, {Offline: true}, {HasObjects: true}} {
			for _, r := range Judge(f, Options{Baseline: baseline}) {
				checkWording(t, r)
				if r.Outcome != Unknown && !strings.HasPrefix(r.Cause, "Only the baseline") {
					t.Errorf("%s is %s: %s", r.ID, r.Outcome, r.Cause)
				}
			}
		}
	}
}

func TestControlsAreThoseOfTheBaseline(t *testing.T) {
	for baseline, want := range map[string][]string{byDefault: nil, pci: {"PCI DSS 8.2.5"}, nist: nil} {
		got := resultOf(t, "disabled-member", onLocal(), baseline)
		if !slices.Equal(got.Controls, want) || got.Outcome != Pass {
			t.Errorf("under %q: %+v", baseline, got)
		}
	}
}

func TestADirectoryCountsOnlyUnderTheSettingsThatItWasReadWith(t *testing.T) {
	for name, c := range map[string]struct {
		edit  change
		stale bool
	}{
		"servers":    {set("backend.servers", servers("host", "c.example.com")), true},
		"encryption": {setJSON("backend.encryption.selection", `"starttls"`), true},
		"bind name":  {setJSON("backend.bind_dn", `"cn=other"`), true},
		"user base":  {setJSON("backend.user_base_dn", `"dc=b"`), true},
		"group base": {setJSON("backend.group_base_dn", `"dc=b"`), true},
		"membership": {setJSON("backend.schema.membership_check.enabled", "false"), true},
		"CA":         {set(caField, pemOf(certificate("New", 900))), false},
		"password":   {set("backend.bind_password", model.Password(model.NewSecret("new"))), false},
		"message":    {setJSON("require_commitlog", "false"), false},
	} {
		needing := 0
		for _, r := range Judge(onLDAP().with(c.edit), Options{}) {
			if r.NeedsDirectory && r.Outcome == Unknown {
				needing++
			}
		}
		if c.stale && needing != 8 || !c.stale && needing != 0 {
			t.Errorf("after a change of the %s, %d rules need the directory", name, needing)
		}
	}
}

func TestNamesArePrintable(t *testing.T) {
	f := onLDAP().with(set(caField, pemOf(certificate("a\x1b[2J", 1))),
		seen(func(d *Directory) { d.People.Missing = []string{"b\x1b[2J"} }))
	text := EndingSoon(f, DefaultWarnDays)
	for _, r := range Judge(f, Options{WarnDays: DefaultWarnDays}) {
		text += r.Cause + r.Fix
	}
	if strings.Contains(text, "\x1b") || strings.Count(text, "[2J") != 3 {
		t.Errorf("got %q", text)
	}
}

func TestCheck(t *testing.T) {
	for want, o := range map[string]Options{
		"pci, nist, disa":         {Baseline: "iso"},
		strings.Join(IDs(), ", "): {Skip: []string{"revocation", "nope"}},
		"negative":                {WarnDays: -1},
	} {
		if err := o.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", o, err, want)
		}
	}
	if err := (Options{Baseline: disa, Skip: IDs()}).Check(); err != nil {
		t.Error(err)
	}
}

func TestEndingSoonNamesTheFirstToEnd(t *testing.T) {
	f := onLDAP().with(set(caField, pemOf(certificate("Later", 20), certificate("First", 12))))
	for days, want := range map[int]string{30: "A certificate ends in 12 days, on 2027-01-05: the CA First.", 11: ""} {
		if got := EndingSoon(f, days); got != want {
			t.Errorf("within %d days: got %q, want %q", days, got, want)
		}
	}
	if got := EndingSoon(Facts{}, DefaultWarnDays); got != "" {
		t.Errorf("without facts: got %q", got)
	}
}

func TestEnds(t *testing.T) {
	for want, end := range map[string]time.Time{
		"ends today, at 13:00 UTC":           today().Add(time.Hour),
		"ended today, at 11:00 UTC":          today().Add(-time.Hour),
		"ends in 1 day, on 2026-12-25":       today().Add(13 * time.Hour),
		"ended 1 day ago, on 2026-12-23":     inDays(-1),
		"ends in 146097 days, on 2426-12-24": today().AddDate(400, 0, 0),
	} {
		if got := ends(today(), end); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func BenchmarkJudge5000Accounts(b *testing.B) {
	for name, sound := range map[string]func() Facts{"local": onLocal, "ldap": onLDAP, "objects": onObjects} {
		f := sound().with(crowded(5000))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Judge(f, Options{Baseline: pci, WarnDays: DefaultWarnDays})
			}
		})
		b.Run(name+"/EndingSoon", func(b *testing.B) {
			for b.Loop() {
				EndingSoon(f, DefaultWarnDays)
			}
		})
	}
}

func TestOnlyAFailedReadingMissesAnEnd(t *testing.T) {
	withheld := func(resource string) change { return func(f *Facts) { f.Refused = []string{resource} } }
	mutual := set(mutualField, parse(`{"enabled": true}`).With(model.Path{"x509_identity"}, reference("x509/i1")))
	down := seen(func(d *Directory) { d.Servers[1] = Server{Address: "b.example.com:636", Failure: "It is silent."} })
	noDNS := seen(func(d *Directory) { d.SRVUnknown = true })
	noEntry := seen(func(d *Directory) { d.Account = ServiceAccount{} })
	noPolicy := seen(func(d *Directory) { d.Account.PasswordEnds = End{} })
	const all = "certificate-expiry server-certificate-expiry bind-password-expiry"
	for name, c := range map[string]struct {
		facts Facts
		want  string
	}{
		"all is read":             {onLDAP(), ""},
		"without --people":        {onLDAP().with(notRead), ""},
		"a server is down":        {onLDAP().with(down), "server-certificate-expiry"},
		"an SRV name fails":       {onLDAP().with(noDNS), "server-certificate-expiry"},
		"no entry":                {onLDAP().with(noEntry), "bind-password-expiry"},
		"no end is shown":         {onLDAP().with(noPolicy), ""},
		"a refused identity":      {onLDAP().with(mutual, withheld("x509/i1")), "certificate-expiry"},
		"an identity never shown": {onLDAP().with(mutual), ""},
		"a refused CA list":       {onX509().with(untrack(caList)), "certificate-expiry"},
		"a file without the list": {fileOf(onX509(), settings), ""},
		"refused settings":        {onLDAP().with(untrack(settings), withheld(settings)), all},
		"an unknown object":       {onObjects().with(setIn(method, "y", reference("stores/a"))), ""},
	} {
		var got []string
		for _, r := range Judge(c.facts, Options{WarnDays: DefaultWarnDays}) {
			if r.MissesEnd {
				got = append(got, r.ID)
			}
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %v, want %q", name, got, c.want)
		}
	}
}
