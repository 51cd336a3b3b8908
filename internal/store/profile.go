package store

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spsauth/spsauth/model"
)

// ErrExists is wrapped by the error for a profile name that is taken.
var ErrExists = errors.New("exists already")

var profileName = regexp.MustCompile(`^[\pL\p{Nd}._-]+$`)

// Profile says how to reach one appliance. It names where a password is, and never holds one.
type Profile struct {
	Name         string `json:"name,omitempty"`
	URL          string `json:"url,omitempty"`
	User         string `json:"user,omitempty"`
	CAFile       string `json:"ca_file,omitempty"`
	Fingerprint  string `json:"fingerprint,omitempty"`
	ClientCert   string `json:"client_cert,omitempty"`
	ClientKey    string `json:"client_key,omitempty"`
	LoginMethod  string `json:"login_method,omitempty"`
	PasswordFile string `json:"password_file,omitempty"`
	PasswordEnv  string `json:"password_env,omitempty"`
	Colour       string `json:"colour,omitempty"`
	ReadOnly     bool   `json:"read_only,omitempty"`

	// PasswordCommand prints the password. It goes with neither PasswordFile nor PasswordEnv.
	PasswordCommand string `json:"password_command,omitempty"`
}

// Colours lists the header colours that a profile may have.
func Colours() []string { return []string{"red", "yellow", "green", "blue", "magenta"} }

func (p Profile) verify() (at model.Path, err error) {
	switch {
	case p.Name == "":
		return nil, errors.New("a profile needs a name: use letters, digits, dots, underscores and hyphens")
	case !profileName.MatchString(p.Name):
		return model.Path{"name"}, fmt.Errorf(
			"%q cannot name a profile: use only letters, digits, dots, underscores and hyphens", p.Name)
	case p.Colour != "" && !slices.Contains(Colours(), p.Colour):
		return model.Path{"colour"}, fmt.Errorf(
			"%q is not a header colour: use one of %s", p.Colour, strings.Join(Colours(), ", "))
	case strings.Contains(p.URL, "@"):
		return model.Path{"url"}, errors.New(
			"a profile's address cannot hold a user or password: leave out the @ and the login before it")
	case p.PasswordCommand != "" && (p.PasswordFile != "" || p.PasswordEnv != ""):
		return model.Path{"password_command"}, errors.New(
			"password_command cannot go with password_file or password_env: keep one of them")
	}
	return nil, nil
}

type profileFile struct {
	header
	Default  string    `json:"default,omitempty"`
	Profiles []Profile `json:"profiles"`
}

// commandVersion is the format that has password_command. A file without one stays readable to an older spsauth.
const commandVersion = 2

func (*profileFile) newestVersion() int { return commandVersion }

func (f *profileFile) stamp() {
	f.Version = firstVersion
	if f.namesCommand() {
		f.Version = commandVersion
	}
}

func (f *profileFile) namesCommand() bool {
	return slices.ContainsFunc(f.Profiles, func(p Profile) bool { return p.PasswordCommand != "" })
}

func (f *profileFile) verify() (model.Path, error) {
	for i, p := range f.Profiles {
		entry := model.Path{"profiles", strconv.Itoa(i)}
		if at, err := p.verify(); err != nil {
			return entry.Child(at...), err
		}
		if f.index(p.Name) != i {
			return entry.Child("name"), fmt.Errorf("two profiles are named %q", p.Name)
		}
	}
	if f.Default != "" && f.index(f.Default) < 0 {
		return model.Path{"default"}, fmt.Errorf("the default, %q, is not among the profiles", f.Default)
	}
	return nil, nil
}

func (f *profileFile) index(name string) int {
	return slices.IndexFunc(f.Profiles, func(p Profile) bool { return p.Name == name })
}

func (f *profileFile) find(name string) (int, error) {
	i := f.index(name)
	if i >= 0 {
		return i, nil
	}
	if len(f.Profiles) == 0 {
		return 0, fmt.Errorf("there is no profile %q, nor any other: add one with spsauth profile add", name)
	}
	names := make([]string, len(f.Profiles))
	for i, p := range f.Profiles {
		names[i] = p.Name
	}
	slices.Sort(names)
	return 0, fmt.Errorf("there is no profile %q: use one of %s", name, strings.Join(names, ", "))
}

func (s Store) profilesPath() string { return filepath.Join(s.ConfigDir, "profiles.json") }

func (s Store) loadProfiles(f *profileFile) error {
	if _, err := load(s.profilesPath(), f); err != nil {
		return err
	}
	return s.checkCommands(f)
}

// checkCommands refuses commands in a file that others can write, since they would run as this user.
func (s Store) checkCommands(f *profileFile) error {
	if !f.namesCommand() {
		return nil
	}
	return checkPrivate(s.profilesPath())
}

// Profiles returns the profiles sorted by name, and the name of the default one, if any.
func (s Store) Profiles() (profiles []Profile, defaultName string, err error) {
	var f profileFile
	if err := s.loadProfiles(&f); err != nil {
		return nil, "", err
	}
	slices.SortFunc(f.Profiles, func(a, b Profile) int { return strings.Compare(a.Name, b.Name) })
	return f.Profiles, f.Default, nil
}

// Profile returns the profile with that name, or an error that lists the existing names.
func (s Store) Profile(name string) (Profile, error) {
	var f profileFile
	if err := s.loadProfiles(&f); err != nil {
		return Profile{}, err
	}
	i, err := f.find(name)
	if err != nil {
		return Profile{}, err
	}
	return f.Profiles[i], nil
}

// AddProfile saves p without making it the default. A name that is taken gives [ErrExists] unless
// replace is set.
func (s Store) AddProfile(p Profile, replace bool) error {
	if _, err := p.verify(); err != nil {
		return err
	}
	return s.changeProfiles(func(f *profileFile) error {
		i := f.index(p.Name)
		switch {
		case i < 0:
			f.Profiles = append(f.Profiles, p)
		case replace:
			f.Profiles[i] = p
		default:
			return fmt.Errorf("the profile %q %w: choose another name", p.Name, ErrExists)
		}
		return nil
	})
}

// UseProfile makes a profile the default.
func (s Store) UseProfile(name string) error {
	return s.changeProfiles(func(f *profileFile) error {
		f.Default = name
		_, err := f.find(name)
		return err
	})
}

// RemoveProfile deletes a profile. If it was the default, there then is none.
func (s Store) RemoveProfile(name string) error {
	return s.changeProfiles(func(f *profileFile) error {
		i, err := f.find(name)
		if err != nil {
			return err
		}
		f.Profiles = slices.Delete(f.Profiles, i, i+1)
		if f.Default == name {
			f.Default = ""
		}
		return nil
	})
}

func (s Store) changeProfiles(change func(*profileFile) error) error {
	return locked(s.ConfigDir, func() error {
		var f profileFile
		if err := s.loadProfiles(&f); err != nil {
			return err
		}
		if err := change(&f); err != nil {
			return err
		}
		if err := s.checkCommands(&f); err != nil {
			return err
		}
		return save(s.profilesPath(), &f)
	})
}
