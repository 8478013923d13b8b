package emit_test

import (
	"go/scanner"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/gen/internal/analyse"
	"github.com/smcgraph/smcgraph/gen/internal/emit"
	"github.com/smcgraph/smcgraph/gen/internal/load"
	"github.com/smcgraph/smcgraph/gen/internal/stagetest"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// generate returns the output for some declarations, which it checks for type errors. Tags may be written
// between single quotes. If prepare is not nil, it may change the file first.
func generate(t *testing.T, source string, prepare func(*load.File)) string {
	t.Helper()
	source = strings.ReplaceAll(source, "'", "`")
	file := stagetest.File(source)
	if prepare != nil {
		prepare(file)
	}
	var problems scanner.ErrorList
	models := analyse.File(file, &problems)
	if problems != nil {
		t.Fatal(problems)
	}
	code := string(testutil.Must(emit.File(file, models)))
	if errors := stagetest.File(source, code).Package.TypeErrors; errors != nil {
		t.Fatalf("%v in\n%s", errors, code)
	}
	return code
}

// oneLine replaces each line break by a semicolon, and drops indentation.
func oneLine(code string) string {
	return strings.NewReplacer("{\n", "{ ", ",\n", ", ", "\n}", " }", "\n", "; ").
		Replace(strings.ReplaceAll(code, "\t", ""))
}

// bodyOf returns the statements of a generated method, on one line.
func bodyOf(code, method string) string {
	_, rest, _ := strings.Cut(code, ") "+method+"(")
	_, rest, _ = strings.Cut(rest, "{\n")
	body, _, _ := strings.Cut(rest, "\n}\n")
	return oneLine(body)
}

// withFactor returns a model whose factor F has the given body.
func withFactor(body string) string {
	return `
//smc:model
type M struct {
	a    float64
	data []float64

	X framework.State[float64]    'smc:"latent"'
	F framework.Factor[float64]   'smc:"on=X,log=f"'
	P framework.Proposal[float64] 'smc:"for=X,dist=next"'
}

func (m *M) next() dist.Normal { return dist.Normal{Mu: m.a, Sigma: 2} }
func (m *M) slow() float64     { return m.a }
func (m *M) f(x float64) float64 { ` + body + " }"
}

func TestVectorCode(t *testing.T) {
	const x = "x := b.Floats(0, 0); "
	for _, c := range []struct{ name, body, want string }{
		{"sum", "return m.a - x*x/2", "out.Add(m.a); " + x + "out.AddProduct(-0.5, x, x)"},
		{"the user's names", "e := math.Exp(x); return e * e", x + "e := b.Exp(x); out.AddProduct(1, e, e)"},
		{"a name that is taken", "b := math.Exp(x); return b", x + "b2 := b.Exp(x); out.AddScaled(1, b2)"},
		{"a scalar that is used twice", "return math.Exp(m.a) / (1 + math.Exp(m.a))",
			"c := math.Exp(m.a); out.Add(c / (1 + c))"},
		{"scalar functions", "return math.Log(min(m.a, math.Max(m.data[0], 1)))",
			"out.Add(b.ScalarLog(min(m.a, math.Max(m.data[0], 1))))"},
		{"a shared call is remembered", "return m.slow()",
			"c := kernel.Once(b, 1, index, func() float64 { return m.slow() }); out.Add(c)"},
		{"an early return guards a look-up", "if m.a < 0 { return m.data[0] }; return x",
			"c := m.a < 0; if c { out.Add(m.data[0]); return }; " + x + "out.AddScaled(1, x)"},
		{"a loop", "return math.Erf(x)",
			x + "t := kernel.Temp[float64](b); for i := range t { t[i] = math.Erf(x[i]) }; out.AddScaled(1, t)"},
	} {
		if got := bodyOf(generate(t, withFactor(c.body), nil), "smcValue_F"); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestWhatMayPanicRunsOnlyWhereTheMethodWouldRunIt(t *testing.T) {
	for body, want := range map[string]string{
		"if x > 0 { return m.data[0] }; return 0":      ".Any() { c = m.data[0] }",
		"if x > 0 { return m.data[int(x)] }; return 0": ".At(i) { t3[i] = c[int(x[i])] }",
	} {
		if got := bodyOf(generate(t, withFactor(body), nil), "smcValue_F"); !strings.Contains(got, want) {
			t.Errorf("%s: %s lacks %s", body, got, want)
		}
	}
}

const everyKind = `
//smc:model
type M struct {
	X      framework.State[float64]      'smc:"latent"'
	K      framework.State[int]          'smc:"latent"'
	Step   framework.Factor[float64]     'smc:"on=X+X,dist=step"'
	Tilt   framework.Factor[float64]     'smc:"on=K+X,log=tilt"'
	Many   framework.Factor[int]         'smc:"on=X...+K,weight=many"'
	Urn    framework.Factor[int]         'smc:"on=K,weight=urn,reads=Counts"'
	Counts framework.Tally[int]          'smc:"of=K,add=count"'
	Total  framework.Sum                 'smc:"over=Tilt,term=tilt"'
}

func (*M) step(from float64) dist.Normal        { return dist.Normal{Mu: from, Sigma: 1} }
func (*M) tilt(_ int, x float64) float64        { return 3 * x }
func (*M) many(xs []float64, k int) float64     { return xs[k] }
func (*M) urn(c framework.Cells, k int) float64 { return 2*c.At(k) + 1 }
func (*M) count(c framework.Cells, k int)       { c.Add(k, 1) }
`

func TestEachKindOfFieldHasItsPieces(t *testing.T) {
	code := generate(t, everyKind, nil)
	for _, c := range []struct{ method, want string }{
		{"smcDraw_Step", "from := b.Floats(0, 0); t := b.Fill(1); return b.DrawNormal(1, from, t)"},
		{"smcScalar_Step", "sum[i] += m.step(from.At(i)).LogProb(x.At(i))"},
		{"smcTerms1_Step", "out.Linear[0].AddScaled(1, from); out.Quadratic.Add(-0.5)"},
		{"smcValue_Many", "b.ScalarLog(m.many(kernel.Row[float64](b, 0, b.Arity()-1, i), k.At(i)))"},
		{"smcUrn_Urn", "for k := range slopes { slopes[k], offsets[k] = 2, 1 }"},
		{"smcAdd_Counts", "for i := range b.Len { m.count(b.Cells(i), k.At(i)) }"},
		{"LogDensity", "sum += m.step(x.X[s[0]]).LogProb(x.X[s[1]])"},
		{"LogDensity", "sum += math.Log(m.many(kernel.Pick(x.X, s[0:len(s)-1]), x.K[s[len(s)-1]]))"},
		{"LogDensity", "kernel.Replay(m.Counts.Width(), x.K[:s[len(s)-1]], "},
		{"SMCKernel", `kernel.StateOf[float64]("X", `},
		{"SMCKernel", `kernel.IntegersOf("K", `},
		{"SMCKernel", "Terms: []kernel.TermsFunc{nil, m.smcTerms1_Tilt}, Flat: []int{1}}"},
		{"SMCKernel", `{Name: "Many", Over: []int{0, 1}, Repeat: 1, Scopes: m.Many.Scopes(), Value: m.smcValue_Many}`},
		{"SMCKernel", "Reads: 1, Urn: m.smcUrn_Urn"},
		{"SMCKernel", "{For: 0, Adapt: []int{0, 1}, Family: kernel.Normal, Derived: true"},
		{"SMCKernel", `{Name: "Total", Over: []int{1, 0}, Scopes: m.Tilt.Scopes()`},
	} {
		if got := bodyOf(code, c.method); !strings.Contains(got, c.want) {
			t.Errorf("%s lacks %s:\n%s", c.method, c.want, got)
		}
	}
}

func TestAChangedTagStopsTheOutputCompiling(t *testing.T) {
	source := strings.ReplaceAll(withFactor("return x"), "'", "`")
	code := generate(t, source, nil)
	errors := stagetest.File(strings.Replace(source, "log=f", "weight=f", 1), code).Package.TypeErrors
	if len(errors) != 1 || !strings.Contains(errors[0].Msg, "structChangedRunGoGenerate") {
		t.Errorf("got %v", errors)
	}
}

func TestTheHeadOfTheFile(t *testing.T) {
	code := generate(t, withFactor("return x"), func(file *load.File) {
		file.Constraint = "//go:build linux"
		file.Declared = []string{"kernel"} // as if by another build
	})
	for _, want := range []string{load.Header + "\n", "//go:build linux\n", `kernel2 "`} {
		if !strings.Contains(code, want) {
			t.Errorf("the output lacks %q:\n%s", want, code)
		}
	}
}
