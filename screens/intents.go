package screens

import (
	tea "charm.land/bubbletea/v2"

	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/screens/internal/history"
	"github.com/spsauth/spsauth/screens/internal/shell"
	"github.com/spsauth/spsauth/screens/internal/widget"
)

// intents is the navigator as screens see it, each through its own small interface. It adds the
// intents that lead from one screen to another, which is why no screen imports another.
type intents struct {
	*navigator
	app *app
}

func (a *app) intents() intents { return intents{navigator: a.nav, app: a} }

func (i intents) Review(banner string) { i.app.rooms.commit.Review("Review", banner) }

func (i intents) ReviewAs(title string) { i.app.rooms.commit.Review(title, "") }

func (i intents) TestLogin(resource string) { i.app.rooms.loginTest.Ask(resource) }

func (i intents) SetUp() { i.app.rooms.setup.Open() }

func (i intents) SettingUp() bool { return i.app.rooms.setup.Started() }

func (i intents) Committed(plan model.Plan, entry int) { i.app.rooms.setup.Finish(plan, entry) }

func (i intents) ForgetTabs() {
	i.app.rooms.draft.ForgetEdits()
	i.onLiveRead()
}

// onLiveRead renews all that was worked out from live.
func (i intents) onLiveRead() {
	i.app.recheckEnding()
	i.row.forget()
}

func (i intents) ObjectsRead() { i.app.recheckEnding() }

func (i intents) GoToHolder(holder shell.Holder) {
	for index, tab := range i.row.tabs {
		if shows, ok := tab.(shell.HolderTab); ok {
			i.row.enter(index)
			shows.ShowHolder(holder)
		}
	}
}

func (i intents) OfferUnconfirmed(entry store.Entry) {
	history.OfferUnconfirmed(i.app.sh, i.app.rooms.session, i.app.rooms.draft, entry, i.onLiveRead)
}

func (i intents) Quit() { i.app.quit() }

func (i intents) Replay(keys []tea.Msg) {
	for _, key := range keys {
		i.app.input(key)
	}
}

func (i intents) LogInAgain(err error, then func()) {
	if !workflow.Expired(err) {
		return
	}
	widget.Drive(i.app.sh, i.app.rooms.session.LogInAgain(), func(_ workflow.None, err error) {
		if widget.Succeeded(i.app.sh, err) {
			then()
		}
	})
}
