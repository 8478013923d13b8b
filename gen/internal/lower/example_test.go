package lower_test

import (
	"fmt"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/lower"
)

// The formula 1 + x·x/4 takes one pass over the particles.
func ExampleSums() {
	x := &lift.Expr{Op: lift.Column, Type: lift.Float, Varies: true, AllFloats: true}
	sum := lower.Sums(lift.Plus(lift.Num(1), lift.Over(lift.Times(x, x), lift.Num(4))))[0]
	for _, addend := range sum.Addends {
		fmt.Println(sum.Shared.Number, "+", addend.A.Number, addend.X.Text, addend.Y.Text)
	}
	// Output: 1 + 0.25 Floats Floats
}
