package workflow

import (
	"context"
	"errors"
	"testing"

	"github.com/spsauth/spsauth/internal/store"
)

func TestACancelledWaitForARecordBlamesNoOtherRun(t *testing.T) {
	record := store.Store{StateDir: t.TempDir()}.BindRecord("directory", "account")
	release, err := record.Lock(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer release()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()

	unlock, err := lockRecord(ctx, record, "another run has it")

	if unlock != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("locked %t, with the error %v; want only the cancellation", unlock != nil, err)
	}
}
