package gen

import (
	"go/scanner"
	"testing"

	"github.com/smcgraph/smcgraph/gen/internal/analyse"
	"github.com/smcgraph/smcgraph/gen/internal/emit"
	"github.com/smcgraph/smcgraph/gen/internal/load"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// These are the packages with the most generated code.
func BenchmarkBeyondLoading(b *testing.B) {
	dirs := []string{"gen", "framework", "internal/testmodels", "models/gmrf"}
	for _, dir := range bench.Size(dirs, dirs[3:]) {
		b.Run(dir, func(b *testing.B) {
			d := testutil.Must(load.Dir("../" + dir))
			for b.Loop() {
				for _, file := range d.Files {
					var problems scanner.ErrorList
					models := analyse.File(file, &problems)
					if len(problems) > 0 {
						b.Fatal(problems)
					}
					if models != nil {
						testutil.Must(emit.File(file, models))
					}
				}
			}
		})
	}
}
