package workflow

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/spsauth/spsauth/internal/directory"
	"github.com/spsauth/spsauth/model"
)

// Outline helps to choose the base DNs of a directory that has been reached. It is read once, in exactly
// the way that worked before: from the same server, with the same encryption, as the same account.
// It is safe for concurrent use.
type Outline struct {
	contact directory.Contact // anonymous, unless its bind worked
	once    sync.Once
	read    atomic.Pointer[outlineRead]
}

type outlineRead struct {
	directory.Outline
	aclGroups []string
	aclsKnown bool
}

func (m *secretMemory) noteReached(contact directory.Contact) {
	if !contact.Bound {
		contact.Settings.Account = directory.Account{Anonymous: true}
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	same := func(o *Outline) bool {
		return o.contact.Server == contact.Server && o.contact.Settings.Account.Name == contact.Settings.Account.Name
	}
	i := slices.IndexFunc(m.reached, same)
	if i < 0 {
		m.reached = append(m.reached, &Outline{contact: contact})
		return
	}
	was := m.reached[i].contact.Settings
	samePassword := was.Account.Password.Reveal() == contact.Settings.Account.Password.Reveal()
	if !samePassword || protection(contact.Settings.Security) > protection(was.Security) {
		m.reached[i] = &Outline{contact: contact}
	}
}

// dropOutlines has each directory read anew, as it may have been changed between two tests.
func (m *secretMemory) dropOutlines() {
	m.mu.Lock()
	defer m.mu.Unlock()
	for i, o := range m.reached {
		m.reached[i] = &Outline{contact: o.contact}
	}
}

func (o *Outline) bindsWith(to recipient, secret model.Value) bool {
	settings := o.contact.Settings
	return inDirectory(forBind, settings.Account.Name, settings).overlaps(to) &&
		model.Password(settings.Account.Password).Equal(secret)
}

func (o *Outline) isOf(settings directory.Settings) bool {
	return slices.ContainsFunc(settings.Servers, func(server directory.Endpoint) bool {
		if server.IsSRV() {
			return hasServer(o.contact.Settings.Servers, server)
		}
		return hasServer([]directory.Endpoint{o.contact.Server}, server)
	})
}

// OutlineOf returns the outline of the directory that a document names, or nil if that has not been
// reached. It contacts nothing.
func (e *Env) OutlineOf(doc model.Value) *Outline {
	settings, _ := directory.SettingsOf(doc, nil)
	e.memory.mu.Lock()
	defer e.memory.mu.Unlock()
	var anonymous *Outline
	for _, o := range e.memory.reached {
		account := o.contact.Settings.Account
		switch {
		case !o.isOf(settings):
		case account.Name == settings.Account.Name:
			return o
		case account.Anonymous && anonymous == nil:
			anonymous = o
		}
	}
	return anonymous
}

// ReadOutline reads an outline, unless that has been done. What could not be read is part of the result.
func (s *Session) ReadOutline(ctx context.Context, o *Outline) {
	o.once.Do(func() {
		ctx, hangUp := context.WithTimeout(ctx, 3*s.Network.AnswerTimeout())
		defer hangUp()
		if s.Appliance.Situation().ACLs == nil {
			_, _ = s.Appliance.ReadAccess(ctx, nil) // If this fails, the ACLs stay unknown.
		}
		acls := s.Appliance.Situation().ACLs
		read := &outlineRead{aclsKnown: acls != nil}
		for _, acl := range acls {
			if acl.Group != "" {
				read.aclGroups = append(read.aclGroups, acl.Group)
			}
		}
		slices.Sort(read.aclGroups)
		read.aclGroups = slices.Compact(read.aclGroups)

		settings := o.contact.Settings
		settings.Servers = []directory.Endpoint{o.contact.Server}
		network := s.Network
		network.Observer = refusalObserver{&s.memory}
		if conn, err := settings.Open(ctx, network); err == nil {
			read.Outline = conn.Outline(read.aclGroups)
		} else {
			read.Unread = "The directory could not be read."
		}
		o.read.Store(read)
	})
}

// refusalObserver passes on only refusals. A bind that repeats an earlier one has nothing else to teach.
type refusalObserver struct{ memory *secretMemory }

func (r refusalObserver) Observe(contact directory.Contact) {
	if contact.Refused {
		r.memory.Observe(contact)
	}
}

// Read reports whether [Session.ReadOutline] has ended.
func (o *Outline) Read() bool { return o.read.Load() != nil }

// Complete returns the containers whose DN starts with the text, without regard to case.
func (o *Outline) Complete(typed string) []string {
	read := o.read.Load()
	if read == nil {
		return nil
	}
	typed = strings.ToLower(typed)
	var matches []string
	for _, dn := range read.Containers {
		if strings.HasPrefix(strings.ToLower(dn), typed) {
			matches = append(matches, dn)
		}
	}
	return matches
}

// GroupsUnder says which of the ACLs' groups lie under the group base DN of a document. It is safe to
// print, and empty while there is no base DN.
func (o *Outline) GroupsUnder(doc model.Value) string {
	const notKnown = "It is not known which ACL groups lie under it. "
	settings, _ := directory.SettingsOf(doc, nil)
	read := o.read.Load()
	switch {
	case strings.TrimSpace(settings.GroupBase) == "":
		return ""
	case read == nil:
		return "Looking for the ACL groups in the directory."
	case !read.aclsKnown:
		return notKnown + "The ACLs could not be read."
	}
	found, unread := read.GroupsUnder(settings.GroupBase, read.aclGroups)
	total := len(read.aclGroups)
	if len(found) == total {
		unread = ""
	} else if o.contact.Settings.Account.Anonymous && !settings.Account.Anonymous {
		if len(found) == 0 {
			return "No bind has worked yet. Once one has, the ACL groups under this base are listed here."
		}
		unread = strings.TrimSpace(unread + " No bind has worked yet.")
	}
	verb := "lie"
	if len(found) == 1 {
		verb = "lies"
	}
	some := fmt.Sprintf("%d of the %d ACL groups %s under it: %s.", len(found), total, verb, directory.Listed(found))
	switch {
	case len(found) == 0 && unread != "":
		return model.Printable(notKnown + unread)
	case len(found) == 0:
		return fmt.Sprintf("None of the %d ACL groups lies under it.", total)
	case unread != "":
		return model.Printable("At least " + some + " " + unread)
	}
	return model.Printable(some)
}
