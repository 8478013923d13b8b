package gen_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

//go:generate go tool smcgen

type body struct {
	Mass     float64
	Position [2]float64
}

// formulas has a factor for each construct that becomes vector code. Those whose
// names start with Slow must be called particle by particle instead.
//
//smc:model
type formulas struct {
	a, b   float64
	table  []float64
	noise  dist.Normal
	lags   lags
	timing testing.BenchmarkResult

	X framework.State[float64] `smc:"latent"`
	B framework.State[body]    `smc:"latent"`
	S framework.State[sample]  `smc:"latent"`

	Arithmetic framework.Factor[float64] `smc:"on=X+X,log=arithmetic"`
	Functions  framework.Factor[float64] `smc:"on=X+X,log=functions"`
	Locals     framework.Factor[float64] `smc:"on=X+X,log=locals"`
	Constants  framework.Factor[float64] `smc:"on=X,log=constants"`
	Shared     framework.Factor[float64] `smc:"on=X,log=shared"`
	Quadratic  framework.Factor[float64] `smc:"on=X+X,log=quadratic"`
	Declared   framework.Factor[float64] `smc:"on=X,log=declared"`
	Stored     framework.Factor[float64] `smc:"on=X,dist=stored"`
	Parts      framework.Factor[body]    `smc:"on=X+B,log=parts"`
	Branch     framework.Factor[float64] `smc:"on=X,log=branch"`
	SlowAlias  framework.Factor[float64] `smc:"on=X,log=alias"`
	Named      framework.Factor[float64] `smc:"on=X,log=named"`

	Generic       framework.Factor[float64] `smc:"on=X,log=generic"`
	ShiftCount    framework.Factor[float64] `smc:"on=X,log=shiftCount"`
	ArrayLength   framework.Factor[float64] `smc:"on=X,log=arrayLength"`
	RangeOrder    framework.Factor[float64] `smc:"on=X,log=rangeOrder"`
	HiddenImport  framework.Factor[float64] `smc:"on=X,log=hiddenImport"`
	BadKappa      framework.Factor[float64] `smc:"on=X,log=badKappa"`
	Subnormal     framework.Factor[float64] `smc:"on=X,log=subnormal"`
	Edge          framework.Factor[float64] `smc:"on=X,log=edge"`
	SlowLoops     framework.Factor[float64] `smc:"on=X,log=loops"`
	SlowLocalType framework.Factor[float64] `smc:"on=X,log=localType"`
	SlowTagged    framework.Factor[float64] `smc:"on=X,log=tagged"`
	SlowPlatform  framework.Factor[float64] `smc:"on=X,log=platform"`
	SlowRand      framework.Factor[float64] `smc:"on=X,log=seeded"`
	SlowDraw      framework.Factor[float64] `smc:"on=X,log=drawn"`
	SlowBytes     framework.Factor[float64] `smc:"on=X,log=bytes"`
	SlowWidth     framework.Factor[sample]  `smc:"on=S,log=width"`
	SlowEmbedded  framework.Factor[float64] `smc:"on=X,log=embedded"`
	SlowRounded   framework.Factor[float64] `smc:"on=X,log=rounded"`
	SlowField     framework.Factor[float64] `smc:"on=X,log=overField"`
	SlowVariable  framework.Factor[float64] `smc:"on=X,log=overVariable"`
	SlowResult    framework.Factor[float64] `smc:"on=X,log=overResult"`
	Chord         framework.Factor[float64] `smc:"on=X+X,log=chord"`
	NilTypes      framework.Factor[float64] `smc:"on=X,log=nilTypes"`

	NextX framework.Proposal[float64] `smc:"for=X,adapt=Quadratic+Stored+Chord"`
	NextB framework.Proposal[body]    `smc:"for=B,dist=rest"`
	NextS framework.Proposal[sample]  `smc:"for=S,dist=silence"`
}

func (m *formulas) arithmetic(x, y float64) float64 {
	return m.a - (x-m.b*y)*(x+y)/(3+y*y) - -x/m.a + m.b/(2+x*x) - (m.a - (m.b - x)) + x*y*x - x/(m.a/m.b)/(m.a*m.b)
}

func (m *formulas) functions(x, y float64) float64 {
	return math.Exp(x/2) - math.Log(1+y*y)*math.Sqrt(math.Pow(x-y, 2)+m.a) + math.Sin(3*x)*math.Cos(y+m.b)
}

func (m *formulas) locals(i int, x, y float64) float64 {
	next := i + 1
	c := m.table[next]
	before := c * x
	c *= m.a - m.b
	x, y = y, x
	y -= c
	y /= 1 - c
	i2, unused := m.table[next%2], math.Exp(x)
	_ = unused
	return before + y*i2 - x*c
}

func (m *formulas) constants(x float64) float64 {
	const n = 7
	half, third := 1.0, 3.0
	half /= 2
	return x/2 + n/2*x + half/third*x*x + math.Max(half, m.a)*x + 1/third + x*(1<<3)
}

func (m *formulas) shared(i int, _ float64) float64 {
	return m.table[len(m.table)-1-i] * math.Gamma(m.a)
}

func (m *formulas) quadratic(x, y float64) float64 {
	return -(x-2*y+m.a)*(m.b*x-y)/3 - x*x*(2+y*y)/(1+math.Exp(y)) + m.noise.LogProb(x-math.Sin(y))
}

func (m *formulas) declared(x float64) float64 {
	var sum float64
	var n, d = 2, dist.Normal{Mu: +x, Sigma: m.a}
	var one float64 = 1
	sum += math.Sqrt(d.Sigma) + math.Exp(d.Sigma)*math.Cos(d.Sigma) - math.Sin(d.Sigma)*math.Log(d.Sigma)
	return sum*d.LogProb(m.table[n]) + one/2
}

func (m *formulas) stored() dist.Normal { return m.noise }

func (m *formulas) parts(x float64, p body) float64 {
	d := dist.Normal{Sigma: 1 + p.Mass*p.Mass, Mu: p.Position[1]}
	return d.LogProb(x) + p.Position[0]*d.Sigma
}

func (m *formulas) branch(x float64) float64 {
	if x < 0 {
		return m.a
	}
	return x
}

func (m *formulas) alias(x float64) float64 {
	c := m.a
	p := &c
	c += 1
	return *p * x
}

func (m *formulas) named(x float64) (y float64) {
	y += x
	return
}

func second[A, B any](_ A, b B) B { return b }

func (m *formulas) generic(x float64) float64 {
	return second(1, x) + second[int8](2, m.a) + second[bool, float64](x > 0, 3)/2
}

func (m *formulas) shiftCount(x float64) float64 {
	const two = 2.0
	k := int(100 * x)
	k <<= two
	return float64(k >> 1.0)
}

func (m *formulas) pair() [2]float64 { return [2]float64{m.a, m.b} }

// As a constant, the length would make the untaken branch fail to compile.
func (m *formulas) arrayLength(x float64) float64 {
	if m.a < 0 {
		return m.table[len(m.pair())-3]
	}
	return x
}

func (m *formulas) rangeOrder(x float64) float64 {
	var k int
	var a [3]float64
	for k, a[k] = range [3]float64{1, x, 3} {
	}
	return a[0] + 10*a[1] + 100*a[2]
}

// Generated code must import package time, which no file here does.
func (m *formulas) hiddenImport(x float64) float64 {
	time := m.timing.T + 1
	if x > 0 {
		time *= 3
	}
	return float64(time) * float64(time)
}

func (m *formulas) badKappa(x float64) float64 {
	if (dist.VonMises{Mu: dist.AngleOf(m.a), Kappa: 5 * x}).LogProb(dist.AngleOf(1)) > -1 {
		return 1
	}
	return x
}

// Package dist does not share the fault of math.Log at subnormal numbers.
func (m *formulas) subnormal(x float64) float64 {
	return dist.Exponential{Rate: 1e-320}.LogProb(x*x) + dist.Normal{Sigma: math.Abs(x) * 1e-315}.LogProb(0)
}

var exp = math.Exp

// The branch depends on one inside LogProb, which turns on the last bit of math.Exp.
func (m *formulas) edge(x float64) float64 {
	if (dist.Uniform{Min: -1, Max: exp(x)}).LogProb(math.Exp(x)) > -100 {
		return 1
	}
	return 0
}

func (m *formulas) loops(x float64) float64 {
	for range 64 {
		for range 64 {
			for range 64 {
				if m.a > 0 {
					return x
				}
			}
		}
	}
	return 0
}

func (m *formulas) localType(x float64) float64 {
	type local struct{}
	var f func(local)
	if f != nil {
		return 0
	}
	return x
}

func (m *formulas) tagged(x float64) float64 {
	const twice = 2 * tagged
	return twice * x
}

func (m *formulas) platform(x float64) float64 {
	if runtime.GOOS == "plan9" {
		return 0
	}
	return x
}

// The two calls look alike, and have different results.
func (m *formulas) seeded(x float64) float64 {
	r := dist.NewRand(1)
	return x + r.Float64() - r.Float64()
}

func (m *formulas) drawn(x float64) float64 {
	r, d := dist.NewRand(1), dist.Normal{Mu: x, Sigma: 1}
	return d.Rand(r) - d.Rand(r)
}

type jitter struct{ *dist.Rand }

func newJitter() *jitter { return &jitter{dist.NewRand(1)} }

func (m *formulas) embedded(x float64) float64 {
	j := newJitter()
	return x + j.Float64() - j.Float64()
}

func increment(b []byte) float64 {
	b[0]++
	return float64(b[0])
}

func (m *formulas) bytes(x float64) float64 {
	b := []byte("a")
	return x + increment(b) - increment(b)
}

// Another build lays a sample out differently.
type sample struct{ Level precision }

func (m *formulas) width(s sample) float64 { return float64(s.Level) }

func (m *formulas) rounded(x float64) float64 { return float64(precision(x)) }

// Another build has more of these.
type lags [tagged]float64

var defaultLags lags

func noLags() lags { return lags{} }

func (m *formulas) overField(x float64) float64 {
	for _, lag := range m.lags {
		x += lag
	}
	return x
}

func (m *formulas) overVariable(x float64) float64 { return x * float64(len(defaultLags)) }
func (m *formulas) overResult(x float64) float64   { return x * float64(len(noLags())) }

// The point is off the circle, so the density is quadratic in it.
func (m *formulas) chord(x, y float64) float64 {
	return dist.VonMises{Mu: dist.AngleOf(m.a), Kappa: 2}.LogProb(dist.Angle{Cos: x, Sin: y})
}

// A conversion to either type needs brackets.
func (m *formulas) nilTypes(x float64) float64 {
	var done <-chan int
	var hooks []func()
	return x + float64(len(done)+len(hooks))
}

type rest[T any] struct{}

func (rest[T]) Rand(*dist.Rand) (zero T)  { return zero }
func (rest[T]) LogProb(T) float64         { return 0 }
func (m *formulas) rest() rest[body]      { return rest[body]{} }
func (m *formulas) silence() rest[sample] { return rest[sample]{} }

// A bench holds random arguments for a function.
type bench struct {
	block   *kernel.Block
	columns []kernel.Column
}

func newBench(n, arity int) bench {
	b := bench{block: kernel.NewBlock(n, arity, 3)}
	random := rand.New(rand.NewPCG(1, 2))
	b.block.Len = n
	b.block.Literal = true
	for range arity {
		c := kernel.Column{Data: make([]float64, 3*n), Stride: n}
		for i := range c.Data {
			// The first byte may be read as a bool.
			c.Data[i] = math.Float64frombits(math.Float64bits(random.NormFloat64()) &^ 0xfe)
		}
		b.columns = append(b.columns, c)
	}
	return b
}

func (b bench) bind() *kernel.Block {
	copy(b.block.Bind(len(b.columns)), b.columns)
	return b.block
}

func (b bench) value(f func(*kernel.Block, int, *kernel.Total)) []float64 {
	var total kernel.Total
	total.Reset(make([]float64, b.block.Len))
	f(b.bind(), 1, &total)
	return total.Values()
}

// polynomial evaluates a function's coefficients at its own arguments.
func (b bench) polynomial(terms kernel.TermsFunc, position int) (values []float64) {
	var t kernel.Terms
	for _, total := range []*kernel.Total{&t.Const, &t.Linear[0], &t.Linear[1], &t.Quadratic} {
		total.Reset(make([]float64, b.block.Len))
	}
	terms(b.bind(), 1, &t)
	for i, x := range b.block.Floats(position, 0) {
		y := b.block.Floats(position, 1)[i]
		inX := t.Const.Values()[i] + t.Linear[0].Values()[i]*x + t.Quadratic.Values()[i]*x*x
		values = append(values, inX+t.Linear[1].Values()[i]*y)
	}
	return values
}

func TestVectorCodeAgreesWithTheMethods(t *testing.T) {
	pull := []dist.VonMises{{}, {Mu: dist.AngleOf(1), Kappa: 2}}
	springs := []testmodels.Spring{{}, {Precision: 2, Offset: 3, Slope: -0.4}}
	for _, spec := range []kernel.Spec{
		(&formulas{a: 1.3, b: -0.6, table: []float64{2, 5, 0.1}, noise: dist.Normal{Mu: 0.5, Sigma: 2}}).SMCKernel().Spec,
		(&testmodels.Rotors{Bonds: pull, Fields: pull}).SMCKernel().Spec,
		(&testmodels.Springs{Anchors: springs, Links: springs}).SMCKernel().Spec,
		testmodels.NewMixed().SMCKernel().Spec,
	} {
		for _, f := range spec.Factors {
			if slow := strings.HasPrefix(f.Name, "Slow"); slow != (f.Scalar == nil) {
				t.Errorf("%s: vector code is %v", f.Name, f.Scalar != nil)
			}
			if f.Scalar == nil {
				continue
			}
			for n := 1; n < 70; n += 11 {
				checkVectorCode(t, f, n, spec.Name == "Rotors")
			}
		}
	}
}

// checkVectorCode compares a factor's value and its coefficients with its method, on n particles.
func checkVectorCode(t *testing.T, f kernel.Function, n int, onAngles bool) {
	b := newBench(n, len(f.Over))
	want := b.value(f.Scalar)
	agree := func(label string, got []float64) {
		for i := range want {
			testutil.Check(t, f.Name+label, testutil.Close(got[i], want[i], 1e-13*(1+math.Abs(want[i]))))
		}
	}
	agree("", b.value(f.Value))
	for position, terms := range f.Terms {
		if terms == nil {
			continue
		}
		got := b.polynomial(terms, position)
		if !onAngles { // a normal's coefficients leave out the value at zero
			zeroed := newBench(n, len(f.Over))
			clear(zeroed.columns[position].Data)
			for i, constant := range zeroed.value(f.Scalar) {
				got[i] += constant
			}
		}
		agree(" from its coefficients", got)
	}
}
