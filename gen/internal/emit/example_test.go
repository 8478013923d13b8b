package emit_test

import (
	"fmt"
	"go/scanner"
	"regexp"

	"github.com/smcgraph/smcgraph/gen/internal/analyse"
	"github.com/smcgraph/smcgraph/gen/internal/emit"
	"github.com/smcgraph/smcgraph/gen/internal/load"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// Whatever its fields, a model gets a type for its values and two exported methods.
func ExampleFile() {
	file := testutil.Must(load.Dir("../lift/testdata")).Files[0]
	code := testutil.Must(emit.File(file, analyse.File(file, new(scanner.ErrorList))))
	for _, line := range regexp.MustCompile(`(?m)^(type|func \(.*?\)) \w+`).FindAll(code, -1) {
		fmt.Println(string(line))
	}
	// Output:
	// type SpringValues
	// func (m *Spring) LogDensity
	// func (m *Spring) SMCKernel
}
