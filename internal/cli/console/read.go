package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"golang.org/x/term"
)

// ErrInputEnded means that standard input ended where an answer was due.
var ErrInputEnded = errors.New("the input ended before the answer")

// line is what one read came to.
type line struct {
	text string
	err  error
}

// ReadLine prompts for one line.
func (c *Console) ReadLine(ctx context.Context, prompt string) (string, error) {
	return c.read(ctx, prompt, false)
}

// read hides what is typed if it is secret. It returns when ctx ends, which is all that a signal does.
func (c *Console) read(ctx context.Context, prompt string, secret bool) (string, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clearProgress()
	if err := ctx.Err(); err != nil {
		return "", err
	}
	fd, terminal := descriptor(c.In)
	if secret && terminal {
		state, err := term.GetState(fd)
		if err != nil {
			return "", err
		}
		defer func() { _ = term.Restore(fd, state) }()
		// term.ReadPassword would turn echo off in the goroutine below, racing with the prompt and the restore.
		if err := hideTyping(fd); err != nil {
			return "", err
		}
	}
	if c.reading == nil {
		reading := make(chan line, 1)
		c.reading = reading
		go func() { reading <- readLine(c.In) }()
	}
	fmt.Fprint(c.Err, c.fit(c.Err, prompt))

	select {
	case typed := <-c.reading:
		c.reading = nil
		if secret || !terminal || typed.err != nil {
			fmt.Fprintln(c.Err) // No Enter was echoed.
		}
		if errors.Is(typed.err, io.EOF) {
			return "", ErrInputEnded
		}
		return typed.text, typed.err
	case <-ctx.Done():
		fmt.Fprintln(c.Err)
		return "", ctx.Err()
	}
}

// readLine takes a byte at a time, so that nothing meant for the next question is read ahead.
func readLine(r io.Reader) line {
	const longest = 1 << 16
	var text []byte
	next := make([]byte, 1)
	for len(text) < longest {
		if _, err := io.ReadFull(r, next); err != nil {
			return line{err: err}
		}
		if next[0] == '\n' {
			return line{text: strings.TrimSuffix(string(text), "\r")}
		}
		text = append(text, next[0])
	}
	return line{err: errors.New("the answer is longer than 64 KiB")}
}

func saysYes(typed string) bool {
	typed = strings.ToLower(strings.TrimSpace(typed))
	return typed == "y" || typed == "yes"
}

// pick takes an option's number, its name, or a beginning that only one name has.
func pick(options []string, typed string) (int, error) {
	n, err := strconv.Atoi(typed)
	if err == nil && n >= 1 && n <= len(options) {
		return n - 1, nil
	}
	var begun []int
	for i, option := range options {
		if strings.EqualFold(option, typed) {
			return i, nil
		}
		if strings.HasPrefix(strings.ToLower(option), strings.ToLower(typed)) {
			begun = append(begun, i)
		}
	}
	if len(begun) != 1 {
		return 0, fmt.Errorf("that is not one of the choices; type a number from 1 to %d", len(options))
	}
	return begun[0], nil
}

// numbered lists options as pick takes them.
func numbered(options []string) string {
	items := make([]string, len(options))
	for i, option := range options {
		items[i] = fmt.Sprintf("%d %s", i+1, option)
	}
	return " (" + strings.Join(items, ", ") + ")"
}
