package sps

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
)

const transactionPath = "/api/transaction"

// TransactionState describes the transaction of this login session.
type TransactionState struct {
	Open bool
	// MessageRequired is reported by later firmware only, so false is no promise.
	MessageRequired bool
}

// Change is one staged difference from the committed configuration.
type Change struct {
	// Type is "create", "delete", "reorder" or "replace".
	Type     string          `json:"type"`
	Path     string          `json:"path"`
	OldValue json.RawMessage `json:"old_value,omitempty"`
	NewValue json.RawMessage `json:"new_value,omitempty"`
}

// Begin opens a transaction, which locks other administrators out of the
// configuration until Commit or Rollback. It fails with [ErrLocked] if someone
// else holds the lock. After [ErrNoReply] the lock may be ours: roll back.
func (c *Client) Begin(ctx context.Context) error {
	return c.call(ctx, request{method: http.MethodPost, path: transactionPath}, nil)
}

// Commit applies the open transaction, with a message unless that is empty.
// After [ErrNoReply] the outcome is unknown: roll back, then read to find out.
func (c *Client) Commit(ctx context.Context, message string) error {
	body := encode(struct {
		Status  string `json:"status"`
		Message string `json:"message,omitempty"`
	}{"commit", message})
	return c.call(ctx, request{method: http.MethodPut, path: transactionPath, body: body}, nil)
}

// Rollback discards the open transaction and releases the lock. Give it a
// context that outlives the work that failed. It is safe to call again.
func (c *Client) Rollback(ctx context.Context) error {
	return c.call(ctx, request{method: http.MethodDelete, path: transactionPath}, nil)
}

// Transaction reads the state of this login session's transaction.
func (c *Client) Transaction(ctx context.Context) (TransactionState, error) {
	req := request{method: http.MethodGet, path: transactionPath}
	// The state is under "transaction" up to firmware 6.9, and under "body" later.
	var result struct {
		Transaction, Body struct {
			Status        string
			CommitMessage string `json:"commit_message"`
		}
	}
	if err := c.call(ctx, req, &result); err != nil {
		return TransactionState{}, err
	}
	status := cmp.Or(result.Body.Status, result.Transaction.Status)
	if status != "open" && status != "closed" {
		return TransactionState{}, req.unusable(ErrNotSPS, "the transaction is neither open nor closed")
	}
	return TransactionState{Open: status == "open", MessageRequired: result.Body.CommitMessage == "required"}, nil
}

// Changes lists what the open transaction has staged.
func (c *Client) Changes(ctx context.Context) ([]Change, error) {
	req := request{method: http.MethodGet, path: transactionPath + "/changes"}
	var result struct{ Changes []Change }
	if err := c.call(ctx, req, &result); err != nil {
		return nil, err
	}
	return result.Changes, nil
}
