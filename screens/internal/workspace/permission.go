package workspace

// permission is what is known of whether this account may change the settings.
type permission struct {
	doubt string // why the account seems unable to, until the user asks to edit anyway
}

// ReadOnly reports whether nothing may be changed now: in read-only mode, or because the account seems
// to have no right to.
func (d *Draft) ReadOnly() bool { return d.Locked() || d.permission.doubt != "" }

// Locked reports whether the editor is in read-only mode, which lasts until it ends.
func (d *Draft) Locked() bool { return d.session.ReadOnly() }

// WhyNotEdit returns the reason that editing is unavailable, if there is one.
func (d *Draft) WhyNotEdit() string {
	if d.Locked() {
		return "Read-only mode: nothing can be changed."
	}
	return d.permission.doubt
}

// AssumeReadOnly stops edits until [Draft.EditAnyway], with a sentence that says why.
func (d *Draft) AssumeReadOnly(why string) { d.permission.doubt = why }

// EditAnyway takes back [Draft.AssumeReadOnly]. It has no effect on read-only mode.
func (d *Draft) EditAnyway() { d.permission.doubt = "" }
