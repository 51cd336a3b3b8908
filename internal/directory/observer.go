package directory

// Observer is told of each server that was reached. It may be called from any goroutine.
type Observer interface {
	Observe(Contact)
}

// Contact is a connection that became as safe as its settings demand, and what came of its bind.
type Contact struct {
	Settings Settings
	Server   Endpoint

	// Both are false if no bind was sent, or if the answer says nothing about the password.
	Bound, Refused bool
}

func (c *Conn) report(bound, refused bool) {
	if c.network.Observer != nil {
		c.network.Observer.Observe(Contact{Settings: c.settings, Server: c.server, Bound: bound, Refused: refused})
	}
}
