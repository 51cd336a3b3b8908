package settings

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/spsauth/spsauth/model"
)

// jsonParser adds positions to the tokens of valid JSON.
type jsonParser struct {
	budget
	text    string
	decoder *json.Decoder
	offset  int
	at      position // of offset
}

func (p *jsonParser) advance() {
	rest := p.text[p.decoder.InputOffset():]
	next := len(p.text) - len(strings.TrimLeft(rest, " \t\n,:"))
	passed := p.text[p.offset:next]
	i := strings.LastIndexByte(passed, '\n')
	if i >= 0 {
		p.at = position{p.at.line + strings.Count(passed, "\n"), 1}
		passed = passed[i+1:]
	}
	p.offset = next
	p.at.column += utf8.RuneCountInString(passed)
}

func (p *jsonParser) value(parent *node, depth int) (*node, *syntaxError) {
	p.advance()
	n := &node{position: p.at, kind: model.KindText, text: "null"}
	token, _ := p.decoder.Token() // the text is valid
	switch t := token.(type) {
	case string:
		n.text, n.quoted = t, true
	case bool, json.Number:
		n.text = fmt.Sprint(t)
	case json.Delim:
		n.kind, n.text = model.KindList, ""
		if t == '{' {
			n.kind = model.KindObject
		}
	}
	if err := p.spend(n, parent, depth); err != nil || n.scalar() {
		return n, err
	}
	for p.decoder.More() {
		item, err := p.value(n, depth+1)
		if err != nil {
			return nil, err
		}
		if n.kind == model.KindObject && len(n.keys) == len(n.items) {
			n.keys = append(n.keys, item)
		} else {
			n.items = append(n.items, item)
		}
	}
	_, _ = p.decoder.Token()
	return n, nil
}
