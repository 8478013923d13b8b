package netfile

// This file reads what a BIF file holds besides its network: free text, evidence, and signs of its encoding.

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

var (
	// notFreeText matches a line that is part of a block, or has strayed from one.
	notFreeText = regexp.MustCompile(
		`(?i)[{}]|^;|^(network|variable)\b|^probability[\s\pZ]*(\(|/|$)|^(\(|table\b|default\b|type\b).*;`)
	observedProperty = regexp.MustCompile(`(?i)^property\s+"?observed\s+([^";]+?)\s*"?\s*;`)

	// foreignRun matches what the words of most other encodings come to in Windows-1252.
	foreignRun = regexp.MustCompile(`[^\x00-\x7f]{2}`)
)

// skipFreeText passes over the lines between two blocks that are part of neither.
func (in *input) skipFreeText() error {
	for {
		if err := in.skipBlanks(); err != nil {
			return err
		}
		line, _, _ := bytes.Cut(in.rest, []byte("/*"))
		line, _, _ = bytes.Cut(line, []byte("//"))
		if len(line) == 0 || notFreeText.Match(line) {
			return nil
		}
		in.rest = in.rest[len(line):]
	}
}

// noteObserved remembers the state that a property of JavaBayes gives as observed, if that is next.
func (in *input) noteObserved() {
	if match := observedProperty.FindSubmatch(in.rest); match != nil {
		in.observed = text.ID(string(match[1]))
	}
}

// warnOfEvidence tells how to use the evidence that the file holds.
func (b *bif) warnOfEvidence() {
	if len(b.evidence) == 0 || b.settings.OwnEvidence {
		return
	}
	warning := b.errorf(0, "the file marks variables as observed, but that evidence is not used; "+
		"to use it, give --observe with %s", List(b.evidence, ""))
	b.Warnings = append(b.Warnings, warning.Error())
}

// warnOfEncoding tells of a name that may be garbled.
func (b *bif) warnOfEncoding() {
	if !b.lines.AssumedWindows1252() {
		return
	}
	for v, variable := range b.Variables {
		names := append([]string{variable.Name}, variable.States...)
		if i := slices.IndexFunc(names, foreignRun.MatchString); i >= 0 {
			warning := b.errorf(b.declared[v], "the text is not UTF-8, so it was read as Windows-1252, "+
				"which gives the name %s; if that is garbled, give --encoding, such as gbk, shift_jis or windows-1251",
				text.Quote(names[i]))
			b.Warnings = append(b.Warnings, warning.Error())
			return
		}
	}
}

// interval matches the name that pandas and R give to a range of numbers, such as (0, 40].
var interval = regexp.MustCompile(`[(\[][^,()\[\]"\n]+,[^,()\[\]"\n]+[)\]]`)

// quoteIntervals keeps the commas of intervals from splitting a list that has no quotes.
func quoteIntervals(list string) string {
	if strings.Contains(list, `"`) {
		return list
	}
	return interval.ReplaceAllString(list, `"$0"`)
}
