package appliance

import (
	"context"
	"errors"
	"fmt"

	"github.com/spsauth/spsauth/model"
	"github.com/spsauth/spsauth/sps"
)

// Read returns a resource's live document.
func (a *Appliance) Read(ctx context.Context, resource string) (model.Value, error) {
	node, err := a.client.Get(ctx, resource)
	if err != nil {
		return model.Value{}, err
	}
	if node.Body == nil {
		return model.Value{}, fmt.Errorf("%s is a collection, not a document; add the key of one of its objects", model.Printable(resource))
	}
	return model.ParseDocument(resource, node.Body)
}

// readIfThere is Read, with an absent document for a resource that does not exist.
func (a *Appliance) readIfThere(ctx context.Context, resource string) (model.Value, error) {
	doc, err := a.Read(ctx, resource)
	if errors.Is(err, sps.ErrNotFound) {
		return model.Value{}, nil
	}
	return doc, err
}

// Choices lists a collection's objects by name, for a pick-list.
func (a *Appliance) Choices(ctx context.Context, collection string) ([]model.Choice, error) {
	nodes, err := a.client.List(ctx, collection, nil)
	if err != nil {
		return nil, err
	}
	choices := make([]model.Choice, len(nodes))
	for i, node := range nodes {
		choices[i] = model.Choice{Value: model.Reference(collection, node.Key), Label: model.Printable(node.Key)}
		if doc, err := model.ParseDocument(collection+"/"+node.Key, node.Body); err == nil && doc.Get("name").Text() != "" {
			choices[i].Label = model.Printable(doc.Get("name").Text())
		}
	}
	return choices, nil
}

// ReadAgain returns today's documents of the resources that a draft has read, absent for those that are gone.
func (a *Appliance) ReadAgain(ctx context.Context, draft model.Draft) (map[string]model.Value, error) {
	live := map[string]model.Value{}
	for _, resource := range draft.Resources() {
		if !draft.Live(resource).Exists() {
			continue
		}
		doc, err := a.readIfThere(ctx, resource)
		if err != nil {
			return nil, err
		}
		live[resource] = doc
	}
	return live, nil
}
