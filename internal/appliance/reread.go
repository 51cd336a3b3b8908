package appliance

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/spsauth/spsauth/model"
)

// readEach reads resources side by side. One that does not exist is absent. After an error no further
// request is sent, and none is in flight once it returns.
//
// It does not list their collections instead: firmware that allows several transactions at once may
// report a conflict only for what a transaction has read by itself.
func (a *Appliance) readEach(ctx context.Context, resources []string) (map[string]model.Value, error) {
	docs := make([]model.Value, len(resources))
	errs := make([]error, len(resources))
	var taken atomic.Int64
	var failed atomic.Bool
	var panicked atomic.Pointer[error]
	var readers sync.WaitGroup
	const worthAConnection = 3 // reads; its handshakes take as long as two
	for range min(readsAtOnce, (len(resources)+worthAConnection-1)/worthAConnection) {
		readers.Go(func() {
			defer keepPanic(&panicked)
			for !failed.Load() {
				i := int(taken.Add(1)) - 1
				if i >= len(resources) {
					return
				}
				docs[i], errs[i] = a.readIfThere(ctx, resources[i])
				if errs[i] != nil {
					failed.Store(true)
				}
			}
		})
	}
	readers.Wait()
	if panicked.Load() != nil {
		panic(*panicked.Load()) // Here, since the caller may have a lock to give up.
	}
	live := make(map[string]model.Value, len(resources))
	for i, resource := range resources {
		if errs[i] != nil {
			return nil, errs[i]
		}
		live[resource] = docs[i]
	}
	return live, nil
}

// keepPanic, when deferred, stops a panic and stores it with its stack, unless one is stored already.
func keepPanic(first *atomic.Pointer[error]) {
	value := recover()
	if value != nil {
		err := fmt.Errorf("panic: %v\n%s", value, debug.Stack())
		first.CompareAndSwap(nil, &err)
	}
}

// readWritten reads the resources of writes. One that does not exist is absent.
func (a *Appliance) readWritten(ctx context.Context, writes []model.Write) (map[string]model.Value, error) {
	resources := make([]string, len(writes))
	for i, w := range writes {
		resources[i] = w.Resource
	}
	return a.readEach(ctx, resources)
}
