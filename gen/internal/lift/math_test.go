package lift

import (
	"math"
	"reflect"
	"testing"

	"github.com/smcgraph/smcgraph/framework/kernel"
)

// Generated code names these methods, and only the user's compiler would find one missing.
func TestBlocksHaveEveryFunctionAndDraw(t *testing.T) {
	block := reflect.TypeFor[*kernel.Block]()
	var names []string
	for name, f := range mathFuncs {
		names = append(names, name)
		if f.Home == OnBlock {
			names = append(names, f.Scalar)
		}
	}
	for _, name := range drawn {
		names = append(names, "Draw"+name)
	}
	for _, name := range names {
		if _, ok := block.MethodByName(name); !ok {
			t.Errorf("kernel.Block has no method %s", name)
		}
	}
}

func TestFunctionsOfPackageMathStayThemselves(t *testing.T) {
	liftedTo := map[string]string{}
	for name, f := range mathFuncs {
		if f.Home == InMath && f.from != "math."+f.Scalar {
			t.Errorf("%s is read from %s, and written as math.%s", name, f.from, f.Scalar)
		}
		if other := liftedTo[f.from]; other != "" && f.from != "" {
			t.Errorf("%s is lifted to both %s and %s", f.from, name, other)
		}
		liftedTo[f.from] = name
	}
}

func TestSameBitsIsTrue(t *testing.T) {
	unary := func(f func(float64) float64) func(x, _ float64) float64 {
		return func(x, _ float64) float64 { return f(x) }
	}
	scalars := map[string]func(x, y float64) float64{
		"Abs": unary(math.Abs), "Sqrt": unary(math.Sqrt), "Positive": unary(kernel.Positive),
		"Ceil": unary(math.Ceil), "Floor": unary(math.Floor), "Trunc": unary(math.Trunc),
		"Min": mathFuncs["Min"].fold, "Max": mathFuncs["Max"].fold, "MathMin": math.Min, "MathMax": math.Max,
	}
	x := []float64{0.1, -2.5, 7, 0, math.Inf(1), math.Inf(-1), math.NaN()}
	y := []float64{0.3, -3, 7, math.Copysign(0, -1), math.NaN(), math.NaN(), 1}
	b := kernel.NewBlock(len(x), 0, 0)
	b.Len = len(x)
	for name, f := range mathFuncs {
		if known := scalars[name] != nil; f.SameBits != known {
			t.Errorf("%s: SameBits is %v", name, f.SameBits)
		}
	}
	for name, scalar := range scalars {
		method := reflect.ValueOf(b).MethodByName(name)
		args := []reflect.Value{reflect.ValueOf(x), reflect.ValueOf(y)}[:method.Type().NumIn()]
		for i, got := range method.Call(args)[0].Interface().([]float64) {
			want := scalar(x[i], y[i])
			if math.Float64bits(got) != math.Float64bits(want) && !(math.IsNaN(got) && math.IsNaN(want)) {
				t.Errorf("%s at %v, %v: got %v, want %v", name, x[i], y[i], got, want)
			}
		}
	}
}
