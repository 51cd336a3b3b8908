package workflow

import (
	"context"
	"errors"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// ErrNotListedYet stands in [Opened.Unlisted] for a collection that [Session.ReadDetails] will list.
var ErrNotListedYet = errors.New("the list is still being read")

// OpenQuickly is [Session.Open] with one request, for the login settings. [Session.ReadDetails] reads
// the rest. Until the appliance has been identified, a review does that first.
func (s *Session) OpenQuickly(ctx context.Context, settingsNeeded bool) (Opened, error) {
	s.Appliance.IdentifyLater()
	draft, err := s.Appliance.ReadSettings(ctx)
	if err != nil && (settingsNeeded || !errors.Is(err, sps.ErrForbidden)) {
		return Opened{}, err
	}
	return Opened{
		Draft:      draft,
		HasObjects: appliance.SettingsShowObjects(draft),
		Unlisted:   map[string]error{model.TrustedCACollection: ErrNotListedYet},
	}, nil
}

// Details are what editing can begin without.
type Details struct {
	HasObjects bool
	CALists    []model.Choice
	Unlisted   error // why the CA lists could not be read
}

// ReadDetails reads what [Session.OpenQuickly] left out of a draft, apart from the appliance's identity.
func (s *Session) ReadDetails(ctx context.Context, draft model.Draft) Details {
	details := Details{HasObjects: s.Appliance.HasObjects(ctx, draft)}
	details.CALists, details.Unlisted = s.Appliance.Choices(ctx, model.TrustedCACollection)
	return details
}

// WhyReadsOnly returns a sentence if the account seems able to read the login settings but not to change
// them. That is an inference. The sentence is safe to print, and empty where nothing is known.
func (s *Session) WhyReadsOnly(ctx context.Context, draft model.Draft) string {
	if s.ReadOnly() {
		return ""
	}
	permission := s.Appliance.InferPermission(ctx, draft.Live(model.SettingsResource))
	if !permission.ReadsOnly {
		return ""
	}
	return appliance.ReadsOnly(s.Appliance.Target().Account()) + ", going by " + permission.Evidence + "."
}
