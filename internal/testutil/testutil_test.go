package testutil

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestOraclesAgreeWithClosedForms(t *testing.T) {
	f := []float64{1, 4}
	g := [][]float64{{3, 1}, {1, 2}}
	logZ, p := Enumerate([]int{2, 2}, func(x []int) float64 { return math.Log(f[x[0]] * g[x[0]][x[1]]) })
	Check(t, "enumerated Z", Close(math.Exp(logZ), 16, 1e-13))
	Check(t, "P(x1 = 1)", Close(p[2]+p[3], 0.75, 1e-15))

	logZ, _ = Integrate([]Rule{Circle(24)}, func(x []float64) float64 { return 1.1 * math.Cos(x[0]) })
	Check(t, "2π·I0(1.1)", Close(logZ, math.Log(2*math.Pi)+0.28228768666424354, 1e-14))

	gaussian := NewGaussian(2)
	gaussian.Add(2, 1, map[int]float64{0: 1})
	gaussian.Add(3, 0.5, map[int]float64{0: -0.7, 1: 1})
	exact, mean, _ := gaussian.Solve()
	Check(t, "Gaussian log Z", Close(exact, math.Log(2*math.Pi/math.Sqrt(6)), 1e-14))
	logZ, means := Integrate([]Rule{Legendre(80, -8, 8), Legendre(80, -8, 8)}, func(x []float64) float64 {
		return -math.Pow(x[0]-1, 2) - 1.5*math.Pow(x[1]-0.7*x[0]-0.5, 2)
	}, func(x []float64) float64 { return x[1] })
	Check(t, "quadrature log Z", Close(logZ, exact, 1e-10))
	Check(t, "quadrature mean", Close(means[0], mean[1], 1e-10))
}

func TestAssertionsReject(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	x := make([]float64, 10_000)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	for name, err := range map[string]error{
		"NaN":               Close(math.NaN(), 0, 1),
		"a shifted mean":    Mean(x, 0.1),
		"E log Z for log Z": Unbiased(x, 0),
		"a wider normal":    Distributed(x, distuv.Normal{Sigma: 1.25}.CDF),
		"an unfair coin":    Frequencies([]float64{5400, 4600}, []float64{0.5, 0.5}),
		"an impossible one": Frequencies([]float64{9999, 1}, []float64{1, 0}),
		"a copy":            Uncorrelated(x, x),
	} {
		if err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
