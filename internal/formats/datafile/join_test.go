package datafile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/formats/graphfile"
)

func joinFiles(t *testing.T, graph, table string) ([][2]int, int, error) {
	t.Helper()
	g, err := graphfile.ReadNeighbours("g", strings.NewReader(graph), "")
	if err != nil {
		t.Fatal(err)
	}
	rows, err := ReadTable("t", strings.NewReader(table), Request{})
	if err != nil {
		t.Fatal(err)
	}
	return Join("g", g, rows)
}

func TestJoin(t *testing.T) {
	const notANode = " is not a node of g; correct the id or the choice of id column, or add the node to the graph"
	for _, test := range []struct{ name, graph, ids, want string }{
		{"by id", "c b\na c\nd\n", "d b c a", "[[1 2] [2 3]] 0"},
		{"table from 1", "0 1\n1 2\n", "2 3 1", "[[0 1] [0 2]] 1"},
		{"table from 0", "1 2\n2 3\n", "1 2 0", "[[0 1] [0 2]] -1"},
		{"both from 0", "0 1\n1 2\n", "0 1 2", "[[0 1] [1 2]] 0"},
		{"FIPS", "01001 01003\n01003 37009\n", "1003.0 37009.0 1001", "[[0 1] [0 2]] 0"},
		{"zeros that matter", "01 1\n1 2\n", "1 2 01", "[[0 1] [0 2]] 0"},
		{"zeros in doubt", "01 001\n", "1 001", `t:2: id "1"` + notANode},
		{"unknown id", "a b\n", "a b c", `t:4: id "c"` + notANode},
		{"no other shift", "1 2\n2 3\n", "2 3 4", `t:4: id "4"` + notANode},
		{"a row too many", "0 1\n", "0 1 2", `t:4: id "2"` + notANode},
		{"no row", "3\n1 2 2 3\n2 1 1\n3 1 1\n", "1 2",
			`g:4: node "3" has no row in t; add a row with id "3" and NA for what was not observed`},
		{"no row, shifted", "0 1\n1 2\n", "1 3",
			`g:1: node "1" has no row in t; add a row with id "2" and NA for what was not observed`},
	} {
		edges, shift, err := joinFiles(t, test.graph, "id\n"+strings.ReplaceAll(test.ids, " ", "\n"))
		got := fmt.Sprint(edges, shift)
		if err != nil {
			got = err.Error()
		}
		if got != test.want {
			t.Errorf("%s:\ngot  %s\nwant %s", test.name, got, test.want)
		}
	}
}

func TestGermanyInThreeForms(t *testing.T) {
	forms := map[string]bool{}
	for name, want := range map[string]int{"germany.graph": 0, "germany-0based.graph": 1, "germany.adjacency": 1} {
		edges, shift, err := joinFiles(t, published(t, "germany/"+name), published(t, "germany/oral.csv"))
		if err != nil || shift != want || len(edges) != 1416 || edges[0] != [2]int{0, 11} {
			t.Fatalf("%s: %d edges, shift %d, error %v", name, len(edges), shift, err)
		}
		forms[fmt.Sprint(edges)] = true
	}
	if len(forms) != 1 {
		t.Errorf("the three forms give %d lists of edges", len(forms))
	}
}

func TestPublishedMaps(t *testing.T) {
	for graph, table := range map[string]string{
		"ncsids/ncCR85.gal":       "ncsids/sids.csv",
		"ncsids/ncCC89.gal":       "ncsids/sids.csv",
		"scotland/scotland.graph": "scotland/lip.csv",
		"columbus/columbus.gal":   "columbus/columbus.csv",
	} {
		if _, shift, err := joinFiles(t, published(t, graph), published(t, table)); err != nil || shift != 0 {
			t.Errorf("%s: shift %d, error %v", graph, shift, err)
		}
	}
}
