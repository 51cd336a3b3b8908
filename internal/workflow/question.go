package workflow

import (
	"slices"
	"strings"

	"github.com/spsauth/spsauth/internal/probe"
	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Kind says which answers a question allows, and so which field of [Answer] is read.
type Kind uint8

// The kinds of question.
const (
	AskText        Kind = iota // Answer.Text
	AskSecret                  // Answer.Secret
	AskIdentity                // Answer.Identity: a client certificate with its key
	AskChoice                  // Answer.Choice: a position in Options
	AskLoginMethod             // Answer.Text: the ID of one of Methods
	AskLogin                   // Answer.Login, or Answer.Undo or Answer.Extend

	// AskCommand has the front end lend the terminal to the question's Login.Command, and answer with
	// what that returns in Answer.Secret. It needs no person, so even an unattended flow puts it.
	AskCommand
)

// Question is something that only a person can say. Its texts are safe to print.
type Question struct {
	Kind Kind

	// A dialog has Title, Why and the details below. Then comes a field called Label or, for a
	// choice, Prompt with its Options. A line has Prompt, after the rest only if it is a choice.
	Title  string
	Why    []string // paragraphs
	Label  string
	Prompt string
	Verb   string // what answering a field does, such as "commit", if that is more than going on

	Facts   []Fact
	Steps   []probe.Step   // of a login test
	Changes []model.Change // that the question is about

	Options  []string // the first is the default, and harmless
	Optional bool     // it may be left empty
	IsPath   bool     // the text that it asks for names a file
	Methods  []sps.LoginMethod
	Login    Login // what AskLogin starts from

	// Problem is why the last answer was not taken, if the question is being asked again.
	// Typed is that answer, unless it was secret.
	Problem error
	Typed   string

	// Flag says how to give the answer without being asked, such as "Pass --user."
	Flag string
}

// Fact is a value with its name. One without a name is the next line of the one before.
type Fact struct{ Name, Value string }

// Fingerprint returns the fingerprint that the question shows, on one line, if it shows one.
func (q Question) Fingerprint() string {
	var lines []string
	for _, fact := range q.Facts {
		switch {
		case fact.Name == "SHA-256" && lines == nil, fact.Name == "" && lines != nil:
			lines = append(lines, strings.TrimSuffix(fact.Value, ":"))
		case lines != nil:
			return strings.Join(lines, ":")
		}
	}
	return strings.Join(lines, ":")
}

// Answer is the reply to a step. Err says that there is none, or that work failed.
type Answer struct {
	Err error

	Text     string
	Secret   model.Secret
	Identity model.Value
	Choice   int
	Login    Login
	Undo     bool
	Extend   bool // the countdown
}

// The positions of the options of a question that is answered with yes or no.
const (
	No = iota
	Yes
)

// YesOrNo reports whether those are the question's options.
func (q Question) YesOrNo() bool { return slices.Equal(q.Options, []string{"No", "Yes"}) }

func (q Question) leftEmpty(a Answer) bool {
	switch q.Kind {
	case AskText:
		return strings.TrimSpace(a.Text) == ""
	case AskSecret:
		return a.Secret.Empty()
	case AskIdentity:
		return !a.Identity.Exists()
	}
	return false
}

// agrees puts a question whose default is no. A person who leaves it has not agreed either.
func (s *script) agrees(q Question) bool {
	q.Kind = AskChoice
	q.Options = []string{"No", "Yes"}
	answer, err := s.ask(q)
	return err == nil && answer.Choice == Yes
}
