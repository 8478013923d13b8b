package graphfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestOtherFormsAndTheirDoubts(t *testing.T) {
	const (
		path     = "1-2 2-3 of 4"
		triangle = "Ashe,Surry\nSurry,Wake\nWake,Ashe\n"
	)
	for _, test := range []struct{ file, want string }{
		{"1 4 wards id\n1 1\n2\n2 2\n1 3\n3 1\n2\n4 0\n", path + ` "id" []`},
		{"0 4 wards id\n1 2 1\n2 1 1\n2 3 1\n3 2 1\n", path + ` "id" [g: the file names 3 of its 4 nodes`},
		{"0 2 wards id\n1 2 7.5\n2 1 7.5\n", `g:2: the value "7.5" is not used`},
		{"0 2 wards id\n1 2 1\n", `g:2: the edge from "1" to "2" is one-way`},
		{"0 2 wards id\n1 2 1\n2 1 1\n1 2 1\n", `g:4: the edge from "1" to "2" is already on line 2`},
		{"0 2 wards id\n1 2 1\n2 3 1\n", "g:3: the file names more than the 2 nodes"},
		{"focal,neighbor,weight\n1,2,1\n2,1,1\n2,3,1\n3,2,1\n4,4,0\n", path + ` "" []`},
		{"0 1 1\n1 0 1\n2 2 0\n", "0-1 of 3"},
		{"0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n", path + ` "" [g: the matrix has no ids`},
		{",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "a-b b-c of 3"},
		{"a,b,c\n0,1.0,0\n1.0,0,1.0\n0,1.0,0\n", "a-b b-c of 3"},
		{"\"V1\" \"V2\" \"V3\"\n\"1\" 0 1 0\n\"2\" 1 0 1\n\"3\" 0 1 0\n", "1-2 2-3 of 3"},
		{",b,a,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", `g:1: "b" names column 1 but row 2`},
		{"0 1 0\n0 0 1\n0 1 0\n", `g:1: the edge from "1" to "2" is one-way`},
		{"0 1 0 0\n1 0 1 0\n0 1 0 0\n", "g:3: the matrix has 4 columns but only 3 rows"},
		{",a,b,c\na,0,NA,0\n", "with --graph-format matrix"},
		{"county,neighbor\n" + triangle, `g:1: "county" and "neighbor" look like a header`},
		{"site1,site2\n" + triangle, `g:1: "site1" and "site2" look like a header`},
		{"to,weight\na,1\nb,2\n", `g:1: "to" and "weight" look like a header`},
		{"site1,site2\nsite3,site4\n", `site1-site2 site3-site4 of 4 "" []`},
		{"Kreis,Nachbar\n" + triangle, `[g:1: the edge from "Kreis" to "Nachbar" is joined to no other`},
		{triangle + "Total,3\n", `[g:4: the edge from "Total" to "3" is joined to no other`},
		{triangle + "From the census\n", `[g:4: "From the census" is read as a node`},
		{triangle + "Dare\n", `of 4 "" []`},
		{"from,to\na,\nb,\n", "[g: no row has a second id"},
		{"to\na\nb\n", "[g: no row has a second id"},
	} {
		g, err := ReadNeighbours("g", strings.NewReader(test.file), "")
		got := fmt.Sprint(err)
		if err == nil {
			got = ""
			for _, e := range g.Edges {
				got += g.IDs[e.From] + "-" + g.IDs[e.To] + " "
			}
			got += fmt.Sprintf("of %d %q %s", len(g.IDs)+g.Unnamed, g.Key, g.Notes)
		}
		if !strings.Contains(got, test.want) {
			t.Errorf("%q:\ngot  %s\nwant %s", test.file, got, test.want)
		}
	}
}
