package workflow

import (
	"cmp"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/internal/appliance"
	"github.com/spsauth/spsauth/internal/cmdline"
	"github.com/spsauth/spsauth/internal/store"
	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// localMethod is the login method of the local accounts, on firmware 7 and later.
const localMethod = "local"

// Command returns a command that connects as this session did. It counts on no variable, since one may
// have been set for this run alone. It is nil in the demo, whose appliance ends with the process.
func (s *Session) Command(words ...string) cmdline.Command {
	if s.Demo {
		return nil
	}
	return append(s.commandHere(words), s.loginFlags()...)
}

// RevertCommand returns the command that reverts an entry of the history, as this session's account.
func (s *Session) RevertCommand(entry store.Entry) cmdline.Command {
	writes := make([]model.Write, len(entry.Writes))
	for i, w := range entry.Writes {
		writes[i] = model.Write{Resource: w.Resource, Before: w.Before, After: w.After}
	}
	return s.committing(s.Command("revert", strconv.Itoa(entry.Number)), model.Draft{}, writes)
}

// RescueCommand returns the command that reverts a commit as admin, whose password works with nearly all
// settings. It is nil where it does not, in the demo, and for the 0 of a commit that has no entry.
func (s *Session) RescueCommand(entry int, committed model.Draft) cmdline.Command {
	if s.Demo || entry == 0 || takesNoPassword(committed) {
		return nil
	}
	command := s.commandHere([]string{"revert", strconv.Itoa(entry), "--as-admin"})
	if s.Profile.LoginMethod != "" {
		command = append(command, "--login-method", localMethod)
	}
	return s.committing(command, committed, committed.Writes())
}

// takesNoPassword reports whether the settings let in only certificates, even for admin.
func takesNoPassword(draft model.Draft) bool {
	return draft.Document(model.SettingsResource).Get("method", "admin_fallback").Equal(model.Bool(false))
}

// committing adds what a command needs in order to revert writes. known has what else has been read.
// A printed command never accepts a risk. It has to ask about one, which it would not do with --yes.
func (s *Session) committing(command cmdline.Command, known model.Draft, writes []model.Write) cmdline.Command {
	if command == nil {
		return nil
	}
	if s.savedProfile().ReadOnly || s.Getenv("SPSAUTH_READ_ONLY") != "" {
		command = append(command, "--read-only=false")
	}
	if !s.Attended && !s.revertIsRisk(known, writes) {
		command = append(command, "--yes")
	}
	return command
}

func (s *Session) revertIsRisk(known model.Draft, writes []model.Write) bool {
	after := make(map[string]model.Value, len(writes))
	for _, w := range writes {
		after[w.Resource] = w.After
	}
	return s.Preview(Change{Draft: known.ResetAll().TrackEach(after).Undo(writes)}).Has(model.Risk)
}

// savedProfile is the profile that the session began with, before any flag or answer. It may be empty.
func (s *Session) savedProfile() store.Profile {
	if s.Profile.Name == "" {
		return store.Profile{}
	}
	saved, err := s.Store.Profile(s.Profile.Name)
	if err != nil {
		return store.Profile{}
	}
	return saved
}

// commandHere returns the words with the flags that lead to this appliance and trust it.
func (s *Session) commandHere(words []string) cmdline.Command {
	used, saved := s.Profile, s.savedProfile()
	command := cmdline.Spsauth(words...)
	command = withFlag(command, "--profile", saved.Name, "")
	if !SameOrigin(used.URL, saved.URL) {
		command = append(command, "--url", s.Appliance.Origin())
	}
	if used.CAFile != "" && lastingPath(used.CAFile) == "" {
		used.CAFile = ""
		used.Fingerprint = s.Appliance.PeerFingerprint()
	}
	if used.CAFile != saved.CAFile || used.Fingerprint != saved.Fingerprint { // Either flag displaces both.
		command = withFile(command, "--ca-file", used.CAFile, "")
		command = withFlag(command, "--fingerprint", shortFingerprint(used.Fingerprint), "")
	}
	return command
}

func (s *Session) loginFlags() []string {
	used, saved := s.Profile, s.savedProfile()
	var flags []string
	if used.ClientCert == "" {
		flags = withFlag(flags, "--user", used.User, saved.User)
		flags = withFile(flags, "--password-file", used.PasswordFile, saved.PasswordFile)
		if used.PasswordCommand != saved.PasswordCommand {
			flags = withFlag(flags, "--password-command", lastingCommand(used.PasswordCommand), "")
		}
	} else if used.ClientCert != saved.ClientCert || used.ClientKey != saved.ClientKey {
		flags = withFile(flags, "--client-cert", used.ClientCert, "")
		flags = withFile(flags, "--client-key", used.ClientKey, "")
	}
	return withFlag(flags, "--login-method", used.LoginMethod, saved.LoginMethod)
}

// shortFingerprint leaves the 64 digits, which fit a line of the editor.
func shortFingerprint(fingerprint string) string {
	return strings.ReplaceAll(strings.TrimPrefix(fingerprint, "SHA256:"), ":", "")
}

func withFlag(words []string, flag, value, otherwise string) []string {
	if value == "" || value == otherwise {
		return words
	}
	return append(words, flag, value)
}

func withFile(words []string, flag, path, otherwise string) []string {
	if path == otherwise {
		return words
	}
	return withFlag(words, flag, lastingPath(path), "")
}

// lastingPath returns a path that holds in any folder. It is empty for what cannot be read again, such
// as a pipe, and for a key that was pasted in place of a path.
func lastingPath(path string) string {
	path, err := portablePath(path)
	if err != nil || strings.HasPrefix(path, "/dev/fd/") || path == "/dev/stdin" {
		return ""
	}
	if userfile.FromHome(path) {
		return path
	}
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return ""
	}
	return path
}

// checkCommand returns the command that tries a settings file. It is nil if the file cannot be read again.
func (s *Session) checkCommand(file, resource string) cmdline.Command {
	path := lastingPath(file)
	if path == "" {
		return nil
	}
	return s.Command(withFlag([]string{"check", path}, "--resource", resource, model.SettingsResource)...)
}

// waysBack returns the commands that revert the commit: as its own account, and as admin. Both are nil
// if it has no entry in the history, and each is if its login cannot work any more.
func (c *Commit) waysBack(entry int) (revert, rescue cmdline.Command) {
	s, draft, writes := c.review.session, c.review.Draft, c.review.Plan.Writes
	byPassword := s.Profile.ClientCert == ""
	if entry == 0 || s.Demo || byPassword && takesNoPassword(draft) {
		return nil, nil
	}
	oldSecrets := c.oldSecretFlags()
	revert = slices.Concat(s.committing(s.Command("revert", strconv.Itoa(entry)), draft, writes), oldSecrets)
	rescue = s.RescueCommand(entry, draft)
	if rescue == nil {
		return revert, nil
	}
	if c.guard != nil && appliance.NewPassword(writes, model.Admin).Empty() {
		rescue = withFile(rescue, "--password-file", c.guard.given.AdminPassword.File, "")
	}
	rescue = slices.Concat(rescue, oldSecrets)
	local := byPassword && cmp.Or(s.Profile.LoginMethod, localMethod) == localMethod
	switch {
	case local && !appliance.NewPassword(writes, s.Profile.User).Empty():
		return rescue, rescue // The session's file, command or variable has the old password.
	case local && s.Profile.User == model.Admin:
		return revert, revert // It knows where admin's password is.
	}
	return revert, rescue
}

// oldSecretFlags names the files that the guard was given. Those of a revert hold what it wrote instead.
func (c *Commit) oldSecretFlags() []string {
	if c.guard == nil || c.review.Reverts != 0 {
		return nil
	}
	var flags []string
	files := c.guard.given.SecretFiles
	for _, field := range slices.Sorted(maps.Keys(files)) {
		path := lastingPath(files[field])
		if path != "" {
			flags = append(flags, "--secret-file", field+"="+path)
		}
	}
	return flags
}

// rescueAdvice goes before [Outcome.Rescue].
func (c *Commit) rescueAdvice(rescue cmdline.Command) string {
	switch {
	case rescue != nil:
		return "To go back, use the appliance's console, or log in as admin with this command:"
	case c.review.session.Demo:
		return "To go back, press r on this change in the editor's History tab."
	case takesNoPassword(c.review.Draft):
		return "To go back, revert the change with a certificate that still works, or use the appliance's console."
	}
	return "To go back, log in as admin in a browser, or use the appliance's console."
}
