package graphfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

var (
	// dictEntry matches the first entry of a Python dict whose values are strings, flat tuples, flat lists or plain.
	dictEntry = regexp.MustCompile(`^['"]([^'"]*)['"]\s*:\s*` + // the key
		`('[^']*'|"[^"]*"|\([^()]*\)|\[[^\[\]]*\]|[^,{}]+?)\s*(?:,\s*|$)`)

	// numpyScalar matches a number as NumPy 2 prints it, such as np.float64(2.0).
	numpyScalar = regexp.MustCompile(`^(?:np|numpy)\.\w+\((.*)\)$`)
)

// dictWeight returns the weight in the dict that networkx's write_edgelist puts after an edge, or "" if it has none.
func dictWeight(cell string) (string, error) {
	var weight, otherNumber string
	entries, closed := strings.CutSuffix(cell[1:], "}")
	if !closed {
		return "", unreadableDict(cell)
	}
	entries = strings.TrimSpace(entries)
	for entries != "" {
		match := dictEntry.FindStringSubmatch(entries)
		if match == nil {
			return "", unreadableDict(cell)
		}
		entries = entries[len(match[0]):]
		key, value := match[1], match[2]
		if scalar := numpyScalar.FindStringSubmatch(value); scalar != nil && scalar[1] != "" {
			value = scalar[1]
		}
		isWeight := slices.ContainsFunc(weightNames, func(name string) bool { return strings.EqualFold(name, key) })
		switch {
		case isWeight && weight != "":
			return "", fmt.Errorf("%s has two entries that could be the weight; write the file with data=['weight']",
				text.Quote(cell))
		case isWeight:
			weight = value
		case text.IsNumber(value):
			otherNumber = key
		}
	}
	if weight == "" && otherNumber != "" {
		return "", fmt.Errorf("entry %s holds a number, which may be a weight; "+
			"name it weight, or write the file with data=False", text.Quote(otherNumber))
	}
	return weight, nil
}

func unreadableDict(cell string) error {
	return fmt.Errorf("cannot read the edge data %s; write it like {'weight': 2.0}, or as a plain number",
		text.Quote(cell))
}
