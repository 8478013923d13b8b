package stagetest_test

import (
	"fmt"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/stagetest"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func Example() {
	file := stagetest.File("type M struct{}; func (*M) f(a float64) float64 { return math.Exp(a) + 1 }")
	f := testutil.Must(lift.Method(file, stagetest.Method(file, "f"), lift.Shape{}))
	fmt.Println(stagetest.Show(f.Value))
	// Output: (Exp(x) + 1)
}
