package analyse_test

import (
	"fmt"
	"go/scanner"

	"github.com/smcgraph/smcgraph/gen/internal/analyse"
	"github.com/smcgraph/smcgraph/gen/internal/load"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// A mistake comes with its line and its fix.
func ExampleFile() {
	var problems scanner.ErrorList
	analyse.File(testutil.Must(load.Dir("../lift/testdata")).Files[0], &problems)
	for _, problem := range problems {
		fmt.Println(problem.Pos.Line, problem.Msg)
	}
	// Output: 4 Spring has no variables: add a framework.State field
}
