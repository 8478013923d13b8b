package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestAgainstDense(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for n := 1; n < 60; n++ {
		var edges [][2]int
		dense, diagonal, b := mat.NewSymDense(n, nil), make([]float64, n), make([]float64, n)
		for range r.IntN(3 * n) { // with islands and repeats
			if i, j := r.IntN(n), r.IntN(n); i != j {
				edges = append(edges, [2]int{i, j})
				diagonal[i]++
				diagonal[j]++
				dense.SetSym(i, j, dense.At(i, j)-0.9)
			}
		}
		for i := 1; i < n && n%3 == 0; i++ { // a hub
			edges = append(edges, [2]int{0, i})
			diagonal[0]++
			diagonal[i]++
			dense.SetSym(0, i, dense.At(0, i)-0.9)
		}
		for i := range n {
			diagonal[i], b[i] = diagonal[i]+0.1+r.Float64(), r.NormFloat64()
			dense.SetSym(i, i, diagonal[i])
		}
		pattern, err := Analyse(n, edges)
		if err != nil {
			t.Fatal(err)
		}
		var want mat.Cholesky
		got, x := pattern.NewCholesky(), slices.Clone(b)
		if got.Factorise(make([]float64, n), 1) || !got.Factorise(diagonal, -0.9) || !want.Factorize(dense) {
			t.Fatalf("%d nodes: wrong about positive definiteness", n)
		}
		testutil.Check(t, "log det", testutil.Close(got.LogDet(), want.LogDet(), 1e-12))
		got.Solve(x)
		for i := range n {
			product := floats.Dot(mat.Row(nil, i, dense), x)
			testutil.Check(t, "A·x", testutil.Close(product, b[i], 1e-12))
		}
	}
}

func TestGivenOrderAgainstDense(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for n := 1; n < 90; n += 4 {
		var edges [][2]int
		var values []float64
		dense, diagonal, order := mat.NewSymDense(n, nil), make([]float64, n), make([]int32, n)
		for range r.IntN(5 * n) {
			i, j := r.IntN(n), r.IntN(n)
			value := 2*r.Float64() - 1
			if i != j {
				edges = append(edges, [2]int{i, j})
				values = append(values, value)
				diagonal[i]++
				diagonal[j]++
				dense.SetSym(i, j, dense.At(i, j)+value)
			}
		}
		for i, v := range r.Perm(n) {
			order[i], diagonal[i] = int32(v), diagonal[i]+0.1
			dense.SetSym(i, i, diagonal[i])
		}
		var want mat.Cholesky
		var inverse mat.SymDense
		got, variances := InOrder(order, edges, 1e9, 1e9).NewCholesky(), make([]float64, n)
		if !got.FactoriseEach(diagonal, values) || !want.Factorize(dense) || want.InverseTo(&inverse) != nil {
			t.Fatalf("%d nodes: not positive definite", n)
		}
		testutil.Check(t, "log det", testutil.Close(got.LogDet(), want.LogDet(), 1e-12))
		got.InverseDiagonal(variances)
		for i, variance := range variances {
			testutil.Check(t, "inverse", testutil.Close(variance, inverse.At(i, i), 1e-12))
		}
		tooFew := float64(got.Entries() - 1)
		if tooFew >= 0 && (InOrder(order, edges, tooFew, 1e9) != nil || InOrder(order, edges, 1e9, tooFew) != nil) {
			t.Errorf("%d nodes: a limit was passed over", n)
		}
	}
}

func TestGridFillIsFarBelowItsBand(t *testing.T) {
	const side = 100
	var edges [][2]int
	for v := range side * side {
		if v%side > 0 {
			edges = append(edges, [2]int{v - 1, v})
		}
		if v >= side {
			edges = append(edges, [2]int{v - side, v})
		}
	}
	if p, err := Analyse(side*side, edges); err != nil || len(p.rows) > side*side*side/3 {
		t.Errorf("%d entries, %v", len(p.rows), err)
	}
}

func TestACliqueIsRefusedByItsWork(t *testing.T) {
	const n = 1711 // the least whose n·(n−1)² is over the limit
	var edges [][2]int
	for i := range n {
		for j := range i {
			edges = append(edges, [2]int{j, i})
		}
	}
	const want = tooLarge + ": by an estimate, that takes more than the limit of 5e+09 operations"
	if _, err := Analyse(n, edges); err == nil || err.Error() != want {
		t.Error(err)
	}
}
