package workflow

import (
	"cmp"
	"strings"
	"time"

	"github.com/spsauth/spsauth/model"
)

// DefaultConfirmWithin is how long a person gets for the new login, unless they say otherwise.
const DefaultConfirmWithin = 2 * time.Minute

// ErrDeclined means that the person said no to the commit.
var ErrDeclined = Problem("not confirmed; nothing was changed", "")

// Approval holds the answers about a commit that are known before anything is asked.
type Approval struct {
	Yes        bool // commit without asking; this does not accept a risk
	AcceptRisk bool
	DryRun     bool

	ConfirmWithin     time.Duration // the commit is guarded if this is above zero
	Confirmer         Login         // whose login confirms it; if nobody is named, the person is asked afterwards
	ConfirmerPassword Source

	// File and Resource say which settings file the change came from, if any.
	File, Resource string

	// These are for the way back.
	AdminPassword Source
	SecretFiles   SecretFiles
}

// mayAsk reports whether to put the questions that a commit can do without.
func (a Approval) mayAsk(s *script) bool { return s.Attended && !a.Yes }

// Approve gets the consent to a review that is on screen, with one last question: yes or no, or for
// a lock-out risk the appliance's name. If the review is guarded, it first collects the way back.
func (s *Session) Approve(r Review, confirmWithin time.Duration) *Flow[*Commit] {
	return newFlow(s.Env, func(sc *script) (*Commit, error) {
		if err := r.committable(); err != nil {
			return nil, err
		}
		commit := &Commit{review: r}
		var err error
		if commit.review.Message, err = sc.commitMessage(r); err != nil {
			return nil, err
		}
		if r.Guarded() {
			if commit.guard, err = s.prepareGuard(sc, r, Approval{ConfirmWithin: confirmWithin}); err != nil {
				return nil, err
			}
			commit.guard.asksBeforeKeeping = true
		}
		if err := sc.lastQuestion(commit); err != nil {
			return nil, err
		}
		return commit, nil
	})
}

func (s *script) lastQuestion(commit *Commit) error {
	r := commit.review
	var why []string
	for _, f := range r.Plan.Findings {
		if f.Severity == model.Risk {
			why = append(why, f.Cause)
		}
	}
	for _, doubt := range commit.Doubts() {
		why = append(why, doubt.Label+": "+doubt.Cause)
	}
	name := r.session.Appliance.Name()
	if !r.Plan.Has(model.Risk) {
		prompt := "Commit " + count(r.Count(), "change") + " to " + name + "?"
		if !s.agrees(Question{Title: "Commit", Why: why, Prompt: prompt}) {
			return ErrDeclined
		}
		return nil
	}
	question := riskQuestion(name, why)
	for {
		answer, err := s.ask(question)
		if err != nil || r.session.Appliance.Named(answer.Text) {
			return err
		}
		question.Problem = Problem("That is not its name.", "Type "+name+".")
		question.Typed = answer.Text
	}
}

func riskQuestion(name string, why []string) Question {
	return Question{
		Kind:   AskText,
		Title:  "Lock-out risk",
		Why:    append(why, "To commit anyway, type the appliance's name: "+name),
		Label:  "Appliance",
		Verb:   "commit",
		Prompt: "To take the lock-out risk, type the appliance's name, " + name,
		Flag:   "Read the risk above, and pass --accept-risk to take it.",
	}
}

// ApproveAll gets the consent to reviews that have been printed, for one appliance or several.
// It settles everything that needs a person before any of them is locked. A message that is asked
// for serves them all.
func (e *Env) ApproveAll(reviews []Review, a Approval) *Flow[[]*Commit] {
	return newFlow(e, func(s *script) ([]*Commit, error) {
		if err := a.check(reviews); err != nil {
			return nil, err
		}
		commits := make([]*Commit, len(reviews))
		for i, r := range reviews {
			commits[i] = &Commit{review: r, dryRun: a.DryRun}
		}
		if len(commits) == 0 || a.DryRun {
			return commits, nil
		}

		var titles []string
		for _, commit := range commits {
			if err := s.approveOne(commit, a); err != nil {
				return nil, err
			}
			for _, other := range commits {
				other.review.Message = cmp.Or(strings.TrimSpace(other.review.Message), commit.review.Message)
			}
			titles = append(titles, commit.review.session.Title())
		}
		switch {
		case a.Yes:
		case !s.Attended:
			return commits, Problem("there is no terminal to confirm on; nothing was changed",
				"Pass --yes to commit without asking.")
		case !s.agrees(Question{Title: "Commit", Prompt: "Commit to " + strings.Join(titles, ", ") + "?"}):
			return commits, ErrDeclined
		}
		return commits, nil
	})
}

func (a Approval) check(reviews []Review) error {
	for _, r := range reviews {
		if err := r.committable(); err != nil {
			return err
		}
	}
	if a.ConfirmWithin < 0 || a.ConfirmWithin == 0 && a.Confirmer.named() {
		return Problem("the confirmation needs a time; nothing was changed", "Pass --confirm-within, such as 2m.")
	}
	return nil
}

func (r Review) committable() error {
	if err := r.session.writable(); err != nil {
		return err
	}
	if r.Plan.Has(model.Error) {
		return Problem("the errors above block the commit", "Fix them, or make the change in the editor.")
	}
	return nil
}

func (s *script) approveOne(commit *Commit, a Approval) (err error) {
	r := commit.review
	if r.Plan.Has(model.Risk) && !a.AcceptRisk {
		if err := s.acceptRisk(r.session, a); err != nil {
			return err
		}
	}
	if commit.review.Message, err = s.commitMessage(r); err != nil {
		return err
	}
	if a.ConfirmWithin == 0 {
		if r.ChangesLogin() && !a.Yes {
			hint := "This changes how people log in. --confirm-within 2m undoes it if a new login fails."
			check := r.session.checkCommand(a.File, a.Resource)
			if check != nil {
				hint += " To try it first: " + check.String()
			}
			s.tell(Hint, hint)
		}
		return nil
	}
	if commit.guard, err = r.session.prepareGuard(s, r, a); err != nil {
		return err
	}
	for _, doubt := range commit.Doubts() {
		s.tell(Warning, doubt.Label+": "+doubt.Cause)
	}
	for _, row := range commit.guard.back.Needs() {
		s.tell(Hint, strings.TrimSuffix(secretFlag(row), ".")+" with the old one.")
	}
	return nil
}

// acceptRisk takes any other answer than the name for a no, as a line has no other way to say that.
func (s *script) acceptRisk(session *Session, a Approval) error {
	question := riskQuestion(session.Appliance.Name(), nil)
	if !a.mayAsk(s) {
		return Problem("this change is a lock-out risk on "+session.Title()+"; nothing was changed", question.Flag)
	}
	answer := s.step(question)
	if answer.Err == nil && !session.Appliance.Named(answer.Text) {
		return Problem("that is not the appliance's name; nothing was changed", "")
	}
	return answer.Err
}

func (s *script) commitMessage(r Review) (string, error) {
	if !r.LacksMessage() {
		return r.Message, nil
	}
	answer, err := s.ask(Question{
		Kind:   AskText,
		Title:  "Commit message",
		Why:    []string{"This appliance requires a message. Say why the change is made."},
		Label:  "Message",
		Prompt: "Commit message",
		Flag:   "This appliance requires one: pass --message.",
	})
	return answer.Text, err
}
