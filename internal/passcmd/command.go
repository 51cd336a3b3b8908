// Package passcmd runs the command that prints a password, such as that of a password manager.
// No error repeats a command's arguments or its output, since either may be secret.
package passcmd

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/mattn/go-shellwords"

	"github.com/spsauth/spsauth/internal/userfile"
	"github.com/spsauth/spsauth/model"
)

// Command is a program with its arguments.
type Command struct {
	words []string

	// Environ is all of the program's environment.
	Environ []string
}

var assignment = regexp.MustCompile(`^\w+=`)

// Parse splits a line into words at spaces. Single or double quotes keep a word together. A backslash
// is an ordinary character on every system, so that Windows paths and CORP\name need no care.
func Parse(line string) (*Command, error) {
	// The parser takes a backslash for an escape, so it is shown a character that no argument can hold.
	const standIn = "\x00"
	if strings.Contains(line, standIn) {
		return nil, errors.New("the password command holds a NUL character; take it out")
	}
	parser := &shellwords.Parser{}
	parser.SetExcludeSeparators('(', ')', '`')
	words, err := parser.Parse(strings.ReplaceAll(line, `\`, standIn))
	switch {
	case err != nil:
		return nil, errors.New("the password command has a quote that is never closed; close it, " +
			"or put it inside quotes of the other kind")
	case parser.Position >= 0:
		return nil, errors.New("the password command has one of | & ; < >, but no shell runs it; " +
			"put that character in quotes, or name a shell: sh -c 'first | second'")
	case len(words) == 0 || words[0] == "":
		return nil, errors.New("the password command names no program; give one, as in 'pass show sps'")
	case assignment.MatchString(words[0]):
		return nil, errors.New("the password command starts by setting a variable, but no shell runs it; " +
			"put env in front: env NAME=value program")
	}
	for i, word := range words {
		words[i] = strings.ReplaceAll(word, standIn, `\`)
	}
	return &Command{words: words}, nil
}

// Program returns the first word, safe to print.
func (c *Command) Program() string { return model.Printable(c.words[0]) }

// Key is the same for two commands that have the same words.
func (c *Command) Key() string { return strings.Join(c.words, "\x00") }

// Portable returns a line that runs the same program in any folder. Arguments stay as they are,
// since only the program knows which of them are paths.
func Portable(line string) (string, error) {
	c, err := Parse(line)
	if err != nil {
		return "", err
	}
	program := c.words[0]
	if filepath.Base(program) == program || filepath.IsAbs(program) || userfile.FromHome(program) {
		return line, nil
	}
	if c.words[0], err = filepath.Abs(program); err != nil {
		return "", err
	}
	for i, word := range c.words {
		c.words[i] = quote(word)
	}
	return strings.Join(c.words, " "), nil
}

var plainWord = regexp.MustCompile(`^[\w./:\\=~@-]+$`)

// quote returns what [Parse] reads as that one word.
func quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return `"` + strings.ReplaceAll(word, `"`, `"'"'"`) + `"`
}

// arguments returns the words with the home folder in place of a leading ~/, as in the name of a file.
func (c *Command) arguments() []string {
	home, err := os.UserHomeDir()
	words := make([]string, len(c.words))
	for i, word := range c.words {
		if err == nil && userfile.FromHome(word) {
			word = home + word[1:]
		}
		words[i] = word
	}
	return words
}
