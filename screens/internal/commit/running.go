package commit

// Running reports whether a commit or its countdown is under way. Their pages must not be left.
func (r *Room) Running() bool { return r.last != nil && r.last.task.Running() }
