package graphfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// describe writes a graph as "ids | from-to=weight@line ...".
func describe(g *Graph) string {
	s := strings.Join(g.IDs, "/") + " |"
	for _, e := range g.Edges {
		s += fmt.Sprintf(" %d-%d=%g@%d", e.From, e.To, e.Weight, e.Line)
	}
	return s
}

var goodFiles = []struct{ name, file, want string }{
	{"spaces", "a b\nb  \tc\n c   a\n", "a/b/c | 0-1=1@1 1-2=1@2 2-0=1@3"},
	{"ids that look the same", "S\u00e3o Paulo,a\nSa\u0303o\u00a0Paulo,b\n", "S\u00e3o Paulo/a/b | 0-1=1@1 0-2=1@2"},
	{"Namibia", "ZA,NA\n", "ZA/NA | 0-1=1@1"},
	{"weights", "7 3 0.5\n3 9 -2e1", "7/3/9 | 0-1=0.5@1 1-2=-20@2"},
	{"repeated pairs", "a,b\nb,a\na,b\n", "a/b | 0-1=1@1 1-0=1@2 0-1=1@3"},
	{"lone nodes", "z\na,b\nb\nWestern Isles\ny,\n", "z/a/b/Western Isles/y | 1-2=1@2"},
	{"only nodes", "1\n2\n", "1/2 |"},
	{"separate pairs", "a b\nc d\nd e\n", "a/b/c/d/e | 0-1=1@1 2-3=1@2 3-4=1@3"},
	{"ids are text", "01,1\n1.1,1.10\nA,a\n", "01/1/1.1/1.10/A/a | 0-1=1@1 2-3=1@2 4-5=1@3"},
	{"ids with spaces", "New York,Los Angeles\nLos Angeles,Reno\n", "New York/Los Angeles/Reno | 0-1=1@1 1-2=1@2"},
	{"ids with commas", "Doe, J\tRoe, K\t2\n", "Doe, J/Roe, K | 0-1=2@1"},
	{"quoted ids", "\"a, b\" \"#c\"\n", "a, b/#c | 0-1=1@1"},
	{"comments", "# from a to b\na b # first\n#c d\n", "a/b | 0-1=1@2"},
	{"decimal commas", "a;b;1,5\nb;c;2.000\n", "a/b/c | 0-1=1.5@1 1-2=2000@2"},
	{"decimal commas between spaces", "a b 1,5\nb c \u22120,25\n", "a/b/c | 0-1=1.5@1 1-2=-0.25@2"},
	{"header", "Source,TARGET\n1,2\n", "1/2 | 0-1=1@2"},
	{"header reversed", "weight,to,from\n2,b,a\nz\n,,y\n", "a/b/z/y | 0-1=2@2"},
	{"i j J", "i j J\n0 1 -1\n", "0/1 | 0-1=-1@2"},
	{"J i j", "J i j\n-1 0 1\n", "0/1 | 0-1=-1@2"},
	{"title", "Edges from A to B\n\nfrom to\n1 2\n", "1/2 | 0-1=1@4"},
	{"title above short names", "My lattice,,\nu,v,w\n1,2,3\n", "1/2 | 0-1=3@3"},
	{"commented header", "# weight,from,to\n2,0,1\n", "0/1 | 0-1=2@2"},
	{"nodes named i and j", "h i\ni j\n", "h/i/j | 0-1=1@1 1-2=1@2"},
	{"nodes named u and v", "u v 2\nv w 3\n", "u/v/w | 0-1=2@1 1-2=3@2"},
	{"nodes named source and target", "from,to\nsource,target\n", "source/target | 0-1=1@2"},
	{"pandas", ",source,target\n0,a,b\n1,b,c\n", "a/b/c | 0-1=1@2 1-2=1@3"},
	{"R write.csv", "\"\",\"V1\",\"V2\"\n\"1\",5,6\n", "5/6 | 0-1=1@2"},
	{"R write.table", "\"from\" \"to\" \"weight\"\n\"1\" \"a\" \"b\" 0.5\n", "a/b | 0-1=0.5@2"},
	{"Gephi", "Source,Target,Type,Id,Label,Weight\na,b,Undirected,0,,2\n", "a/b | 0-1=2@2"},
	{"column of text", "from,to,note\na,b,checked\n", "a/b | 0-1=1@2"},
	{"networkx", "a b {}\nb c {'color': 'red, dark'}\n", "a/b/c | 0-1=1@1 1-2=1@2"},
	{"networkx weights", "a b {'weight': 2.0}\nb c {'n': 3, 'weight': np.float64(-1.5)}\n", "a/b/c | 0-1=2@1 1-2=-1.5@2"},
	{"networkx commas", "a,b,{'pos': (1, 2), 'weight': 2}\n", "a/b | 0-1=2@1"},
	{"networkx tabs", "a\tb\t{'weight': 1.234}\n", "a/b | 0-1=1.234@1"},
	{"networkx grid", "(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", "(0, 0)/(1, 0)/(0, 1) | 0-1=1@1 0-2=1@2"},
	{"Windows", "from;to\r\nK\xf6ln;Bonn\r\n", "Köln/Bonn | 0-1=1@2"},
}

func TestReadEdges(t *testing.T) {
	for _, test := range goodFiles {
		t.Run(test.name, func(t *testing.T) {
			g, err := ReadEdges("g", strings.NewReader(test.file))
			if err != nil {
				t.Fatal(err)
			}
			if got := describe(g); got != test.want {
				t.Errorf("got  %s\nwant %s", got, test.want)
			}
		})
	}
}

var badFiles = []struct{ file, want string }{
	{"", `g: the file has no nodes; write one edge a line, as "from to" or "from to weight"`},
	{"from,to\n", `g: the file has no nodes; write one edge a line, as "from to" or "from to weight"`},
	{"PK\x03\x04", `g: this is a spreadsheet (.xlsx, .ods) or a zip archive, not text; save it as CSV, or unpack it`},
	{"a b\nb b\n", `g:2: node "b" is joined to itself; delete the row, or give the id once to declare a node`},
	{"a b NaN\n", `g:1: weight "NaN" is not finite; give a finite number`},
	{"a b {'weight': inf}\n", `g:1: weight "inf" is not finite; give a finite number`},
	{"a b 1\nb c x\n", `g:2: weight "x" is not a number; write it like -1234.5`},
	{"a;b;1,234\n",
		`g:1: "1,234" is ambiguous, and no other number shows the decimal mark; ` +
			`write 1234 for thousands or 1,2340 for a decimal`},
	{"a b 1\nb c\n", `g:2: this edge has no weight, but the one on line 1 has; give every edge a weight, or none`},
	{"a b {}\nb c {'weight': 1}\n",
		`g:2: this edge has a weight, but the one on line 1 has none; give every edge a weight, or none`},
	{"from,to,weight\na,b,\n", `g:2: column "weight" is empty; give every edge a weight, or delete the column`},
	{"a,b,1,5\n",
		`g:1: the row "a,b,1,5" has 4 columns, but an edge has at most 3; ` +
			`quote ids that hold the separator, or add a header that names from, to and weight`},
	{"from to\na b 1\n",
		`g:2: "a b 1" has 3 cells, but the header has 2; ` +
			`give every row the same columns, and quote a cell that holds spaces`},
	{"a,b,1\nTotal,,1\n", `g:2: the row "Total,,1" lacks a node id; give both ends of the edge, or delete the row`},
	{"from,to,km\na,b,3\n",
		`g:2: column "km" holds the number "3", which may be a weight; name the column weight, or delete it`},
	{"from,to,w,J\n", `g:1: columns "w" and "J" could both be the weight; delete or rename one`},
	{"from,to,To\n", `g:1: two columns are named "To"; delete or rename one`},
	{"a b {'km': 3}\n",
		`g:1: entry "km" holds a number, which may be a weight; name it weight, or write the file with data=False`},
	{"a b {'w': 3, 'J': 1}\n",
		`g:1: "{'w': 3, 'J': 1}" has two entries that could be the weight; write the file with data=['weight']`},
	{"a b {weight}\n", `g:1: cannot read the edge data "{weight}"; write it like {'weight': 2.0}, or as a plain number`},
	{"a,\"b\nc\"\n", `g:1: id "b\nc" runs over several lines; check its quotes`},
	{"a,b # note\n", `g:1: id "b # note" seems to end in a comment; put the comment on a line of its own`},
	{"p,q\n1,2\n",
		`g:1: "p" and "q" look like a header or a title, not nodes; ` +
			`name the columns from and to, start a title with #, or if this is an edge, put the header "from to" above it`},
	{"My graph\np q\n1 2\n",
		`g:1: "My" and "graph" look like a header or a title, not nodes; ` +
			`name the columns from and to, start a title with #, or if this is an edge, put the header "from to" above it`},
	{"CountyA,CountyB\na,b\nb,c\nc,d\nd,a\n",
		`g:1: "CountyA" and "CountyB" look like a header or a title, not nodes; ` +
			`name the columns from and to, start a title with #, or if this is an edge, put the header "from to" above it`},
	{"p,q,r\n1,2,3\n",
		`g:1: the row "p,q,r" is neither an edge with a numeric weight nor a known header; ` +
			`name the columns from, to and weight, or start a title with #`},
	{"u v\nv w\n",
		`g:1: the row "u,v" could be a header or an edge; ` +
			`if it is a header, name the columns from and to, and if it is an edge, put the header "from to" above it`},
	{"node1 node2\nnode3 node4\n",
		`g:1: the row "node1,node2" could be a header or an edge; ` +
			`if it is a header, name the columns from and to, and if it is an edge, put the header "from to" above it`},
	{"a,b\nfrom,to\n",
		`g:1: "a,b" looks like data but is above the header on line 2; ` +
			`move it below the header, or start it with # if it is a title`},
	{"a\nfrom,to\na,b\n",
		`g:1: the row "a" names a node but is above the header on line 2; ` +
			`move it below the header, or start it with # if it is a title`},
	{strings.Repeat("a,b\n", 30) + "from,to\n",
		`g:31: the row "from,to" looks like a header; move it to the top, or start the rows above it with #`},
	{"My graph,,\na,b\n",
		`g:1: "My graph" could be a title or a node with no edge; ` +
			`start a title with #, or if it is a node, put the header "from to" above it`},
	{"Edges\n1 2\n",
		`g:1: "Edges" could be a title or a node with no edge; ` +
			`start a title with #, or if it is a node, put the header "from to" above it`},
	{"3\n0 1\n1 2\n",
		`g:1: the first row seems to count the nodes or edges; ` +
			`delete it, or if it is part of the graph, put the header "from to" above it`},
	{"3 2\n0 1\n1 2\n",
		`g:1: the first row seems to count the nodes or edges; ` +
			`delete it, or if it is part of the graph, put the header "from to" above it`},
	{"a,b\nb c\n",
		`g:2: "b c" is read as one id but looks like an edge; ` +
			`separate all cells in the same way, or join the words of an id with _`},
	{"(0, 1)\n(1, 2)\n",
		`g:1: "(0, 1)" is read as one id but looks like an edge; ` +
			`separate all cells in the same way, or join the words of an id with _`},
	{"0 1\t2\n", `g:1: "0 1" looks like two cells; use one separator throughout, or add a header if it is one id`},
	{"a b\t0.5\n", `g:1: "a b" looks like two cells; use one separator throughout, or add a header if it is one id`},
	{"100000,2\n2,1e+05\n", `g:2: id "1e+05" and id "100000" on line 1 are the same number; spell each id in one way`},
	{"1,2\n2,\uff11\n", `g:2: id "１" and id "1" on line 1 are the same number; spell each id in one way`},
	{"1,2\n3,.\n",
		`g:2: id "." is a missing value among ids that are numbers; ` +
			`give the id, or leave the cell empty for a node with no edge`},
	{"1,2\n3,#NUM!\n",
		`g:2: id "#NUM!" is a missing value among ids that are numbers; ` +
			`give the id, or leave the cell empty for a node with no edge`},
	{"1,2\n3,-inf\n",
		`g:2: id "-inf" is a missing value among ids that are numbers; ` +
			`give the id, or leave the cell empty for a node with no edge`},
	{"1,2\n3,NA\n",
		`g:2: id "NA" is a missing value among ids that are numbers; ` +
			`give the id, or leave the cell empty for a node with no edge`},
	{"1,2.0\n2,3.0\n", `g:1: id "2.0" and id "2" on line 2 are the same number; spell each id in one way`},
}

func TestReadEdgesErrors(t *testing.T) {
	for _, test := range badFiles {
		g, err := ReadEdges("g", strings.NewReader(test.file))
		if g != nil || err == nil || err.Error() != test.want {
			t.Errorf("%q:\ngot  %v, %v\nwant %s", test.file, g, err, test.want)
		}
	}
}

func TestLimits(t *testing.T) {
	for _, test := range []struct {
		limits limits
		want   string
	}{
		{limits{nodes: 3, edges: 2}, "<nil>"},
		{limits{nodes: 2, edges: 2}, "g:2: the graph has more than the limit of 2 nodes"},
		{limits{nodes: 3, edges: 1}, "g:2: the graph has more than the limit of 1 edges"},
	} {
		if _, err := readEdges("g", strings.NewReader("a b\nb c\n"), test.limits); fmt.Sprint(err) != test.want {
			t.Errorf("%+v: got %v, want %s", test.limits, err, test.want)
		}
	}
}

func TestNodesDeclaredBeforeEdges(t *testing.T) {
	var file strings.Builder
	for i := range 1000 {
		fmt.Fprintln(&file, i)
	}
	g, err := ReadEdges("g", strings.NewReader(file.String()+"7;999;0,5\n"))
	if err != nil {
		t.Fatal(err)
	}
	if want := []Edge{{7, 999, 0.5, 1001}}; len(g.IDs) != 1000 || !slices.Equal(g.Edges, want) {
		t.Errorf("got %d nodes and %v, want 1000 and %v", len(g.IDs), g.Edges, want)
	}
}

func ExampleReadEdges() {
	g, err := ReadEdges("ring.csv", strings.NewReader("from,to,weight\na,b,0.5\nb,c,-1\nd\n"))
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(g.IDs, g.Edges)
	// Output: [a b c d] [{0 1 0.5 2} {1 2 -1 3}]
}
