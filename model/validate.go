package model

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

// rule reports what is wrong with a row that has a value.
type rule func(*check)

// caution reports on a changed document as a whole.
type caution func(*check, Situation)

// check is a rule's view of one row.
type check struct {
	*form
	row      Row
	now      time.Time
	settings Value // aaa/settings as the draft has it, for the rules of other resources
	findings *[]Finding
}

func (c *check) report(severity Severity, cause, fix string) {
	*c.findings = append(*c.findings, Finding{
		Severity: severity, Resource: c.resource, Path: c.row.Path, Section: c.row.section, Label: c.row.name,
		Cause: Printable(cause), Fix: Printable(fix),
	})
}

func (c *check) warn(cause, fix string) { c.report(Warning, cause, fix) }

// refuse reports an error, unless the appliance already holds this very value: that must not block
// an unrelated change.
func (c *check) refuse(cause, fix string) {
	switch {
	case !c.alreadyLive():
		c.report(Error, cause, fix)
	case !c.row.Value.blank():
		c.warn(cause+" The appliance has this value already.", fix)
	}
}

func (c *check) alreadyLive() bool {
	f := c.row.field
	same := c.row.Value.Equal(c.row.was)
	switch {
	case !same || !c.live.Exists():
		return false
	case f == nil:
		return true
	case f.inList():
		return counterpart(c.live, c.view, c.row.Entry).Exists()
	}
	return c.shape.state(f, c.live, f.path) == c.shape.state(f, c.view, f.path)
}

// at returns the check of another row.
func (c *check) at(path Path) *check {
	other := *c
	other.row = Row{Path: path}
	i := slices.IndexFunc(c.rows, func(r Row) bool { return slices.Equal(r.Path, path) })
	if i >= 0 {
		other.row = c.rows[i]
	}
	return &other
}

// changedAt reports whether the document differs from live at a path.
func (c *check) changedAt(path ...string) bool { return !c.doc.Get(path...).Equal(c.live.Get(path...)) }

// Findings checks one resource of the draft, in the form's order.
func (d Draft) Findings(resource string, in Situation) []Finding {
	f := d.form(d.sheet(resource))
	var findings []Finding
	c := &check{form: f, now: in.Now, settings: d.Document(SettingsResource), findings: &findings}
	uses := f.storedUses()
	for _, c.row = range f.rows {
		if c.row.Control > ControlNote && c.filledIn() && c.secretAvailable(uses) && c.wellTyped() {
			c.applyRules()
		}
	}
	for _, c.row = range f.misplaced {
		c.checkMisplaced()
	}
	ofFields := len(findings)
	if f.changed() {
		for _, apply := range f.shape.cautions {
			apply(c, in)
		}
	}
	for i := ofFields; i < len(findings); i++ {
		findings[i].Overall = true
	}
	return findings
}

// applyRules runs the rules of the row's field. Text in a number field is refused here if no rule has a
// better message for it.
func (c *check) applyRules() {
	f := c.row.field
	if f == nil {
		radiusSecretRule(c)
		return
	}
	before := len(*c.findings)
	for _, apply := range f.rules {
		apply(c)
	}
	_, whole := c.row.Value.integer()
	if f.control == ControlNumber && !whole && len(*c.findings) == before {
		c.refuse("This is not a whole number.", "Enter only digits.")
	}
}

var placeholder = regexp.MustCompile(`^<[A-Za-z][A-Za-z0-9 _-]*>$`)

// filledIn reports whether the row has a value worth checking further.
func (c *check) filledIn() bool {
	f, v := c.row.field, c.row.Value
	if f == nil {
		return true
	}
	if f.control == ControlHost && v.kind == KindObject {
		v = v.child(hostValueKey)
	}
	switch {
	case f.optional() && v.blank() && c.row.Value.Equal(f.initial):
	case f.control == ControlList && f.needsEntry && len(v.items) == 0:
		c.refuse("At least one "+strings.ToLower(f.label)+" is needed.", "Add one.")
	case f.nullable && v.kind == KindNull:
	case !v.Exists():
		c.refuse(f.path.last()+" is missing.", "Add it: "+lowerFirst(f.help))
	case v.blank():
		c.refuse("This is required.", emptyFix(f))
	case placeholder.MatchString(v.text):
		c.refuse(v.text+" is a placeholder from an example.", "Replace it with your own value.")
	default:
		return true
	}
	return false
}

func emptyFix(f *field) string {
	if f.control == ControlChoice || f.control == ControlReference {
		return "Choose one."
	}
	help, _, _ := strings.Cut(f.help, ". ")
	return "Enter " + strings.TrimSuffix(lowerFirst(help), ".") + "."
}

func lowerFirst(s string) string { return strings.ToLower(s[:1]) + s[1:] }

// storedUses counts how often the document uses each stored password that live holds. Keys are unique
// only within a collection, so a certificate with the same key is no use of it.
func (f *form) storedUses() map[string]int {
	inLive := map[string]bool{}
	f.live.count(func(v Value) bool {
		if v.storedPassword() {
			inLive[v.text] = true
		}
		return false
	})
	uses := map[string]int{}
	f.doc.count(func(v Value) bool {
		if v.storedPassword() && inLive[v.text] {
			uses[v.text]++
		}
		return false
	})
	return uses
}

func (v Value) storedPassword() bool { return v.Stored() && v.collection == PasswordsCollection }

// secretAvailable checks that a secret can be sent: typed, or stored and not used twice.
func (c *check) secretAvailable(uses map[string]int) bool {
	v := c.row.Value
	switch {
	case v.kind == KindSecret && v.secret.Empty():
		c.refuse("spsauth does not have this secret: secrets are never saved or read back.", "Enter it.")
	case v.storedPassword() && uses[v.text] > 1:
		c.refuse("A stored secret can be used in one place only.", "Enter the secret again here.")
	case v.storedPassword() && c.live.Exists() && uses[v.text] == 0 && !c.heldElsewhere(v):
		c.refuse("The appliance no longer holds this secret.", "Enter it again.")
	default:
		return true
	}
	return false
}

func (c *check) heldElsewhere(v Value) bool {
	return slices.ContainsFunc(c.options.choicesIn(v.collection), func(held Choice) bool { return held.Value.Equal(v) })
}

// wellTyped checks that the value is of the kind that the row's control makes.
func (c *check) wellTyped() bool {
	f, v := c.row.field, c.row.Value
	switch {
	case f == nil && c.row.Control == ControlNumber && v.kind != KindNumber:
		c.refuse("This is not a number.", "Enter digits, such as "+c.row.was.text+".")
	case f == nil && v.kind == KindReference && v.text == "":
		c.refuse("This is required.", "Choose one.")
	case f == nil:
		return true
	case v.kind == KindSecret && v.collection == "" && f.control != ControlSecret && f.control != ControlCertificates:
		c.refuse("This holds a private key, which does not belong here.", emptyFix(f))
	case f.control == ControlChoice:
		return c.knownChoice()
	case f.control == ControlText && v.kind != KindText,
		f.control == ControlList && v.kind != KindList,
		f.control == ControlHost && v.kind != KindObject,
		f.control == ControlReference && v.kind != KindReference:
		c.refuse("This is the wrong kind of value.", emptyFix(f))
	case f.control == ControlText && strings.ContainsFunc(v.text, isControlOrBidi):
		c.refuse("This contains a line break or another control character.", "Write it on one line.")
	default:
		return true
	}
	return false
}

func (c *check) knownChoice() bool {
	f, v := c.row.field, c.row.Value
	if _, ok := f.choice(v); ok || v.Equal(c.row.was) {
		return true
	}
	var values []string
	for _, choice := range f.choices {
		values = append(values, choice.Value.text)
	}
	fix := "Use one of " + strings.Join(values, ", ") + "."
	if f.anyText && v.kind == KindText {
		c.warn(v.text+" is not a usual value here, and letter case counts.", fix)
	} else {
		c.refuse(describe(nil, v, nil)+" is not a choice here.", fix)
	}
	return false
}

// checkMisplaced reports a known field whose value does not fit the selections around it. Editing never
// makes one; a file can.
func (c *check) checkMisplaced() {
	f := c.row.field
	switch {
	case c.alreadyLive():
	case c.shape.state(f, c.view, f.path) == otherVariant:
		c.refuse(f.path.last()+" does not apply with these selections.", "Remove it, or set "+c.unmet(f.when)+".")
	case f.forced.Exists():
		c.refuse(f.path.last()+" is off with these selections.", "Set it to "+f.forced.String()+".")
	default:
		c.warn(f.path.last()+" has no effect while its check is off.", "Remove it, or set "+c.unmet(f.while)+".")
	}
}

func (c *check) unmet(conditions []condition) string {
	for _, cond := range conditions {
		if !c.shape.holds(c.view, []condition{cond}) {
			return cond.path.String() + " to " + strings.Join(cond.values, " or ")
		}
	}
	return "its other spelling"
}
