package workflow

import (
	"slices"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// unlockDraft is [directoryKeys.unlock] for a draft whose live side is not read. A password that is live's
// goes no further than live would send it, unless the person agrees. Without an appliance only the
// password of the login to one counts as live's.
func (k *directoryKeys) unlockDraft(sc *script, l *Lookup, draft model.Draft, resource string, hasLive bool) error {
	if err := k.askForCA(sc, l); err != nil {
		return err
	}
	l.useDirectory(draft, resource, k.cas)
	// This comes before any secret is asked for, since the memory takes a typed secret as meant for these servers.
	if hasLive || k.wasGivenForLive(l.directory.Account.Password) {
		if err := k.allowExposure(sc, *l.directory, draft, resource); err != nil {
			return err
		}
	}
	for _, row := range draft.MissingSecrets() {
		if row.Resource != resource || !isBindPassword(row) || k.request.BindAs != "" {
			continue
		}
		question := secretQuestion(row, row.Label+" to read the directory", "The settings do not have it.")
		secret, err := sc.secretFor(row, k.request.SecretFiles, question)
		if err != nil {
			return err
		}
		draft = draft.Supply(row, secret)
	}
	return k.unlock(sc, l, draft, resource, nil)
}

// allowExposure asks before a password of live's goes where live would not send it.
func (k *directoryKeys) allowExposure(sc *script, to directory.Settings, draft model.Draft, resource string) error {
	exposure := exposureOf(to, nil)
	live, ok := directory.SettingsOf(draft.Live(resource), k.cas)
	if ok {
		exposure = exposureOf(to, &live)
	}
	if exposure == "" {
		return nil
	}
	forLive, err := k.usesLivePassword(sc, to.Account, draft, resource)
	if err != nil || !forLive {
		return err
	}
	return k.agree(sc, "a password that was given for live would go "+exposure)
}

// usesLivePassword also sees through a file that names the variable or the file of such a password.
func (k *directoryKeys) usesLivePassword(
	sc *script, account directory.Account, draft model.Draft, resource string,
) (bool, error) {
	keepsStored := slices.ContainsFunc(directorySecrets(draft, resource), isBindPassword)
	if k.request.BindAs != "" || keepsStored || k.wasGivenForLive(account.Password) {
		return true, nil
	}
	for _, row := range directorySecrets(draft.ResetAll(), resource) {
		file := k.request.SecretFiles.file(row)
		if !isBindPassword(row) || file == "" || account.Anonymous {
			continue
		}
		if account.Password.Empty() {
			return true, nil // The file would fill it in.
		}
		given, err := sc.secretIn(file, row)
		return given.Secret().Reveal() == account.Password.Reveal(), err
	}
	return false, nil
}
