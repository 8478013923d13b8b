package graphfile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

var placedError = regexp.MustCompile(`^g(:[1-9]\d*)?: .+$`)

func seedFiles() []string {
	var files []string
	for _, test := range goodFiles {
		files = append(files, test.file)
	}
	for _, test := range badFiles {
		files = append(files, test.file)
	}
	return files
}

// checkAnyFile requires a sound graph, or an error of one line that starts with its place.
func checkAnyFile(t *testing.T, file string) {
	g, err := ReadEdges("g", strings.NewReader(file))
	if err != nil {
		if !placedError.MatchString(err.Error()) {
			t.Fatalf("%q: error %q", file, err)
		}
		return
	}
	ids := slices.Compact(slices.Sorted(slices.Values(g.IDs)))
	if len(ids) == 0 || ids[0] == "" || len(ids) != len(g.IDs) {
		t.Fatalf("%q: ids %q", file, g.IDs)
	}
	line := 0
	for _, e := range g.Edges {
		inRange := min(e.From, e.To) >= 0 && max(e.From, e.To) < len(ids)
		if !inRange || e.From == e.To || e.Line <= line || math.IsNaN(e.Weight) || math.IsInf(e.Weight, 0) {
			t.Fatalf("%q: edge %+v", file, e)
		}
		line = e.Line
	}
}

func FuzzReadEdges(f *testing.F) {
	for _, file := range seedFiles() {
		f.Add(file)
	}
	f.Fuzz(checkAnyFile)
}

// mutations returns how many mutated files a test tries.
func mutations() int {
	if testing.Short() {
		return 500
	}
	return 3000
}

func TestMutatedFiles(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	files := seedFiles()
	for range mutations() {
		checkAnyFile(t, mutate(random, files))
	}
}

// mutate returns one of the files with a few scraps of the others spliced in.
func mutate(random *rand.Rand, files []string) string {
	file := files[random.IntN(len(files))]
	for range 1 + random.IntN(3) {
		donor := files[random.IntN(len(files))] + string([]byte{byte(random.Uint32())})
		at, from := random.IntN(len(file)+1), random.IntN(len(donor))
		file = file[:at] + donor[from:min(from+random.IntN(6), len(donor))] + file[min(at+random.IntN(3), len(file)):]
	}
	return file
}

// With a header and quoted ids, any graph comes back exactly as it was written.
func TestRoundTrip(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		anyID := rapid.StringMatching(`[a-c#("é][a-c ,;|'"{)]{0,3}[a-c1]`)
		ids := rapid.SliceOfNDistinct(anyID, 2, 6, rapid.ID).Draw(t, "ids")
		sep := rapid.SampledFrom([]string{",", ";", "\t", "|", " ", ", "}).Draw(t, "separator")
		quote := func(id string) string { return `"` + strings.ReplaceAll(id, `"`, `""`) + `"` }
		file := "from" + sep + "to" + sep + "weight\n"
		want := &Graph{IDs: ids}
		for to := 1; to < len(ids); to++ {
			edge := Edge{rapid.IntRange(0, to-1).Draw(t, "from"), to, rapid.Float64().Draw(t, "weight"), to + 1}
			file += fmt.Sprintf("%s%s%s%s%.17e\n", quote(ids[edge.From]), sep, quote(ids[to]), sep, edge.Weight)
			want.Edges = append(want.Edges, edge)
		}
		got, err := ReadEdges("g", strings.NewReader(file))
		if err != nil {
			t.Fatalf("%q: %v", file, err)
		}
		if !slices.Equal(got.IDs, want.IDs) || !slices.Equal(got.Edges, want.Edges) {
			t.Fatalf("%q:\ngot  %s\nwant %s", file, describe(got), describe(want))
		}
	})
}
