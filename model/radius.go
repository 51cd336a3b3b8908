package model

import "slices"

// A RADIUS secret belongs to its server's address. Only a person may give it to another, by editing the
// address, and radiusSecretRule then says so. A server is known by its keys rather than by its path,
// since firmware 7 and later keep the list in a login method, which the catalogue lacks.
const (
	addressKey      = "address"
	sharedSecretKey = "shared_secret"
)

// addressOf returns the host of a list entry, spelled so that it can be compared. It is empty if there is none.
func addressOf(entry Value) string {
	return Host(hostOf(entry) + entry.child(addressKey).text).child(hostValueKey).text
}

// endpointOf tells apart the entries that share an address.
func endpointOf(entry Value) string {
	address := addressOf(entry)
	if address == "" {
		return ""
	}
	return address + ":" + entry.child(portKey).text
}

func isRADIUSServer(entry Value) bool {
	return entry.child(addressKey).Exists() && entry.child(sharedSecretKey).Exists()
}

// otherServer reports whether entry is a RADIUS server whose secrets must not pass to other.
func otherServer(entry, other Value) bool {
	return isRADIUSServer(entry) && addressOf(entry) != addressOf(other)
}

// changesText reports whether an entry has another text than before in any place. In a body that the
// catalogue lacks, any text may be a server's address.
func changesText(before, entry Value) bool {
	for at, leaf := range before.Leaves() {
		now := entry.Get(at...)
		if leaf.kind == KindText && now.Exists() && !now.Equal(leaf) {
			return true
		}
	}
	return false
}

func isSecret(v Value) bool { return v.Stored() || v.kind == KindSecret }

// withoutSecrets returns an object without the members that are or hold a secret.
func withoutSecrets(entry Value) Value {
	for _, name := range entry.Names() {
		if entry.child(name).count(isSecret) > 0 {
			entry = entry.With(Path{name}, Value{})
		}
	}
	return entry
}

// replacedServer returns the live RADIUS server whose place the entry of a row has taken, under another address.
func (s sheet) replacedServer(row Row) (Value, bool) {
	if row.Entry == nil {
		return Value{}, false
	}
	live := counterpart(s.live, s.view, row.Entry)
	return live, otherServer(live, s.view.Get(row.Entry...))
}

// liveValue returns what a row may go back to. That is never the secret of another server.
func (s sheet) liveValue(row Row) Value {
	if isSecret(row.was) && !row.was.Equal(s.view.Get(row.Path...)) {
		if _, ok := s.replacedServer(row); ok {
			return Value{}
		}
	}
	return row.was
}

// radiusSecretRule warns of a secret that live has for something other than this server's address.
func radiusSecretRule(c *check) {
	secret, server := c.row.Value, c.view.Get(c.row.Entry...)
	if !isSecret(secret) || !isRADIUSServer(server) || !slices.Equal(c.row.Path, c.row.Entry.Child(sharedSecretKey)) {
		return
	}
	owner := ""
	for _, live := range counterpart(c.live, c.view, c.row.Entry.parent()).Items() {
		if !live.child(sharedSecretKey).Equal(secret) {
			continue
		}
		if !otherServer(live, server) {
			return
		}
		owner = addressOf(live)
	}
	const cause = "The stored secret will be used with another server"
	switch {
	case owner != "":
		c.warn(cause+": it belongs to "+owner+", not to "+orUnnamed(addressOf(server))+".",
			"Enter the new server's own secret, unless this is the same server at a new address.")
	case secret.Stored() && (c.row.was.Exists() || c.live.Holds(secret)):
		c.warn(cause+".", "Make sure that this is meant, or enter a new one.")
	}
}

func orUnnamed(address string) string {
	if address == "" {
		return "this one"
	}
	return address
}
