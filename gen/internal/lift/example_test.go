package lift_test

import (
	"fmt"
	"go/types"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/load"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// The method returns −(x − 3)²/2, which is 3x − x²/2 and a constant.
func ExampleMethod() {
	file := testutil.Must(load.Dir("testdata")).Files[0]
	pull := file.Package.Types.Scope().Lookup("Spring").Type().(*types.Named).Method(0)
	terms := testutil.Must(lift.Method(file, pull, lift.Shape{})).Coefficients(0, lift.Normal)
	fmt.Println(terms.Linear[0].Number, terms.Quadratic.Number)
	// Output: 3 -0.5
}
