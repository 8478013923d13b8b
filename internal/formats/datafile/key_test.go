package datafile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/formats/graphfile"
)

// checkTable looks for want in the table that a file gives, or in its error.
func checkTable(t *testing.T, file string, q Request, want string) {
	t.Helper()
	table, err := ReadTable("t", strings.NewReader(file), q)
	got := fmt.Sprint(err)
	if err == nil {
		got = fmt.Sprint(table.IDs, table.Notes, table.Names, table.Columns)
	}
	if !strings.Contains(got, want) {
		t.Errorf("%q:\ngot  %s\nwant %s", file, got, want)
	}
}

func TestChoiceOfIDs(t *testing.T) {
	const (
		shuffled = "\n1,3\n2,1\n3,4\n4,2\n"
		joined   = " [t: the rows are joined to the graph by column "
	)
	for _, test := range []struct{ key, file, want string }{
		{"WARD", "OBJECTID,ward" + shuffled, "[3 1 4 2]" + joined + `"ward", which the graph's header names`},
		{"WARD", "name,WARD\nc,3\na,1\nd,4\nb,2\n", "[3 1 4 2]" + joined},
		{"WARD", "WARD,rank" + shuffled, "[1 2 3 4] []"},
		{"", "OBJECTID,id" + shuffled, "[3 1 4 2]" + joined + `"id"`},
		{"", "FID,id\n0,3\n1,1\n2,4\n3,2\n", "[3 1 4 2]" + joined + `"id"`},
		{"", "FID,ward" + shuffled, `t:1: columns "FID" and "ward" both hold the graph's ids`},
		{"", "POLYID,NEIG" + shuffled, "[1 2 3 4]" + joined + `"POLYID", but "NEIG" fits too`},
		{"", "FID,id\n0,1\n1,2\n2,3\n3,4\n", "[0 1 2 3] []"},
		{"", "ward,id\n3,1\n1,2\n44,3\n2,4\n", "[3 1 44 2] []"},
	} {
		edges := []graphfile.Edge{{From: 0, To: 1}, {From: 1, To: 2}}
		g := &graphfile.Graph{IDs: []string{"1", "2", "3", "4"}, Edges: edges, Key: test.key}
		checkTable(t, test.file, Request{Graph: g}, test.want)
	}
}

func TestCategories(t *testing.T) {
	for cells, want := range map[string]string{
		"urban rural urban": "[k] [[1 0 1]]",
		"TRUE FALSE NA":     "[k] [[1 0 NaN]]",
		"c a b":             "[k_b k_c] [[0 0 1] [1 0 0]]",
		"x 1 2":             `t:3: column "k" has both the number "1" and the word "x"`,
		"1 x 2":             `t:3: k "x" is not a number`,
		"a A b":             `t:3: column "k" has both "a" and "A"`,
		"a a a":             `only the category "a"`,
	} {
		file := "id,k\n"
		for row, cell := range strings.Fields(cells) {
			file += fmt.Sprintf("%d,%s\n", row, cell)
		}
		checkTable(t, file, Request{Covariates: []string{"k"}}, want)
	}
}

func TestQuotedEmptyRowOfAGrid(t *testing.T) {
	for file, want := range map[string]string{
		"y\n1\n\"\"\n3\n4\n": "[1 NaN 3 4] <nil>",
		"\"\"\n1\n2\n3\n":    "[NaN 1 2 3] <nil>",
		"1\n2\n3\n4\n\"\"\n": "[1 2 3 4] <nil>",
		"1,2\n\"\"\n3,4\n":   "[1 2 3 4] <nil>",
	} {
		if got := fmt.Sprint(ReadGrid("t", strings.NewReader(file), 2, 2)); got != want {
			t.Errorf("%q: got %s, want %s", file, got, want)
		}
	}
}
