//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v4"
)

const tasksFolder = moduleRoot + "/docs/tasks"

type instructionKind int

const (
	typedCommand instructionKind = iota // a line of an sh block
	cronJob                             // a line of a crontab block, less its schedule
	wholeFile                           // a yaml block that starts with "# NAME"
	partOfFile                          // a yaml block that starts with "# NAME: change this, and keep the rest"
)

// instruction is one thing that a task's page tells its reader to run or to write.
type instruction struct {
	kind instructionKind
	file string
	text string
}

var (
	fencedBlock   = regexp.MustCompile("(?ms)^( *)```(\\w*)\n(.*?)^ *```$")
	inlineCommand = regexp.MustCompile("`spsauth\\s[^`]*`")
	cronLine      = regexp.MustCompile(`^(?:[\d*/,-]+ +){5}([^%]+)$`) // cron takes a % for the end of the command
	listingTitle  = regexp.MustCompile(`^# (\S+\.yaml)(: change this, and keep the rest)?\n`)
)

// readInstructions returns all of a page's instructions, in order. It fails on any that could not be followed.
func readInstructions(t *testing.T, page string) []instruction {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(tasksFolder, page))
	check(t, err)
	prose := fencedBlock.ReplaceAllString(string(content), "")
	if inlineCommand.MatchString(prose) {
		t.Fatalf("%s has %s outside an sh block, where it is not run", page, inlineCommand.FindString(prose))
	}
	if strings.Contains(prose, "```") || strings.Contains(prose, "~~~") {
		t.Fatalf("%s has a code block that could not be read", page)
	}
	var all []instruction
	for _, block := range fencedBlock.FindAllStringSubmatch(string(content), -1) {
		indent := regexp.MustCompile("(?m)^" + block[1])
		all = append(all, instructionsOf(t, block[2], indent.ReplaceAllString(block[3], ""))...)
	}
	return all
}

func instructionsOf(t *testing.T, language, text string) (all []instruction) {
	t.Helper()
	title := listingTitle.FindStringSubmatch(text)
	if language == "yaml" && title != nil {
		listing := instruction{kind: wholeFile, file: title[1], text: text}
		if title[2] != "" {
			listing.kind = partOfFile
		}
		return []instruction{listing}
	}
	for line := range strings.SplitSeq(strings.TrimSpace(text), "\n") {
		job := cronLine.FindStringSubmatch(line)
		switch {
		case language == "sh":
			all = append(all, instruction{kind: typedCommand, text: line})
		case language == "crontab" && job != nil:
			all = append(all, instruction{kind: cronJob, text: job[1]})
		default:
			t.Fatalf("this %q block is neither commands, cron jobs nor a named file:\n%s", language, text)
		}
	}
	return all
}

// withPart returns a YAML file as a reader leaves it who is told to change a part and keep the rest.
func withPart(t *testing.T, file, part string) string {
	t.Helper()
	var whole, changes yaml.Node
	check(t, yaml.Unmarshal([]byte(file), &whole))
	check(t, yaml.Unmarshal([]byte(part), &changes))
	mergeNode(whole.Content[0], changes.Content[0])
	merged, err := yaml.Marshal(&whole)
	check(t, err)
	return string(merged)
}

// mergeNode goes into objects by key and into lists by name. Anything else, and whatever is in braces, replaces.
func mergeNode(old, change *yaml.Node) {
	switch {
	case old.Kind != change.Kind || change.Style&yaml.FlowStyle != 0:
		*old = *change
	case change.Kind == yaml.MappingNode:
		for pair := range slices.Chunk(change.Content, 2) {
			value := valueAt(old, pair[0].Value)
			if value == nil {
				old.Content = append(old.Content, pair...)
			} else {
				mergeNode(value, pair[1])
			}
		}
	case change.Kind == yaml.SequenceNode && valueAt(change.Content[0], "name") != nil:
		for _, item := range change.Content {
			at := slices.IndexFunc(old.Content, func(other *yaml.Node) bool {
				return valueAt(other, "name").Value == valueAt(item, "name").Value
			})
			if at < 0 {
				old.Content = append(old.Content, item)
			} else {
				mergeNode(old.Content[at], item)
			}
		}
	default:
		*old = *change
	}
}

func valueAt(object *yaml.Node, key string) *yaml.Node {
	for pair := range slices.Chunk(object.Content, 2) {
		if pair[0].Value == key {
			return pair[1]
		}
	}
	return nil
}
