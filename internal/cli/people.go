package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/internal/workflow"
)

// peopleOptions are --people and the flags that go with it.
type peopleOptions struct {
	wanted  bool
	request workflow.PeopleRequest
}

func (o *peopleOptions) register(cmd *cobra.Command, meaning string) {
	flags := cmd.Flags()
	o.request.BindPassword.Variable = checkPasswordVariable
	flags.BoolVar(&o.wanted, "people", false, meaning+"; this reads the directory")
	flags.StringVar(&o.request.BindAs, "bind-as", "",
		"read the directory as this `name`, not as its service account (a prompt, or "+checkPasswordVariable+")")
	directoryCAFlag(cmd, &o.request.DirectoryCA)
}

// registerCredentials adds the flags that apply has already.
func (o *peopleOptions) registerCredentials(cmd *cobra.Command) {
	flags := cmd.Flags()
	secretFileFlag(cmd, &o.request.SecretFiles)
	flags.StringVar(&o.request.BindPassword.File, "check-password-file", "",
		"read the password for --bind-as from this `file`")
	flags.BoolVar(&o.request.AcceptRisk, "accept-risk", false,
		"send the directory's password even to a new server, or over a connection that is not verified")
}

func directoryCAFlag(cmd *cobra.Command, file *string) {
	cmd.Flags().StringVar(file, "directory-ca", "",
		"the `file` with the directory's CA, for an LDAP server with TLS on SPS 7 and later")
}

// check refuses a flag that would be passed over in silence.
func (o *peopleOptions) check() error {
	r := o.request
	if !o.wanted && (r.BindAs != "" || r.DirectoryCA != "" || r.Resource != "" || len(r.SecretFiles) > 0) {
		return workflow.Problem("without --people no directory is read",
			"Add --people, or leave out the directory's flags.")
	}
	return nil
}

// comparePeople adds who gains and loses access to each job that has a plan. It takes one appliance at a
// time, so that a password which they share is not tried again once it has been refused.
func (p *program) comparePeople(ctx context.Context, jobs []*job, request workflow.PeopleRequest) {
	var refusal error
	for _, j := range jobs {
		if !j.commits() {
			continue
		}
		j.err = refusal
		if j.err == nil {
			j.err = p.compareOne(ctx, j, request)
		}
		if j.err != nil {
			j.state = stateFailed
		}
		if problem, ok := errors.AsType[*directory.Problem](j.err); ok && problem.Refused {
			refusal = j.err
		}
	}
}

func (p *program) compareOne(ctx context.Context, j *job, request workflow.PeopleRequest) error {
	resource, err := j.review.ResourceToCompare(request.Resource)
	if err != nil {
		return err
	}
	request.Resource = resource
	comparison, err := workflow.Run(ctx, j.session.PrepareComparison(j.review.Draft, request), p.console)
	if err != nil {
		return err
	}
	change := j.review.Change
	if change.People, err = comparison.Run(ctx, nil); err != nil {
		return err
	}
	j.review = j.review.Again(change)
	j.reviewed()
	return nil
}
