package linear_test

import (
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework/linear"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Three nodes in a row, whose matrix has 2 on its diagonal and −1 at each edge.
func Example() {
	pattern, err := linear.Analyse(3, [][2]int{{0, 1}, {1, 2}})
	if err != nil {
		log.Fatal(err)
	}
	factor := pattern.NewCholesky()
	if !factor.Factorise([]float64{2, 2, 2}, -1) {
		log.Fatal("the matrix is not positive definite")
	}
	x := []float64{4, 0, 0}
	factor.Solve(x)
	fmt.Printf("log det = %.3f, x = %.1f\n", factor.LogDet(), x)
	// Output: log det = 1.386, x = [3.0 2.0 1.0]
}

func ExampleProducts() {
	prior, likelihood := []float64{0.5, 0.25, 0.25}, []float64{1, 2, 4}
	weights := make([]float64, 3)
	total := linear.Products(weights, prior, likelihood)
	fmt.Println(weights, total)
	// Output: [0.5 0.5 1] 2
}

func TestAgainstADenseFactor(t *testing.T) {
	edges := [][2]int{{0, 1}, {1, 2}, {3, 2}, {3, 0}, {1, 0}, {4, 2}} // a ring with a tail, and one edge twice
	diagonal, b := []float64{4, 5, 6, 7, 8, 9}, []float64{1, -2, 3, 0, 5, 1}
	matrix := mat.NewSymDense(6, nil)
	for i, value := range diagonal {
		matrix.SetSym(i, i, value)
	}
	for _, e := range edges {
		matrix.SetSym(e[0], e[1], matrix.At(e[0], e[1])-0.9)
	}
	var want mat.VecDense
	testutil.Check(t, "the dense solution", want.SolveVec(matrix, mat.NewVecDense(6, slices.Clone(b))))
	logDet, _ := mat.LogDet(matrix)

	factor := testutil.Must(linear.Analyse(6, edges)).NewCholesky()
	if factor.Factorise(diagonal, -9) || !factor.Factorise(diagonal, -0.9) {
		t.Fatal("only the second matrix is positive definite")
	}
	testutil.Check(t, "log det", testutil.Close(factor.LogDet(), logDet, 1e-13))
	factor.Solve(b)
	if !floats.EqualApprox(b, want.RawVector().Data, 1e-13) {
		t.Errorf("got %g, want %g", b, want.RawVector().Data)
	}
}

func TestBadGraphsAreRefused(t *testing.T) {
	analyse := func(nodes int, edges ...[2]int) error {
		_, err := linear.Analyse(nodes, edges)
		return err
	}
	for want, err := range map[string]error{
		"has 0 nodes":           analyse(0),
		"edge 0 joins 1 and 1":  analyse(2, [2]int{1, 1}),
		"edge 0 joins -1 and 1": analyse(2, [2]int{-1, 1}),
		"edge 1 joins 0 and 2":  analyse(2, [2]int{0, 1}, [2]int{0, 2}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestMisusePanics(t *testing.T) {
	two, three := []float64{1, 1}, []float64{1, 1, 1}
	factor := func(offDiagonal float64) *linear.Cholesky {
		c := testutil.Must(linear.Analyse(2, [][2]int{{0, 1}})).NewCholesky()
		c.Factorise(two, offDiagonal)
		return c
	}
	for name, misuse := range map[string]func(){
		"LogDet with no factor": func() { factor(2).LogDet() },
		"Solve with no factor":  func() { factor(2).Solve(two) },
		"a long right side":     func() { factor(0).Solve(three) },
		"a long diagonal":       func() { factor(0).Factorise(three, 0) },
		"unequal products":      func() { linear.Products(two, two, three) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "linear: ") {
					t.Error("the panic is", cause)
				}
			}()
			misuse()
		})
	}
}
