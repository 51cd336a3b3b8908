package impact

import (
	"maps"
	"path"
	"slices"

	"github.com/spsauth/spsauth/model"
)

// accountingResource says whether a commit needs a message. No login depends on it.
const accountingResource = "management/accounting"

// graph is what the logins of a draft depend on, in live and as edited.
type graph struct {
	draft         model.Draft
	before, after reaches
}

// reaches has, for each root, the resources that it leads to. The root is one of them.
type reaches map[string]map[string]bool

func graphOf(draft model.Draft) graph {
	g := graph{draft: draft, before: reaches{}, after: reaches{}}
	for _, resource := range draft.Resources() {
		if !isRoot(resource) {
			continue
		}
		if draft.Live(resource).Exists() {
			g.before[resource] = reach(resource, draft.Live)
		}
		if draft.Document(resource).Exists() {
			g.after[resource] = reach(resource, draft.Document)
		}
	}
	return g
}

// isRoot reports whether a resource takes effect without being referred to: a login method, or
// settings directly under aaa.
func isRoot(resource string) bool { return isMethod(resource) || path.Dir(resource) == "aaa" }

// reach follows the references from a resource, however deep.
func reach(from string, document func(resource string) model.Value) map[string]bool {
	reached := map[string]bool{from: true}
	for waiting := []string{from}; len(waiting) > 0; waiting = waiting[1:] {
		for _, leaf := range document(waiting[0]).Leaves() {
			if leaf.Kind() != model.KindReference || leaf.Collection() == "" {
				continue
			}
			target := leaf.Collection() + "/" + leaf.Text()
			if !reached[target] {
				reached[target] = true
				waiting = append(waiting, target)
			}
		}
	}
	return reached
}

// rootsOf returns the roots that lead to a resource, sorted.
func (r reaches) rootsOf(resource string) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(r)), func(root string) bool { return !r[root][resource] })
}

// complete reports whether everything that a login depends on is known.
func (g graph) complete() bool { return g.hasRoots() && len(g.unread()) == 0 }

func (g graph) hasRoots() bool {
	settings := g.draft.Live(model.SettingsResource)
	if slices.Contains(g.draft.Collections(), model.LoginMethodsCollection) {
		return settings.Exists()
	}
	ofLaterFirmware := func(resource string) bool { return isMethod(resource) || isServer(resource) }
	return model.LoginOf(settings).Method != "" && !slices.ContainsFunc(g.draft.Resources(), ofLaterFirmware)
}

func (g graph) unread() []string {
	unread := map[string]bool{}
	for _, side := range []reaches{g.before, g.after} {
		for _, reached := range side {
			for resource := range reached {
				if mayRefer(resource) && !g.draft.Live(resource).Exists() && !g.draft.Document(resource).Exists() {
					unread[resource] = true
				}
			}
		}
	}
	return slices.Sorted(maps.Keys(unread))
}

// mayRefer is false for the objects whose documented bodies hold no reference.
func mayRefer(resource string) bool {
	leaves := []string{model.PasswordsCollection, model.X509Collection, model.TrustedCACollection}
	return !slices.Contains(leaves, path.Dir(resource))
}

// NeedsLogins reports whether the impact of a draft depends on login settings, login methods or
// objects behind them that it has not read. It never does for a change of the settings alone.
func NeedsLogins(draft model.Draft) bool {
	other := func(w model.Write) bool { return w.Resource != model.SettingsResource && mayAlterLogin(w) }
	return slices.ContainsFunc(draft.Writes(), other) && !graphOf(draft).complete()
}

// Unread returns the objects that a login refers to, that may refer to others, and that the draft lacks.
func Unread(draft model.Draft) []string { return graphOf(draft).unread() }
