package workflow

import (
	"context"
	"slices"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/audit"
	"github.com/spsauth/spsauth/model"
)

// EndingInDraft returns one line on a certificate of the draft that a login depends on and that ends soon,
// if there is one. It reads nothing.
func (s *Session) EndingInDraft(draft model.Draft) string {
	return audit.EndingSoon(s.endingFacts(draft), audit.DefaultWarnDays)
}

func (s *Session) endingFacts(draft model.Draft) audit.Facts {
	return audit.Facts{Now: s.Appliance.Clock().Now(), Draft: draft, HasObjects: appliance.SettingsShowObjects(draft)}
}

// ReadEnding is [Session.EndingInDraft] after reading the objects, CA lists and client certificates that
// the settings lead to and the draft lacks. What cannot be read is passed over: the line is a reminder,
// and the audit tells more.
func (s *Session) ReadEnding(ctx context.Context, draft model.Draft) string {
	if appliance.SettingsShowObjects(draft) && !slices.Contains(draft.Collections(), model.LoginMethodsCollection) {
		listing, _ := s.Appliance.ReadObjects(ctx, func(int, int) {})
		draft = listing.Into(draft)
	}
	for _, resource := range draft.Resources() {
		for _, v := range draft.Live(resource).Leaves() {
			list := model.TrustedCACollection + "/" + v.Text()
			if v.Collection() == model.TrustedCACollection && !draft.Live(list).Exists() {
				doc, _ := s.Appliance.Read(ctx, list)
				draft = draft.Track(list, doc)
			}
		}
	}
	facts := s.endingFacts(draft)
	_ = s.addIdentities(ctx, &facts)
	return audit.EndingSoon(facts, audit.DefaultWarnDays)
}
