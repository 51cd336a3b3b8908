package appliance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

var errCollection = errors.New("is a collection, not a document")

// Read returns a resource's live document.
func (a *Appliance) Read(ctx context.Context, resource string) (model.Value, error) {
	node, err := a.readLive(ctx, resource)
	if err != nil {
		return model.Value{}, err
	}
	if node.Body == nil {
		return model.Value{}, fmt.Errorf(
			"%q %w; add the key of one of its objects, which the get command lists", resource, errCollection)
	}
	return model.ParseDocument(resource, node.Body)
}

// readLive first ends a transaction that is left over, which would show its own staged values.
func (a *Appliance) readLive(ctx context.Context, resource string) (sps.Node, error) {
	if err := a.finishRollback(ctx); err != nil {
		return sps.Node{}, err
	}
	return a.client.Get(ctx, resource)
}

// readIfThere is Read, with an absent document for a resource that does not exist.
func (a *Appliance) readIfThere(ctx context.Context, resource string) (model.Value, error) {
	doc, err := a.Read(ctx, resource)
	if errors.Is(err, sps.ErrNotFound) {
		return model.Value{}, nil
	}
	return doc, err
}

// Item is one object of a collection. Its document is absent if it is a collection itself.
type Item struct {
	Resource, Key string
	Document      model.Value
}

// ReadingReport is told how many of a collection's objects have been read. Its last call has done equal
// to total, even if the reading failed.
type ReadingReport func(collection string, done, total int)

// ReportReading sets who is told of the listings that have no progress of their own. A listing waits
// for report, so set it to nil before a commit.
func (a *Appliance) ReportReading(report ReadingReport) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.reading = report
}

func (a *Appliance) reportOn(collection string) (progress func(done, total int), end func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	report := a.reading
	if report == nil {
		return nil, func() {}
	}
	size := 0
	progress = func(done, total int) {
		size = total
		if done < total {
			report(collection, done, total)
		}
	}
	return progress, func() { report(collection, size, size) }
}

// List returns a collection's objects, a few at a time where each needs a request. progress may be nil.
func (a *Appliance) List(ctx context.Context, collection string, progress func(done, total int)) ([]Item, error) {
	listing, err := a.readLive(ctx, collection)
	if err != nil {
		return nil, err
	}
	return a.listFrom(ctx, collection, listing, progress)
}

func (a *Appliance) listFrom(
	ctx context.Context, collection string, listing sps.Node, progress func(done, total int),
) ([]Item, error) {
	if progress == nil {
		var end func()
		progress, end = a.reportOn(collection)
		defer end()
	}
	nodes, err := a.client.ListFrom(ctx, collection, listing, progress)
	if err != nil {
		return nil, err
	}
	items := make([]Item, len(nodes))
	for i, node := range nodes {
		items[i] = Item{Resource: path.Join(collection, node.Key), Key: node.Key}
		if node.Body != nil {
			if items[i].Document, err = model.ParseDocument(items[i].Resource, node.Body); err != nil {
				return nil, err
			}
		}
	}
	return items, nil
}

// Browse returns a resource's document or, if it is a collection, its objects.
func (a *Appliance) Browse(ctx context.Context, resource string) (model.Value, []Item, error) {
	node, err := a.readLive(ctx, resource)
	if err != nil {
		return model.Value{}, nil, err
	}
	if node.Body != nil {
		doc, err := model.ParseDocument(resource, node.Body)
		return doc, nil, err
	}
	items, err := a.listFrom(ctx, resource, node, nil)
	return model.Value{}, items, err
}

// Choices lists a collection's objects by name, for a pick-list.
func (a *Appliance) Choices(ctx context.Context, collection string) ([]model.Choice, error) {
	items, err := a.List(ctx, collection, nil)
	if err != nil {
		return nil, err
	}
	return choicesOf(collection, items), nil
}

func choicesOf(collection string, items []Item) []model.Choice {
	choices := make([]model.Choice, len(items))
	for i, item := range items {
		choices[i] = model.Choice{
			Value: model.Reference(collection, item.Key),
			Label: model.Printable(cmp.Or(item.Document.Name(), item.Key)),
		}
	}
	return choices
}

// ReadAgain returns the current documents of the resources that a draft has read, absent for those that are gone.
func (a *Appliance) ReadAgain(ctx context.Context, draft model.Draft) (map[string]model.Value, error) {
	if err := a.IdentifyIfOwed(ctx); err != nil {
		return nil, err
	}
	live := map[string]model.Value{}
	for _, collection := range draft.Collections() {
		items, err := a.List(ctx, collection, nil)
		if err != nil {
			return nil, err
		}
		for _, item := range items {
			live[item.Resource] = item.Document
		}
	}
	unlisted := slices.DeleteFunc(draft.Resources(), func(resource string) bool {
		_, listed := live[resource]
		return listed || !draft.Live(resource).Exists()
	})
	others, err := a.readEach(ctx, unlisted)
	if err != nil {
		return nil, err
	}
	maps.Copy(live, others)
	return live, nil
}

// nameReferences returns the draft with the objects that its changes refer to offered by name, so
// that a review shows names in place of keys. A collection that cannot be listed keeps its keys.
func (a *Appliance) nameReferences(ctx context.Context, draft model.Draft) model.Draft {
	listed := map[string]bool{}
	for _, collection := range draft.Collections() {
		listed[collection] = true
	}
	seen := map[string]bool{} // Each member who joins a group is a change at the path of the whole list.
	for _, change := range draft.Changes() {
		place := change.Resource + ":" + change.Path.String()
		if seen[place] {
			continue
		}
		seen[place] = true
		for _, doc := range []model.Value{draft.Live(change.Resource), draft.Document(change.Resource)} {
			for _, v := range doc.Get(change.Path...).Leaves() {
				if v.Kind() != model.KindReference || v.Stored() || listed[v.Collection()] {
					continue
				}
				listed[v.Collection()] = true
				draft, _ = a.Offering(ctx, draft, v.Collection())
			}
		}
	}
	return draft
}

// Offering returns the draft with a collection's objects offered by name, or as it was with the error.
func (a *Appliance) Offering(ctx context.Context, draft model.Draft, collection string) (model.Draft, error) {
	choices, err := a.Choices(ctx, collection)
	if err != nil {
		return draft, err
	}
	return draft.Offer(collection, choices), nil
}

// Open identifies the appliance, and returns a draft of its login settings.
func (a *Appliance) Open(ctx context.Context) (model.Draft, error) {
	if err := a.Identify(ctx); err != nil {
		return model.Draft{}, err
	}
	return a.ReadSettings(ctx)
}

// ReadSettings returns a draft of the login settings.
func (a *Appliance) ReadSettings(ctx context.Context) (model.Draft, error) {
	live, err := a.Read(ctx, model.SettingsResource)
	return model.Draft{}.Track(model.SettingsResource, live), err
}
