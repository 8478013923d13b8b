package datafile

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

func gridResult(file string) string {
	values, err := ReadGrid("t", strings.NewReader(file), 2, 3)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(values)
}

const gridValues = "[0.5 -1.25 3 NaN 5.5 6]"

func TestSavedGrids(t *testing.T) {
	for _, clean := range []string{
		"0.5,-1.25,3,NA,5.5,6\n",
		"0.5\n-1.25\n3\nNA\n5.5\n6\n",
		"Höhe\n0.5\n-1.25\n3\nNA\n5.5\n6\n",
		"0.5,-1.25,3\nNA,5.5,6\n",
		"a,b,c\n0.5,-1.25,3\nNA,5.5,6\n",
	} {
		for name, file := range savedForms(clean) {
			if got := gridResult(file); got != gridValues {
				t.Errorf("%s of %q: got %s, want %s", name, clean, got, gridValues)
			}
		}
	}
}

var grids = []struct{ name, file, want string }{
	{"R write.csv", "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0.5,-1.25,3\n\"2\",NA,5.5,6\n", gridValues},
	{"R write.table", "\"V1\" \"V2\" \"V3\"\n\"1\" 0.5 -1.25 3\n\"2\" NA 5.5 6\n", gridValues},
	{"row names", "row,a,b,c\nnorth,0.5,-1.25,3\nsouth,,5.5,6\n", gridValues},
	{"pandas", ",0,1,2\n0,0.5,-1.25,3\n1,,5.5,6\n", gridValues},
	{"pandas with no index", "0,1,2\n0.5,-1.25,3.0\n,5.5,6.0\n", gridValues},
	{"pandas series", ",0\n0,0.5\n1,-1.25\n2,3\n3,\n4,5.5\n5,6\n", gridValues},
	{"numbered nodes", "node,y\n1,0.5\n2,-1.25\n3,3\n4,NA\n5,5.5\n6,6\n", gridValues},
	{"Excel's missing value", "0.5,-1.25,3\n#N/A,5.5,6\n", gridValues},
	{"empty corners", ",2,3\n4,5,\n", "[NaN 2 3 4 5 NaN]"},
	{"values that count", "0 1 2\n3 4 5\n", "[0 1 2 3 4 5]"},

	{"empty", "y\n", `t: the file has no numbers; give one for each of the 6 nodes`},
	{"too few", "y\n1\n2\n",
		`t:2: a 2x3 lattice needs 6 values, but there are 2 from this line on; ` +
			`correct the lattice's size or the file, with NA for a missing value`},
	{"one too many", "0\n1\n2\n3\n4\n5\n6\n",
		`t:1: a 2x3 lattice needs 6 values, but there are 7 from this line on; ` +
			`correct the lattice's size or the file, with NA for a missing value`},
	{"transposed", "1 2\n3 4\n5 6\n",
		`t:1: the matrix is 3x2, but the lattice is 2x3; transpose the matrix, or swap the lattice's rows and columns`},
	{"a row too many", "0 1 2\n3 4 5\n6 7 8\n",
		`t:1: the matrix is 3x3, but the lattice is 2x3; correct the lattice's size, or keep only one value for each node`},
	{"row names are not values", ",a,b\n1,5,6\n2,7,8\n",
		`t:2: the matrix is 2x2, but the lattice is 2x3; correct the lattice's size, or keep only one value for each node`},
	{"an index or decimal commas", "0,5\n1,3\n2,8\n3,1\n4,4\n5,9\n",
		`t:1: the matrix is 6x2, but the lattice is 2x3; correct the lattice's size, or keep only one value for each node`},
	{"ragged", "1 2 3\n4 5\n",
		`t:2: the row has only 2 of the 3 values of the longest; give every row as many, with NA for a missing value`},
	{"failed formula", "1,2,3\n#DIV/0!,5,6\n", `t:2: value "#DIV/0!" is not a number; write it like -1234.5`},
	{"infinite", "1 2 3\n4 inf 6\n", `t:2: value "inf" is not finite; give a finite number`},
}

func TestReadGrid(t *testing.T) {
	for _, test := range grids {
		if got := gridResult(test.file); got != test.want {
			t.Errorf("%s:\ngot  %s\nwant %s", test.name, got, test.want)
		}
	}
}

func TestHugeLattice(t *testing.T) {
	const want = "t: a 1073741824x1073741824 lattice cannot be read; give it from 1 to 4194304 nodes"
	if _, err := ReadGrid("t", strings.NewReader("1"), 1<<30, 1<<30); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestAGridFarTooLongIsNotReadToItsEnd(t *testing.T) {
	const want = "t:65544: the file has far more than the 6 values of a 2x3 lattice; check that it is the right one"
	if got := gridResult(strings.Repeat("1\n", 70000)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func published(t *testing.T, name string) string {
	t.Helper()
	file, err := os.ReadFile(testutil.Data(t, "gmrf/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return string(file)
}

func TestPaperMeasurements(t *testing.T) {
	got, err := ReadGrid("y", strings.NewReader(published(t, "paper/10x10measurements.txt")), 10, 10)
	if err != nil {
		t.Fatal(err)
	}
	posterior := published(t, "paper/exact_posterior.csv")
	want, err := ReadTable("t", strings.NewReader(posterior), Request{Numbers: []string{"y"}})
	if err != nil {
		t.Fatal(err)
	}
	if got[0] != -0.41237 || !slices.Equal(got, want.Columns[0]) {
		t.Errorf("got %v, want %v", got, want.Columns[0])
	}
}
