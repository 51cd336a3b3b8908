package appliance

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

const (
	// readsAtOnce is the number of connections that a client keeps. More reads would only wait for one,
	// with their time-outs running.
	readsAtOnce = 4
	// maxTreeDepth ends the reading of a tree that has no end.
	maxTreeDepth = 16
)

// treeNode is a part of the configuration tree. Once read it is a document or a list, or it was refused.
type treeNode struct {
	path    string
	parent  *treeNode
	guessed bool // The appliance has not listed it, so it may not exist.
	shallow bool // Nothing below its children is wanted.

	body     json.RawMessage
	document model.Value
	isList   bool
	children []*treeNode
	refusal  error
}

// knownParts names what to try under a branch that may not be listed, as a privilege can cover one page alone.
func knownParts(branch string) []string {
	switch branch {
	case aaaBranch:
		return []string{
			aclsResource, databaseBranch, model.SettingsResource,
			model.LoginMethodsCollection, model.LDAPServersCollection,
		}
	case databaseBranch:
		return []string{model.GroupsCollection, model.UsersCollection}
	}
	return nil
}

// isBranch tells a branch from a collection. The API lists both alike, but only a branch holds lists.
func (n *treeNode) isBranch() bool {
	return knownParts(n.path) != nil || slices.ContainsFunc(n.children, func(c *treeNode) bool { return c.isList })
}

// isThere reports whether the appliance has listed or sent the node, which may be nil.
func (n *treeNode) isThere() bool { return n != nil && (!n.guessed || n.isList || n.document.Exists()) }

// child returns nil if the node has no child at that path.
func (n *treeNode) child(path string) *treeNode {
	for _, child := range n.children {
		if child.path == path {
			return child
		}
	}
	return nil
}

// take fills the node from a reply, and its children as far as the reply has their bodies.
func (n *treeNode) take(reply sps.Node) (err error) {
	if reply.Body != nil {
		n.body = reply.Body
		n.document, err = model.ParseDocument(n.path, reply.Body)
		return err
	}
	if reply.Items == nil {
		return fmt.Errorf("%w: %s has neither a body nor items", sps.ErrNotSPS, model.Printable(n.path))
	}
	n.isList = true
	if n.parent != nil && n.parent.shallow {
		return nil
	}
	for _, item := range reply.Items {
		if item.Key == "" || strings.Contains(item.Key, "/") || strings.Count(n.path, "/") >= maxTreeDepth {
			return fmt.Errorf("%w: the key %q cannot follow %s", sps.ErrNotSPS, item.Key, model.Printable(n.path))
		}
		child := &treeNode{path: n.path + "/" + item.Key, parent: n}
		n.children = append(n.children, child)
		if item.Body == nil {
			continue
		}
		if err := child.take(item); err != nil {
			return err
		}
	}
	return nil
}

func (a *Appliance) readNode(ctx context.Context, n *treeNode) error {
	reply, err := a.client.Get(ctx, n.path)
	switch {
	case errors.Is(err, sps.ErrForbidden):
		n.refusal = err
		for _, part := range knownParts(n.path) {
			n.children = append(n.children, &treeNode{path: part, parent: n, guessed: true})
		}
		return nil
	case errors.Is(err, sps.ErrNotFound) && n.guessed:
		return nil
	case err != nil:
		return err
	}
	return n.take(reply)
}

// readTree reads nodes and all that is below them, a level at a time. Other reads go beside the first level.
func (a *Appliance) readTree(ctx context.Context, level []*treeNode, others ...func(context.Context) error) error {
	for len(level) > 0 {
		if err := a.readLevel(ctx, level, others); err != nil {
			return err
		}
		var below []*treeNode
		for _, n := range level {
			below = append(below, n.children...)
		}
		level = slices.DeleteFunc(below, func(n *treeNode) bool { return n.document.Exists() })
		others = nil
	}
	return nil
}

func (a *Appliance) readLevel(ctx context.Context, level []*treeNode, reads []func(context.Context) error) error {
	counts := map[*treeNode]*readCount{}
	for _, n := range level {
		count := counts[n.parent]
		if count == nil {
			count = a.countReadsUnder(n.parent)
			counts[n.parent] = count
			defer count.end()
		}
		count.total++
		reads = append(reads, func(ctx context.Context) error {
			defer count.advance()
			return a.readNode(ctx, n)
		})
	}
	return sideBySide(ctx, reads)
}

// sideBySide runs reads in order, a few at a time, until one fails. A panic in one is raised again here,
// as the caller may have a terminal to restore.
func sideBySide(ctx context.Context, reads []func(context.Context) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var (
		working  sync.WaitGroup
		next     atomic.Int64
		failed   atomic.Pointer[error]
		panicked atomic.Pointer[string]
	)
	for range readsAtOnce {
		working.Go(func() {
			defer func() {
				value := recover()
				if value != nil {
					panicked.CompareAndSwap(nil, new(fmt.Sprintf("%v\n%s", value, debug.Stack())))
					stop()
				}
			}()
			for i := next.Add(1) - 1; i < int64(len(reads)) && failed.Load() == nil; i = next.Add(1) - 1 {
				if err := reads[i](ctx); err != nil {
					failed.CompareAndSwap(nil, &err)
					stop()
				}
			}
		})
	}
	working.Wait()
	if panicked.Load() != nil {
		panic(*panicked.Load())
	}
	if failed.Load() != nil {
		return *failed.Load()
	}
	return nil
}

// readCount reports how many of a list's children have been read.
type readCount struct {
	mu          sync.Mutex
	done, total int
	progress    func(done, total int) // nil if nobody is told
	end         func()
}

func (a *Appliance) countReadsUnder(parent *treeNode) *readCount {
	if parent == nil {
		return &readCount{end: func() {}}
	}
	progress, end := a.reportOn(parent.path)
	return &readCount{progress: progress, end: end}
}

func (c *readCount) advance() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.done++
	if c.progress != nil {
		c.progress(c.done, c.total)
	}
}
