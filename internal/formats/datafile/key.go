package datafile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/graphfile"
	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// rowCounter matches the names that GIS programs and databases give to their own numbering of the rows.
var rowCounter = regexp.MustCompile(`(?i)^(objectid(_\d+)?|(ogc_)?fid_?|oid_?|gid|row_?(id|no|num|number)?)$`)

// A key is a column that may hold the ids of a graph's nodes.
type key struct {
	column int
	name   string
	ids    []string
	misses int      // cells so far that are no node's id
	edges  [][2]int // between rows, once the column is known to fit
}

// A keySearch follows the columns of a table for as long as they may hold the ids of a graph's nodes.
type keySearch struct {
	graph *graphfile.Graph
	nodes map[string]int
	keys  []*key
}

// newKeySearch follows every column but those of values. With no graph it follows none.
func newKeySearch(g *graphfile.Graph, header text.Row, values []int) *keySearch {
	s := &keySearch{graph: g}
	if g == nil {
		return s
	}
	s.nodes = positions(plainIDs(g.IDs, 0))
	for column, name := range header.Cells {
		if !slices.Contains(values, column) {
			s.keys = append(s.keys, &key{column: column, name: name})
		}
	}
	return s
}

func (s *keySearch) add(row text.Row) {
	s.keys = slices.DeleteFunc(s.keys, func(k *key) bool {
		id := idOf(row, k.column)
		k.ids = append(k.ids, id)
		if _, ok := s.nodes[plainID(id, 0)]; !ok {
			k.misses++
		}
		return id == "" || k.misses > s.graph.Unnamed+1 // one misses if the two files count from 0 and from 1
	})
}

// join reports whether a column has exactly the graph's nodes, and if so sets its edges.
func (s *keySearch) join(k *key) bool {
	if len(positions(k.ids)) < len(k.ids) {
		return false
	}
	var err error
	k.edges, _, err = Join("", s.graph, &Table{IDs: k.ids})
	return err == nil
}

// choose checks the usual column of ids against the others. It returns the ids to use, which are the usual ones
// unless the graph's header or the columns' names speak for others, and a note if there was a choice.
// Usual has no ids if the table alone gives none.
func (s *keySearch) choose(usual *key) (ids []string, note string, err error) {
	if len(s.keys) == 0 {
		return usual.ids, "", nil
	}
	fits := usual.ids != nil && s.join(usual)
	rivals := slices.DeleteFunc(s.keys, func(k *key) bool {
		return slices.Equal(k.ids, usual.ids) || !s.join(k) || fits && slices.Equal(k.edges, usual.edges)
	})
	named := func(name string) int {
		return slices.IndexFunc(rivals, func(k *key) bool { return name != "" && strings.EqualFold(k.name, name) })
	}
	if len(rivals) == 0 || fits && s.graph.Key != "" && strings.EqualFold(usual.name, s.graph.Key) {
		return usual.ids, "", nil
	}
	if i := named(s.graph.Key); i >= 0 {
		return rivals[i].ids, joinedOn(rivals[i], "which the graph's header names"), nil
	}
	if usual.ids == nil {
		return nil, "", nil
	}
	first, rival := text.Quote(usual.name), text.Quote(rivals[0].name)
	isCounter := rowCounter.MatchString(usual.name)
	switch i := named("id"); {
	case !fits && i >= 0 && (isCounter || !countsUp(rivals[i].ids)):
		return rivals[i].ids, joinedOn(rivals[i], "since "+first+" does not hold the graph's ids"), nil
	case !fits:
		return usual.ids, "", nil // for Join to say which id is wrong
	case isCounter && i >= 0 && len(rivals) == 1:
		return rivals[i].ids, joinedOn(rivals[i], "since "+first+", which fits too, is a name for row numbers; "+
			"name the id column with --id to choose"), nil
	case isCounter:
		return nil, "", fmt.Errorf("columns %s and %s both hold the graph's ids, and give different maps; "+
			"name the id column with --id", first, rival)
	}
	return usual.ids, joinedOn(usual, "but "+rival+" fits too, and gives another map; "+
		"name the id column with --id to choose"), nil
}

func joinedOn(k *key, why string) string {
	return fmt.Sprintf("the rows are joined to the graph by column %s, %s", text.Quote(k.name), why)
}
