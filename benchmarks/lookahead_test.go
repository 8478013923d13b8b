//go:build unix

package benchmarks

import (
	"fmt"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/gmrf"
	"github.com/smcgraph/smcgraph/models/xy"
)

func BenchmarkLookahead(b *testing.B) {
	lattice := framework.Lattice{Rows: 16, Columns: 16, Periodic: true}
	for _, beta := range []float64{0.5, 1.1, 1.7} {
		b.Run(fmt.Sprint("xy/beta=", beta), func(b *testing.B) {
			model := testutil.Must(xy.New(testutil.Must(xy.OnLattice(lattice)), beta))
			bench.Gain(b, func(s framework.Settings) (*framework.Result, error) {
				s.Particles = 10000
				s.Order = lattice.LeftRight()
				return framework.Estimate(b.Context(), model, s)
			})
		})
	}
	b.Run("germany", func(b *testing.B) {
		files := gmrf.Files{
			Graph: testutil.Data(b, "gmrf/germany/germany.graph"),
			Data:  testutil.Data(b, "gmrf/germany/oral.csv"),
		}
		data, _, err := files.Read()
		if err != nil {
			b.Fatal(err)
		}
		model := testutil.Must(gmrf.NewLeroux(data, gmrf.Parameters{Tau: 15, Rho: 0.95}))
		bench.Gain(b, func(s framework.Settings) (*framework.Result, error) {
			s.Particles = 1000
			return framework.Estimate(b.Context(), model, s)
		})
	})
}
