package workspace

import "github.com/spsauth/spsauth/internal/outline"

// Count returns the number of changes as every screen gives it: what the user did, without what follows from it.
func (d *Draft) Count() int { return outline.Count(d.Changes()) }
