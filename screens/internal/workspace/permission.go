package workspace

// permission is what is known of whether this account may change the settings.
type permission struct{}

// ReadOnly reports whether nothing may be changed.
func (d *Draft) ReadOnly() bool { return d.session.ReadOnly() }

// WhyNotEdit returns the reason that editing is unavailable, if there is one.
func (d *Draft) WhyNotEdit() string {
	if d.ReadOnly() {
		return "Read-only mode: nothing can be changed."
	}
	return ""
}
