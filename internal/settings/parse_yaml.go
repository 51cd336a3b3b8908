package settings

import (
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v4"
	"go.yaml.in/yaml/v4/plugin/loaderlimits"

	"github.com/spsauth/spsauth/model"
)

const quoteFix = "Put the value in quotes; give a secret as {env: NAME} or {file: PATH}."

type yamlParser struct {
	budget
	growth []int // how far each line was moved to the right before parsing
}

func parseYAML(text string, growth []int, limit limits) (*node, *syntaxError) {
	p := &yamlParser{budget: budget{limit: limit}, growth: growth}
	depth := loaderlimits.New(loaderlimits.DepthValue(maxDepth))
	loader, err := yaml.NewLoader(strings.NewReader(text), yaml.WithPlugin(depth))
	var root *node
	for err == nil {
		var document yaml.Node
		if err = loader.Load(&document); err != nil || len(document.Content) == 0 {
			continue
		}
		n, failure := p.convert(document.Content[0], nil, 0)
		switch {
		case failure != nil:
			return nil, failure
		case n.null() && n.text == "":
		case root != nil:
			return nil, newSyntaxError(n.position, "A second document starts here.", "Keep one document in a file.")
		default:
			root = n
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, p.explain(err, text)
	}
	if root == nil {
		return nil, newSyntaxError(position{1, 1}, "The file is empty.", "Start from the output of spsauth get.")
	}
	return root, nil
}

func (p *yamlParser) position(line, column int) position {
	if line > 0 && line <= len(p.growth) {
		column -= p.growth[line-1]
	}
	return position{max(line, 1), max(column, 1)}
}

// explain has its own words for every error, because some of the library's repeat the file's text.
func (p *yamlParser) explain(err error, text string) *syntaxError {
	failure, ok := errors.AsType[*yaml.LoadError](err)
	if !ok {
		failure = &yaml.LoadError{}
	}
	at := p.position(failure.Mark.Line, failure.Mark.Column)
	opened := p.position(failure.ContextMark.Line, failure.ContextMark.Column)
	says := func(phrase string) bool { return strings.Contains(failure.Message, phrase) }
	switch {
	case failure.Stage == yaml.ReaderStage:
		isControl := func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }
		before := text[:max(0, strings.IndexFunc(text, isControl))]
		line := before[strings.LastIndexByte(before, '\n')+1:]
		at = p.position(strings.Count(before, "\n")+1, len([]rune(line))+1)
		return newSyntaxError(at, "The file holds a control character.", "Remove it.")
	case says("unknown anchor"):
		return newSyntaxError(at, "A value that starts with * is an alias, and this one has no anchor.", quoteFix)
	case says("incompatible YAML"), says("%YAML"):
		return newSyntaxError(at, "This %YAML line is repeated, or names a version that is not 1.x.", "Remove it.")
	case says("depth"):
		return tooDeep(at)
	case says("document start"):
		return newSyntaxError(at,
			"More follows the end of the document.",
			"Keep one document in a file, and check its brackets and indentation.")
	case says("escape"), says("hexdecimal"), says("hexadecimal"):
		return newSyntaxError(at,
			"A backslash in double quotes starts an escape, and this is none.", "Write the backslash twice.")
	case strings.Contains(failure.ContextMsg, "quoted scalar"):
		return newSyntaxError(opened, "The quote that opens here is never closed.", "Close it.")
	case says("expected ':'"):
		return newSyntaxError(opened, "This line has no key.", "Write key: value, with a space after the colon.")
	case says("expected ','"):
		return newSyntaxError(at,
			"A comma or closing bracket is missing before this point.",
			"Add it, and check that the file is complete.")
	case says("mapping values"):
		return newSyntaxError(at,
			"A colon is out of place here.",
			"Check the indentation and the space after each key's colon, and quote text that holds a colon.")
	case says("cannot start any token"), says("tag"), says("alphabetic or numeric"):
		return newSyntaxError(at, "A value cannot start like this.", quoteFix)
	}
	return newSyntaxError(at,
		"This is neither YAML nor JSON here.",
		"Check the indentation, quotes and brackets, and that the file is complete.")
}

func (p *yamlParser) convert(source *yaml.Node, parent *node, depth int) (*node, *syntaxError) {
	n := &node{position: p.position(source.Line, source.Column), kind: model.KindText}
	if source.Kind == yaml.AliasNode {
		source = source.Alias
	}
	tagged := source.Style&yaml.TaggedStyle != 0
	switch {
	case tagged && !strings.HasPrefix(source.ShortTag(), "!!"):
		return nil, newSyntaxError(n.position,
			"A value that starts with ! is a tag, which has no meaning here.", quoteFix)
	case source.Kind == yaml.MappingNode:
		n.kind = model.KindObject
	case source.Kind == yaml.SequenceNode:
		n.kind = model.KindList
	default:
		n.text = source.Value
		n.quoted = source.Style&^(yaml.TaggedStyle|yaml.FlowStyle) != 0 || tagged && source.ShortTag() == "!!str"
	}
	if err := p.spend(n, parent, depth); err != nil {
		return nil, err
	}
	for i, child := range source.Content {
		item, err := p.convert(child, n, depth+1)
		switch {
		case err != nil:
			return nil, err
		case n.kind == model.KindList || i%2 == 1:
			n.items = append(n.items, item)
		case item.scalar():
			n.keys = append(n.keys, item)
		default:
			return nil, newSyntaxError(item.position,
				"A key must be text; this may be a template's {{ }} that was never filled in.",
				"Write the value itself.")
		}
	}
	return n, mergeInto(n)
}

// mergeInto replaces YAML's << key by the members that it brings and the object lacks.
func mergeInto(n *node) *syntaxError {
	i := slices.IndexFunc(n.keys, func(key *node) bool { return key.text == "<<" && !key.quoted })
	if i < 0 {
		return nil
	}
	sources := []*node{n.items[i]}
	if n.items[i].kind == model.KindList {
		sources = n.items[i].items
	}
	n.keys, n.items = slices.Delete(n.keys, i, i+1), slices.Delete(n.items, i, i+1)
	has := map[string]bool{}
	for _, key := range n.keys {
		has[key.text] = true
	}
	for _, source := range sources {
		if source.kind != model.KindObject || len(n.keys)+len(source.keys) > maxKeys {
			return newSyntaxError(source.position,
				"This cannot be merged with <<.",
				"Give the alias of an object, or write its keys out.")
		}
		for j, key := range source.keys {
			if !has[key.text] {
				has[key.text] = true
				n.keys = append(n.keys, key)
				n.items = append(n.items, source.items[j])
			}
		}
	}
	return nil
}
