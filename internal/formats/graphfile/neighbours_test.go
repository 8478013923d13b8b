package graphfile

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

// outline writes a graph as "ids | from-to ...", both sorted.
func outline(g *Graph) string {
	var edges []string
	for _, e := range g.Edges {
		a, b := g.IDs[e.From], g.IDs[e.To]
		edges = append(edges, min(a, b)+"-"+max(a, b))
	}
	slices.Sort(edges)
	return strings.Join(slices.Concat(slices.Sorted(slices.Values(g.IDs)), []string{"|"}, edges), " ")
}

const (
	pathAndIsland = "1 2 3 4 | 1-2 2-3"
	inlaFile      = "4\n1 1 2\n2 2 1 3\n3 1 2\n4 0\n"
	galRecords    = "1 1\n2\n4 0\n\n2 2\n1 3\n3 1\n2\n"
	edgeListHint  = ` (if the file is an edge list, put the header "from to" above it)`
)

var goodNeighbours = []struct{ name, format, file, want string }{
	{"INLA", "inla", inlaFile, pathAndIsland},
	{"INLA from 0", "inla", "3\n2 0\n1 1 0\n0 1 1\n", "0 1 2 | 0-1"},
	{"INLA wrapped", "inla", "4\n2 2 1\n3\n1\n1\n2\n3 1\n2\n4 0", pathAndIsland},
	{"wrapped after the count.graph", "inla", "4\n2 2\n1\n3\n1 1\n2\n3 1\n2\n4 0", pathAndIsland},
	{"INLA on one line", "inla", "4 1 1 2 2 2 1 3 3 1 2 4 0", pathAndIsland},
	{"INLA a number to a line", "inla", "2\n1\n1\n2\n2\n1\n1\n", "1 2 | 1-2"},
	{"INLA typed", "inla", "# map\r\n4\r\n1\t1\t2\r\n\r\n2\t2\t1 03 # two\r\n3 1 2.0\r\n4 0", pathAndIsland},
	{"INLA with an ordering", "inla", inlaFile + "3 1\n1 2\n4 3\n2 4\n", pathAndIsland},
	{"INLA misnamed.gal", "inla", inlaFile, pathAndIsland},
	{"INLA from a spreadsheet.csv", "inla", "4,,,\n1,1,2,\n2,2,1,3\n3,1,2,\n4,0,,\n", pathAndIsland},
	{"GAL", "gal", "4\n" + galRecords, pathAndIsland},
	{"GeoDa", "gal", "0 4 \"my map\" KEY\n" + galRecords, pathAndIsland},
	{"GAL with no empty line", "gal", "4\n4 0\n1 1\n2\n2 2\n1 3\n3 1\n2", pathAndIsland},
	{"GAL misnamed.graph", "gal", "2\n01001 1\n01003\n01003 1\n01001\n", "01001 01003 | 01001-01003"},
	{"GAL with names", "gal", "0 2 map NAME\nK\xf6ln 1\nBonn\nBonn 1\nK\xf6ln\n", "Bonn Köln | Bonn-Köln"},
	{"only islands", "gal", "2\n7 0\n9 0\n", "7 9 |"},
	{"pairs once", "edges", "1 2\n3 2\n4\n", pathAndIsland},
	{"pairs twice", "edges", "from,to,weight\n1,2,1\n2,1,1\n2,3,1\n3,2,1\n4\n", pathAndIsland},
	{"a stray reverse", "edges", "a b\nb c\nc d\nb a\n", "a b c d | a-b b-c c-d"},
	{"islands first", "edges", "4\n1\n1 2\n2 3\n", pathAndIsland},
	{"one island first.csv", "edges", "4\n1,2\n2,3\n", pathAndIsland},
	{"networkx", "edges", "0 1 {'weight': 1.0}\n", "0 1 | 0-1"},
}

func TestReadNeighbours(t *testing.T) {
	for _, test := range goodNeighbours {
		for _, format := range []string{"", test.format} {
			g, err := ReadNeighbours(test.name, iotest.OneByteReader(strings.NewReader(test.file)), format)
			if err != nil {
				t.Errorf("format %q: %v", format, err)
			} else if got := outline(g); got != test.want {
				t.Errorf("%s, format %q: got %s, want %s", test.name, format, got, test.want)
			}
		}
	}
}

var badNeighbours = []struct{ format, file, want string }{
	{"dot", inlaFile, `g: the graph format "dot" is unknown; use inla, gal, gwt, matrix or edges`},
	{"inla", "", `g: the file is empty; start it with the number of nodes`},
	{"", "9999999999\n1 2 2 3\n", `g:1: the number of nodes is "9999999999"; give a whole number from 1 to 4194304`},
	{"", "0 -3 map id\n", `g:1: the number of nodes is "-3"; give a whole number from 1 to 4194304`},
	{"", "3\n1 2 2 3\n2 1 1\n3 0\n",
		`g:2: the edge from "1" to "3" is one-way: the record of "3" on line 4 does not list "1"; ` +
			`list it at both ends, or at neither`},
	{"", "3\n1 2 2 9\n",
		`g:2: id "9" is unknown, since line 1 declares 3 nodes; ` +
			`number them from 0 to 2 or from 1 to 3, or correct that number`},
	{"", "3\n1 2 2 0\n2 1 1\n3 0\n", `g:2: node "1" lists "0", which has no record; correct the id, or add that node`},
	{"inla", "2\n0 1 2\n2 1 0\n",
		`g:3: the graph has both node 0 and node 2; number the nodes from 0 to 1, or from 1 to 2`},
	{"", "3\n1 2 2 3\n1 0\n", `g:3: node "1" already has a record on line 2; give each node one`},
	{"", "3\n1 2 1 3\n", `g:2: node "1" lists itself; delete that neighbour and lower the count`},
	{"", "3\n1 2 3 3\n", `g:2: node "1" lists "3" twice; delete one and lower the count`},
	{"", "3\n1 1 2 3\n", `g:2: node "1" has a neighbour count of 1 but lists 2; correct the count or the list`},
	{"", "3\n1 2 2\n2 2 1 3\n", `g:2: node "1" has a neighbour count of 2 but lists 1; correct the count or the list`},
	{"", "3\n1 -2 2 3\n",
		`g:2: node "1" has "-2" as its number of neighbours; give a whole number from 0 to 2, since line 1 declares 3 nodes`},
	{"", "3\n1 2 2 3\n2 1",
		`g:3: the file ends after 1 of the 3 records that line 1 declares; ` +
			`copy it again if it is cut off, or correct the counts`},
	{"", "3\n",
		`g:1: the file ends after 0 of the 3 records that line 1 declares; ` +
			`copy it again if it is cut off, or correct the counts`},
	{"inla", "2\n0 1 1\n1 1 0\n2 0\n3 0\n",
		`g:4: "2 0" follows the 2 records that line 1 declares; correct that number, or delete the extra lines`},
	{"", inlaFile + "3 1\n1 2\n",
		`g:6: "3 1" follows the 4 records that line 1 declares; correct that number, or delete the extra lines`},
	{"", inlaFile + "\x00",
		`g:6: byte 0x00 is not text, so the file is binary or damaged; export it as CSV or plain text`},
	{"gal", "a b\n", `g:1: "a b" is not a GAL header; give the number of nodes, alone or as "0 nodes layer key"`},
	{"", "0 2 m k\na 1\nb\nb 0\n",
		`g:3: the edge from "a" to "b" is one-way: the record of "b" on line 4 does not list "a"; ` +
			`list it at both ends, or at neither`},
	{"", "0 2 m k\na 1\nc\nb 0\n", `g:3: node "a" lists "c", which has no record; correct the id, or add that node`},
	{"", "0 3 m k\na 2\nb\n", `g:2: node "a" has a neighbour count of 2 but lists 1; correct the count or the list`},
	{"", "0 2 m k\na 0\nb\n",
		`g:3: "b" is not an id and a neighbour count; ` +
			`start each GAL record with such a line, and check the count of the record above`},
	{"", "0 2 m k\na 1\n",
		`g:2: the file ends after 0 of the 2 records that line 1 declares; ` +
			`copy it again if it is cut off, or correct the counts`},
	{"", "0 1 m k\na 0\nb 0\n",
		`g:3: "b 0" follows the 1 records that line 1 declares; correct that number, or delete the extra lines`},
	{"", "9\n1 2\n2 3\n", `g:3: the file ends after 1 of the 9 records that line 1 declares; ` +
		`copy it again if it is cut off, or correct the counts` + edgeListHint},
	{"", "a b\nb a\nb c\nc b\nc d\n",
		`g:5: the edge from "c" to "d" is one-way, but most pairs come in both directions; ` +
			`add the reverse, or delete the row`},
	{"", "a b\nb c\na b\n", `g:3: the edge from "a" to "b" is already on line 1; delete one of the rows`},
	{"", "a b 1\nb c 0.5\n",
		`g:2: the edge from "b" to "c" has weight 0.5, but neighbours are not weighted; ` +
			`delete the weights, and the rows of pairs that are not neighbours`},
}

func TestReadNeighboursErrors(t *testing.T) {
	for _, test := range badNeighbours {
		if _, err := ReadNeighbours("g", strings.NewReader(test.file), test.format); err == nil || err.Error() != test.want {
			t.Errorf("%q:\ngot  %v\nwant %s", test.file, err, test.want)
		}
	}
}

// Detection stops early in a large file, and reading must start again from its first byte.
func TestLargeINLAFile(t *testing.T) {
	const n = 20000
	var file strings.Builder
	fmt.Fprintln(&file, n)
	for i := range n {
		fmt.Fprintln(&file, i, 2, (i+1)%n, (i+n-1)%n)
	}
	g, err := ReadNeighbours("g", strings.NewReader(file.String()), "")
	if err != nil {
		t.Fatal(err)
	}
	if len(g.IDs) != n || len(g.Edges) != n {
		t.Errorf("got %d nodes and %d edges, want %d of each", len(g.IDs), len(g.Edges), n)
	}
}

func TestPublishedGraphs(t *testing.T) {
	for name, want := range map[string][2]int{
		"germany/germany.graph":        {544, 1416},
		"germany/germany-0based.graph": {544, 1416},
		"germany/germany.adjacency":    {544, 1416},
		"ncsids/ncCR85.gal":            {100, 246},
		"ncsids/ncCC89.gal":            {100, 197},
		"scotland/scotland.graph":      {56, 117},
		"columbus/columbus.gal":        {49, 115},
	} {
		file, err := os.ReadFile(testutil.Data(t, "gmrf/"+name))
		if err != nil {
			t.Fatal(err)
		}
		g, err := ReadNeighbours("g", strings.NewReader(string(file)), "")
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := [2]int{len(g.IDs), len(g.Edges)}; got != want {
			t.Errorf("%s: got %v nodes and edges, want %v", name, got, want)
		}
	}
}

func neighbourSeeds() []string {
	var files []string
	for _, test := range goodNeighbours {
		files = append(files, test.file)
	}
	for _, test := range badNeighbours {
		files = append(files, test.file)
	}
	return files
}

// checkAnyNeighbours requires, in every format, a simple graph or an error of one line with its place.
func checkAnyNeighbours(t *testing.T, file string) {
	for _, format := range []string{"", "inla", "gal", "edges"} {
		g, err := ReadNeighbours("g", strings.NewReader(file), format)
		if err != nil {
			if !placedError.MatchString(err.Error()) {
				t.Fatalf("%q: error %q", file, err)
			}
			continue
		}
		ids := slices.Compact(slices.Sorted(slices.Values(g.IDs)))
		if len(ids) == 0 || ids[0] == "" || len(ids) != len(g.IDs) || len(g.Lines) != len(ids) || slices.Min(g.Lines) < 1 {
			t.Fatalf("%q: ids %q on lines %v", file, g.IDs, g.Lines)
		}
		seen := map[[2]int]bool{}
		for _, e := range g.Edges {
			p := [2]int{min(e.From, e.To), max(e.From, e.To)}
			if p[0] < 0 || p[0] == p[1] || p[1] >= len(ids) || seen[p] || e.Weight != 1 {
				t.Fatalf("%q: edge %+v", file, e)
			}
			seen[p] = true
		}
	}
}

func FuzzReadNeighbours(f *testing.F) {
	for _, file := range neighbourSeeds() {
		f.Add(file)
	}
	f.Fuzz(checkAnyNeighbours)
}

func TestMutatedNeighbours(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	files := neighbourSeeds()
	for range mutations() / 3 {
		checkAnyNeighbours(t, mutate(random, files))
	}
}
