package datafile

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/formats/graphfile"
)

var placedError = regexp.MustCompile(`^[tg](:[1-9]\d*)?: .+$`)

func seedFiles() []string {
	files := []string{cleanTable}
	for _, test := range goodTables {
		files = append(files, test.file)
	}
	for _, test := range badTables {
		files = append(files, test.file)
	}
	for _, test := range grids {
		files = append(files, test.file)
	}
	return files
}

// refused reports whether there is an error, which must be one line that starts with its place.
func refused(t *testing.T, file string, err error) bool {
	if err != nil && !placedError.MatchString(err.Error()) {
		t.Fatalf("%q: error %q", file, err)
	}
	return err != nil
}

func checkValues(t *testing.T, file string, values []float64, n int) {
	if len(values) != n || slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) }) {
		t.Fatalf("%q: got %v, want %d values with none infinite", file, values, n)
	}
}

func checkAnyTable(t *testing.T, file string) {
	table, err := readCounts(file, "")
	if refused(t, file, err) {
		return
	}
	n := len(table.IDs)
	if n == 0 || len(positions(table.IDs)) != n || len(table.Lines) != n || slices.Contains(table.IDs, "") {
		t.Fatalf("%q: ids %q on lines %v", file, table.IDs, table.Lines)
	}
	for _, column := range table.Columns {
		checkValues(t, file, column, len(table.IDs))
	}
	edges, _, err := Join("g", &graphfile.Graph{IDs: []string{"1", "2"}, Edges: []graphfile.Edge{{From: 1, To: 0}}}, table)
	if !refused(t, file, err) && (len(table.IDs) != 2 || !slices.Equal(edges, [][2]int{{0, 1}})) {
		t.Fatalf("%q: edges %v", file, edges)
	}
}

func checkAnyGrid(t *testing.T, file string) {
	for _, size := range [][2]int{{2, 3}, {2, 1}, {1, 1}} {
		if values, err := ReadGrid("t", strings.NewReader(file), size[0], size[1]); !refused(t, file, err) {
			checkValues(t, file, values, size[0]*size[1])
		}
	}
}

func fuzz(f *testing.F, check func(*testing.T, string)) {
	for _, file := range seedFiles() {
		f.Add(file)
	}
	f.Fuzz(check)
}

func FuzzReadTable(f *testing.F) { fuzz(f, checkAnyTable) }

func FuzzReadGrid(f *testing.F) { fuzz(f, checkAnyGrid) }

// mutations returns how many mutated files a test tries.
func mutations() int {
	if testing.Short() {
		return 500
	}
	return 2000
}

func TestMutatedFiles(t *testing.T) {
	const scraps = "012.,;\t \"\n#-xe\xf6"
	random := rand.New(rand.NewPCG(5, 6))
	files := seedFiles()
	for range mutations() {
		file := files[random.IntN(len(files))]
		for range 1 + random.IntN(3) {
			at, scrap := random.IntN(len(file)+1), random.IntN(len(scraps))
			file = file[:at] + scraps[scrap:scrap+random.IntN(2)] + file[min(at+random.IntN(3), len(file)):]
		}
		checkAnyTable(t, file)
		checkAnyGrid(t, file)
	}
}
