package load_test

import (
	"fmt"
	"path/filepath"

	"github.com/smcgraph/smcgraph/gen/internal/load"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// Each file that has a model comes with its type-checked package.
func ExampleDir() {
	for _, file := range testutil.Must(load.Dir("../lift/testdata")).Files {
		fmt.Println(filepath.Base(load.OutputPath(file.Path)), file.Package.Types.Scope().Names())
	}
	// Output: spring.smc.go [Spring]
}
