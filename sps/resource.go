package sps

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

const configurationPath = "/api/configuration"

// Node is a resource or a collection in the configuration tree.
type Node struct {
	// Key is opaque. One that arrives as a number keeps its digits.
	Key string
	// Body is exactly as the appliance sent it, or nil if it sent none.
	Body json.RawMessage
	// Items is not nil for a collection. Older firmware leaves their bodies out.
	Items []Node
}

type wireNode struct {
	Key   literal
	Body  json.RawMessage
	Items []wireNode
}

func (w wireNode) node() Node {
	node := Node{Key: string(w.Key), Body: w.Body}
	if w.Items != nil {
		node.Items = make([]Node, len(w.Items))
		for i, item := range w.Items {
			node.Items[i] = item.node()
		}
	}
	return node
}

// Get reads the node at path. Here and in the other methods a path is
// unescaped and below /api/configuration, such as "aaa/settings".
func (c *Client) Get(ctx context.Context, path string) (Node, error) {
	location, err := locate(path)
	if err != nil {
		return Node{}, err
	}
	return c.get(ctx, location)
}

func (c *Client) get(ctx context.Context, location string) (Node, error) {
	req := request{method: http.MethodGet, path: location}
	var result wireNode
	if err := c.call(ctx, req, &result); err != nil {
		return Node{}, err
	}
	if result.Key == "" && result.Body == nil && result.Items == nil {
		return Node{}, req.unusable(ErrNotSPS, "the reply has no key, body or items")
	}
	return result.node(), nil
}

// List returns the items of the collection at path, in order and with their
// bodies. Those that the firmware left out are read four at a time. Progress,
// unless nil, is told how many items are complete: once after the listing and
// again after each read, never concurrently.
func (c *Client) List(ctx context.Context, path string, progress func(done, total int)) ([]Node, error) {
	collection, err := c.Get(ctx, path)
	if err != nil {
		return nil, err
	}
	return c.ListFrom(ctx, path, collection, progress)
}

// ListFrom is [Client.List] for a collection that [Client.Get] has already read from path.
func (c *Client) ListFrom(
	ctx context.Context, path string, collection Node, progress func(done, total int),
) ([]Node, error) {
	location, err := locate(path)
	if err != nil {
		return nil, err
	}
	items := slices.Clone(collection.Items)
	if items == nil {
		return nil, fmt.Errorf("%s is a single resource, not a collection", location)
	}
	var missing []*Node
	for i := range items {
		if items[i].Body == nil {
			missing = append(missing, &items[i])
		}
	}
	var mu sync.Mutex
	done := 0
	advance := func(count int) {
		mu.Lock()
		defer mu.Unlock()
		done += count
		if progress != nil {
			progress(done, len(items))
		}
	}
	advance(len(items) - len(missing))

	// A panic, perhaps in progress, is raised again here: the caller may have a terminal to restore.
	var panicked atomic.Pointer[error]
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(maxConnections)
	for _, item := range missing {
		group.Go(func() error {
			defer keepPanic(&panicked)
			if err := c.fill(ctx, location, item); err != nil {
				return err
			}
			advance(1)
			return nil
		})
	}
	err = group.Wait()
	if panicked.Load() != nil {
		panic(*panicked.Load())
	}
	if err != nil {
		return nil, err
	}
	return items, nil
}

// keepPanic, when deferred, stops a panic and stores it with its stack, unless one is stored already.
func keepPanic(first *atomic.Pointer[error]) {
	value := recover()
	if value == nil {
		return
	}
	cause, ok := value.(error)
	if !ok {
		cause = fmt.Errorf("%v", value)
	}
	err := fmt.Errorf("panic: %w\n%s", cause, debug.Stack())
	first.CompareAndSwap(nil, &err)
}

// fill finds an item by its key and not by its href, which could lead anywhere.
func (c *Client) fill(ctx context.Context, collection string, item *Node) error {
	location, err := descend(collection, item.Key)
	if err != nil {
		return err
	}
	node, err := c.get(ctx, location)
	item.Body, item.Items = node.Body, node.Items
	return err
}

// Put replaces the whole body of the resource at path, in the open transaction.
func (c *Client) Put(ctx context.Context, path string, body json.RawMessage) error {
	req, err := newWrite(http.MethodPut, path, body)
	if err != nil {
		return err
	}
	return c.call(ctx, req, nil)
}

// Create adds a resource to a collection, in the open transaction, and returns
// its key.
func (c *Client) Create(ctx context.Context, collection string, body json.RawMessage) (key string, err error) {
	return c.create(ctx, collection, body, nil)
}

func (c *Client) create(ctx context.Context, collection string, body json.RawMessage, carried secrets) (string, error) {
	req, err := newWrite(http.MethodPost, collection, body)
	if err != nil {
		return "", err
	}
	req.secrets = carried
	var result wireNode
	if err := c.call(ctx, req, &result); err != nil {
		return "", err
	}
	if result.Key == "" {
		return "", req.unusable(ErrNotSPS, "the reply has no key")
	}
	return string(result.Key), nil
}

// Delete removes the resource at path, in the open transaction. The appliance
// refuses while anything refers to it.
func (c *Client) Delete(ctx context.Context, path string) error {
	req, err := newWrite(http.MethodDelete, path, nil)
	if err != nil {
		return err
	}
	return c.call(ctx, req, nil)
}

func newWrite(method, path string, body json.RawMessage) (request, error) {
	location, err := locate(path)
	switch {
	case err != nil:
		return request{}, err
	case location == configurationPath:
		return request{}, errors.New("the path is empty: name a resource such as aaa/settings")
	case method != http.MethodDelete && !json.Valid(body):
		return request{}, fmt.Errorf("%s %s: the body is not valid JSON, so it was not sent", method, location)
	}
	return request{method: method, path: location, body: body}, nil
}

// locate returns the escaped URL path of a node. The path may start with
// /api/configuration, as the appliance's own paths do.
func locate(path string) (string, error) {
	path = strings.TrimPrefix("/"+strings.Trim(path, "/")+"/", configurationPath+"/")
	path = strings.Trim(path, "/")
	if path == "" {
		return configurationPath, nil
	}
	return descend(configurationPath, strings.Split(path, "/")...)
}

func descend(location string, segments ...string) (string, error) {
	for _, segment := range segments {
		// Some servers decode a key's escaped slashes before they resolve dots.
		if segment == "" || segment == "." || slices.Contains(strings.Split(segment, "/"), "..") {
			return "", fmt.Errorf("%q cannot follow %s in a path: name a resource directly, as in aaa/settings",
				segment, location)
		}
		location += "/" + url.PathEscape(segment)
	}
	return location, nil
}
