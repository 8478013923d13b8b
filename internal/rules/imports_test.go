package rules

import (
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/smcgraph/smcgraph/"

// layers lists the packages from the ground up. One may import only those of earlier layers.
// A name that ends in a slash stands for every package below it that is not listed itself.
var layers = [][]string{
	{"internal/vec", "internal/team", "internal/graph", "internal/sparse", "internal/ledger", "internal/version"},
	{"framework/dist", "internal/resample", "internal/diagnose", "internal/pace", "internal/formats/text"},
	{"framework/kernel", "framework/linear", "internal/formats/graphfile", "internal/finite/tables"},
	{"internal/particles", "internal/dispatch", "internal/formats/"},
	{"internal/finite/trellis"},
	{"internal/model"},
	{"internal/program"},
	{"internal/driver", "internal/probe"},
	{"internal/smc", "internal/finite"},
	{"internal/pilot", "internal/identity", "internal/mcmc"},
	{"internal/lookahead", "internal/anneal"},
	{"framework"},
	{"framework/smctest", "internal/chart"},
	{"internal/command"},
	{"models/"},
	{"internal/paper"},
	{"internal/cli"},
	{"cluster"},

	// The generator.
	{"gen/internal/load"},
	{"gen/internal/lift"},
	{"gen/internal/lower"},
	{"gen/internal/analyse"},
	{"gen/internal/emit"},
	{"gen"},

	{"cmd/", "cluster/cmd/", "examples/", "internal/vec/asm"},
}

// These serve only tests. They may import anything, and only tests and each other may import them.
var forTests = []string{
	"benchmarks", "release", "examples/internal/slow", "gen/internal/differential", "gen/internal/stagetest",
	"internal/bench", "internal/finite/tables/tablestest", "internal/manual", "internal/rules",
	"internal/testmodels", "internal/testutil",
}

// limits narrows what some packages may import. The first row that has the package applies.
var limits = []struct {
	packages string
	allowed  []string
}{
	{"models/", []string{"framework", "framework/", "internal/formats/"}}, // what any user has, and the readers
	{"examples/", []string{"framework", "framework/"}},
	{"gen", []string{"gen/"}},
	{"gen/", []string{"gen/"}},
}

// heavy has the libraries that only some packages may import, so that a user's model does not link them.
var heavy = map[string][]string{
	"github.com/spf13/":  {"internal/command", "internal/cli", "cluster", "cluster/", "cmd/"},
	"gonum.org/v1/plot":  {"internal/chart"},
	"golang.org/x/tools": {"gen", "gen/"},
}

func matches(pattern, name string) bool {
	return pattern == name || strings.HasSuffix(pattern, "/") && strings.HasPrefix(name, pattern)
}

func matchesAny(patterns []string, name string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool { return matches(pattern, name) })
}

func layerOf(name string) (layer int, found bool) {
	layer = slices.IndexFunc(layers, func(names []string) bool { return slices.Contains(names, name) })
	if layer < 0 {
		layer = slices.IndexFunc(layers, func(patterns []string) bool { return matchesAny(patterns, name) })
	}
	return layer, layer >= 0
}

// objection says why a package may not have an import, or returns "" if it may.
func objection(importer, imported string) string {
	for library, users := range heavy {
		if strings.HasPrefix(imported, library) && !matchesAny(users, importer) {
			return "that library is for " + strings.Join(users, ", ")
		}
	}
	imported, ours := strings.CutPrefix(imported, module)
	if !ours {
		return ""
	}
	own, _ := layerOf(importer)
	if theirs, found := layerOf(imported); !found || theirs >= own || slices.Contains(forTests, imported) {
		return "that is not in an earlier layer"
	}
	for _, limit := range limits {
		if matches(limit.packages, importer) && !matchesAny(limit.allowed, imported) {
			return "it may import only " + strings.Join(limit.allowed, ", ")
		}
	}
	return ""
}

func TestImportsPointToEarlierLayers(t *testing.T) {
	for _, s := range sources(t) {
		importer := path.Dir(s.path)
		if strings.HasSuffix(s.path, "_test.go") || slices.Contains(forTests, importer) {
			continue
		}
		if _, found := layerOf(importer); !found {
			t.Errorf("%s is in no layer", importer)
			continue
		}
		for _, spec := range s.syntax.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if why := objection(importer, imported); why != "" {
				t.Errorf("%s may not import %s: %s", s.path, imported, why)
			}
		}
	}
}

func TestWrongImportsAreTold(t *testing.T) {
	for _, wrong := range [][2]string{
		{"internal/smc", module + "internal/anneal"},
		{"internal/anneal", module + "internal/lookahead"},
		{"internal/command", module + "models/xy"},
		{"models/lda", module + "internal/ledger"},
		{"framework", module + "gen"},
		{"framework", module + "internal/testutil"},
		{"framework", "gonum.org/v1/plot/plotter"},
		{"models/xy", "github.com/spf13/cobra"},
	} {
		if objection(wrong[0], wrong[1]) == "" {
			t.Errorf("%s may import %s", wrong[0], wrong[1])
		}
	}
}
