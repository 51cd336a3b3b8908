package model

import "sync"

// memo holds what follows from all of a draft's sheets, so that a pass over them works it out only once.
// Whatever changes a draft's sheets or options gives it a new memo. Only the zero Draft has none.
type memo struct {
	namingOnce sync.Once
	naming     *naming

	pendingOnce sync.Once
	pending     pendingWrites
}

func (d Draft) named() *naming {
	if d.memo == nil {
		return d.findNames()
	}
	d.memo.namingOnce.Do(func() { d.memo.naming = d.findNames() })
	return d.memo.naming
}

func (d Draft) pending() pendingWrites {
	if d.memo == nil {
		return d.findPending()
	}
	d.memo.pendingOnce.Do(func() { d.memo.pending = d.findPending() })
	return d.memo.pending
}
