package workflow

import (
	"context"
	"time"

	"github.com/spsauth/spsauth/internal/store"
)

// turnTimeout outlasts the binds or logins of several other runs to a server that does not answer.
const turnTimeout = 2 * time.Minute

// lockRecord waits for the record of an account's refusal. tooLong is the error's cause if another run keeps it.
// A state folder that cannot be written stops no audit: unlock and the error are then both nil.
func lockRecord(ctx context.Context, record store.RefusalRecord, tooLong string) (unlock func(), err error) {
	waiting, cancel := context.WithTimeout(ctx, turnTimeout)
	defer cancel()
	unlock, err = record.Lock(waiting)
	switch {
	case err == nil:
		return unlock, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case waiting.Err() != nil:
		return nil, Problem(tooLong, "Resume or end the other spsauth, then try again.")
	}
	return nil, nil
}

func refusalTime(r store.Refusal) string { return r.Time.UTC().Format("2006-01-02 at 15:04 MST") }
