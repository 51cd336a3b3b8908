package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path"
	"strconv"
	"sync"

	"github.com/spsauth/spsauth/internal/backlog"
	"github.com/spsauth/spsauth/internal/cli/console"
	"github.com/spsauth/spsauth/internal/settings"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/internal/workflow"
	"github.com/spsauth/spsauth/model"
)

// program is what every command is handed: the process, its console, and the connection flags.
type program struct {
	env        *Environment
	console    *console.Console
	connection connection

	log *backlog.Log // of --debug

	indexOnce sync.Once
	index     store.Index // of the history, read once for all the appliances of a command
}

func newProgram(env *Environment) *program {
	return &program{
		env:        env,
		console:    &console.Console{In: env.In, Out: env.Out, Err: env.Err, Getenv: env.Getenv},
		connection: connection{getenv: env.Getenv},
	}
}

func (p *program) close() {
	if p.log != nil {
		p.log.Close()
	}
}

// store finds spsauth's folders.
func (p *program) store() (store.Store, error) { return store.Locate(p.env.Getenv) }

// workflow returns the surroundings of this command's flows. Call it after the connection has been
// resolved, which reads the variables for --timeout and --debug.
func (p *program) workflow() (*workflow.Env, error) {
	debug, err := p.debugLog()
	if err != nil {
		return nil, err
	}
	folders, _ := p.store() // A command that needs them asks for itself.
	return &workflow.Env{
		Store:    folders,
		Timeout:  p.connection.timeout,
		Debug:    debug,
		Getenv:   p.env.Getenv,
		Attended: p.console.Interactive(),
	}, nil
}

// workflowWithStore is workflow for a command that is of no use without the history or the profiles.
func (p *program) workflowWithStore() (*workflow.Env, error) {
	if _, err := p.store(); err != nil {
		return nil, err
	}
	return p.workflow()
}

// debugLog opens the file of --debug, if there is one. It stays open until close.
func (p *program) debugLog() (io.Writer, error) {
	if p.connection.debug == "" {
		return nil, nil
	}
	if p.log == nil {
		log, err := os.OpenFile(p.connection.debug, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
		if err != nil {
			return nil, workflow.Problem("--debug: "+err.Error(), "Name a file that you can write.")
		}
		p.log = backlog.NewLog(log)
	}
	return p.log, nil
}

// connect logs in to the one appliance that the command is about.
func (p *program) connect(ctx context.Context) (*workflow.Session, error) {
	profile, err := p.connection.resolveOne()
	if err != nil {
		return nil, err
	}
	env, err := p.workflow()
	if err != nil {
		return nil, err
	}
	return p.logIn(ctx, env, workflow.Connection{Profile: profile})
}

// logIn is for one appliance. Several need [program.eachAppliance].
func (p *program) logIn(ctx context.Context, env *workflow.Env, c workflow.Connection) (*workflow.Session, error) {
	return p.runLogin(ctx, env.Connect(c))
}

// runLogin may be called for several appliances at once.
func (p *program) runLogin(ctx context.Context, login *workflow.Flow[*workflow.Session]) (*workflow.Session, error) {
	session, err := workflow.Run(ctx, login, p.console)
	if err != nil {
		return nil, err
	}
	p.showReading(session)
	p.indexOnce.Do(func() { p.index = session.Store.Index() })
	if entry, ok := session.Appliance.FindUnconfirmed(ctx, p.index); ok {
		const warning = "warning: %s 'spsauth confirm %d' keeps it, and 'spsauth revert %[2]d' undoes it. " +
			"With the flags of this connection:\n  %s\n  %s"
		p.console.Say(fmt.Sprintf(warning, workflow.UnconfirmedWarning(entry), entry.Number,
			session.Command("confirm", strconv.Itoa(entry.Number)), session.RevertCommand(entry)))
	}
	return session, nil
}

// showReading has a terminal show how far the session's long listings have come.
func (p *program) showReading(session *workflow.Session) {
	session.Appliance.ReportReading(func(collection string, done, total int) {
		p.console.Progress(model.Printable(path.Base(collection))+" of "+session.Title(), done, total)
	})
}

// readSettings parses a settings file, or standard input for "-".
func (p *program) readSettings(ctx context.Context, name string) (*settings.File, error) {
	data, err := userfile.Await(ctx, func() ([]byte, error) {
		if name == "-" {
			return settings.ReadFrom(p.env.In)
		}
		return settings.Read(name)
	})
	if err != nil {
		return nil, err
	}
	return settings.ParseFile(name, data).Until(ctx), nil
}

// tellErrors prints the errors among the problems of a file.
func (p *program) tellErrors(problems []settings.Problem) {
	for _, problem := range workflow.ErrorsAmong(problems) {
		p.console.Say(problem.String())
	}
}
