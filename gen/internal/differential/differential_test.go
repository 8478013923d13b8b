package differential

import (
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/gen"
)

var (
	seed   = flag.Uint64("seed", 1, "seed of the methods and their inputs")
	bodies = flag.Int("bodies", 300, "number of methods")
	keep   = flag.String("keep", "", "write the module into this new directory, and leave it there")
)

// A report is what testdata/compare prints.
type report struct {
	Scalar                           []int // the factors that are not vector code
	Tight, Loose, Special, Unbounded int
	Hazards                          map[string]map[int]bool // the factors that met each
	Failures                         []struct {
		Factor int
		Detail string
	}
}

func TestVectorCodeAgreesWithRandomMethods(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the compiler may fuse a method's arithmetic here, so that its twin takes other branches")
	}
	if testing.Short() {
		*bodies = min(*bodies, 40)
	}
	p := newCorpus(*seed, *bodies)
	dir := cmp.Or(*keep, t.TempDir())
	r := run(t, dir, p)
	for k, f := range r.Failures {
		if k == 5 {
			t.Errorf("and %d more methods", len(r.Failures)-k)
			break
		}
		t.Errorf("seed %d: %s\n%s", *seed, f.Detail, p.show(t, f.Factor))
	}
	// A change to the grammar must not leave the comparison with little to compare.
	vector := vectorised(t, dir, r)
	t.Logf("%d of %d methods are vector code", len(vector), *bodies)
	if 10*len(vector) < 9*len(p.factors) {
		t.Error("at least 90% must be")
	}
	r.checkBounds(t)
	r.checkHazards(t, p, vector)
}

// checkBounds checks that most results could be compared closely.
func (r report) checkBounds(t *testing.T) {
	all := r.Tight + r.Loose + r.Special + r.Unbounded
	t.Logf("of %d results, %d are finite with a tight bound, %d with a loose one, "+
		"%d are NaN or ±Inf, and %d have no bound", all, r.Tight, r.Loose, r.Special, r.Unbounded)
	if 2*r.Tight < all || 10*(r.Loose+r.Unbounded) > all {
		t.Error("half of the results must have a tight bound, and at most 10% a loose one or none")
	}
}

// checkHazards checks that enough of the factors that are vector code met each hazard.
func (r report) checkHazards(t *testing.T, p corpus, vector []int) {
	r.Hazards["shadowed variable"] = p.containing(hidesVariable)
	r.Hazards["shadowed package or built-in name"] = p.containing(hidesGlobal)
	for _, name := range slices.Sorted(maps.Keys(r.Hazards)) {
		met := slices.DeleteFunc(slices.Clone(vector), func(factor int) bool { return !r.Hazards[name][factor] })
		t.Logf("%s: %d methods", name, len(met))
		if 20*len(met) < len(p.factors) {
			t.Errorf("at least 5%% of the methods must be vector code that meets this hazard")
		}
	}
}

// vectorised returns the factors that are vector code, and that call no random
// function particle by particle.
func vectorised(t *testing.T, dir string, r report) (factors []int) {
	path := filepath.Join(dir, "model/model.smc.go")
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
	check(t, err)
	for _, decl := range file.Decls {
		function, ok := decl.(*ast.FuncDecl)
		if !ok {
			continue
		}
		factor, err := strconv.Atoi(strings.TrimPrefix(function.Name.Name, "smcValue_F"))
		if err == nil && !slices.Contains(r.Scalar, factor) && !loopsOverRandomFunction(function) {
			factors = append(factors, factor)
		}
	}
	return factors
}

var randomFunction = regexp.MustCompile(`^(body|helper)\d+$`)

func loopsOverRandomFunction(function *ast.FuncDecl) bool {
	for node := range ast.Preorder(function) {
		if loop, ok := node.(*ast.RangeStmt); ok {
			for node := range ast.Preorder(loop) {
				if name, ok := node.(*ast.Ident); ok && randomFunction.MatchString(name.Name) {
					return true
				}
			}
		}
	}
	return false
}

// containing returns the factors whose methods have a mark.
func (p corpus) containing(mark string) map[int]bool {
	found := map[int]bool{}
	for i, f := range p.factors {
		found[i] = strings.Contains(f.source, mark)
	}
	return found
}

// show returns the source of a factor's method and of the random helpers it calls.
func (p corpus) show(t *testing.T, index int) string {
	f := p.factors[index]
	source := fmt.Sprintf("// on=%s, %s=\n%s", strings.Join(f.over, "+"), f.tag, f.source)
	for i, helper := range p.helpers {
		if strings.Contains(f.source, fmt.Sprintf("helper%d(", i)) {
			source += "\n" + helper
		}
	}
	return tidy(t, asMethod.Replace(source))
}

func run(t *testing.T, dir string, p corpus) (r report) {
	t.Setenv("GOWORK", "off")
	t.Setenv("GOFLAGS", "-buildvcs=false")
	t.Setenv("GOAMD64", "v1") // which has no fused multiply-add
	writeModule(t, dir, p)
	changes, err := gen.Changes(filepath.Join(dir, "model"))
	check(t, err)
	for _, change := range changes {
		check(t, change.Apply())
	}
	var stderr strings.Builder
	// Optimising so much code would take longer than running it.
	args := []string{"run", "-gcflags=./model=-N -l", "-gcflags=./twin=-N -l", "./compare", fmt.Sprint(*seed)}
	command := exec.Command("go", args...)
	command.Dir = dir
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v; -keep saves the files:\n%s", err, &stderr)
	}
	check(t, json.Unmarshal(out, &r))
	return r
}

// writeModule writes a module that requires this one, as the examples module does.
func writeModule(t *testing.T, dir string, p corpus) {
	root, err := filepath.Abs("../../..")
	check(t, err)
	mod, modErr := os.ReadFile(filepath.Join(root, "examples/go.mod"))
	sum, sumErr := os.ReadFile(filepath.Join(root, "examples/go.sum"))
	if modErr != nil || sumErr != nil {
		t.Skip("needs the examples module, which a module download leaves out")
	}
	prelude, err := os.ReadFile("testdata/prelude.txt")
	check(t, err)
	fields, functions := p.declarations()
	source := strings.Replace(string(prelude), "// FIELDS\n", fields, 1) + "\n" + functions
	twinImports := strings.NewReplacer("package model", "package twin",
		`"math"`, `math "example.com/user/bound"; "example.com/user/bound"; "example.com/user/hazard"`,
		`"github.com/smcgraph/smcgraph/framework/dist"`, `dist "example.com/user/bound"`)

	renamed := strings.NewReplacer(
		"github.com/smcgraph/smcgraph/examples", "example.com/user",
		"=> ../", "=> "+strconv.Quote(root),
	)

	check(t, os.CopyFS(dir, os.DirFS("testdata")))
	for name, content := range map[string]string{
		"go.mod":         renamed.Replace(string(mod)),
		"go.sum":         string(sum),
		"model/model.go": tidy(t, asMethod.Replace(source)),
		"twin/twin.go":   twinImports.Replace(asTwin.Replace(source)) + p.twinCalls(),
	} {
		path := filepath.Join(dir, name)
		check(t, os.MkdirAll(filepath.Dir(path), 0o777))
		check(t, os.WriteFile(path, []byte(content), 0o666))
	}
}

func tidy(t *testing.T, source string) string {
	formatted, err := format.Source([]byte(source))
	check(t, err)
	return string(formatted)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
