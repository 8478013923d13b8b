package smctest

import (
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func TestFreshCodePasses(t *testing.T) {
	t.Parallel()
	Generated(t, newSprings(0.5))
	Generated(t, newRotors(1))
	Generated(t, testmodels.NewClusters(0.3, -1, 2))
	Generated(t, testmodels.Pair())
}

func TestFreshCodeForDrawsPasses(t *testing.T) {
	testutil.Slow(t)
	t.Parallel()
	Generated(t, newGuided(flaws{}))
	Generated(t, testmodels.NewMixed())
}

// stale gives a model's factor some of the code of an older model.
func stale[X any](m, old framework.Model[X], field int, keep func(f, old *kernel.Function)) func(testing.TB) {
	m = alter(m, func(s *kernel.Spec) { keep(&s.Factors[field], &old.SMCKernel().Factors[field]) })
	return func(t testing.TB) { Generated(t, m) }
}

// These are too slight, or in the wrong place, for the check that every run makes.
func TestStaleCodeFails(t *testing.T) {
	t.Parallel()
	old := newGuided(flaws{})
	old.y[2] += 1e-6
	fails(t, `Seen\[2\] returns .* at X\[2\] = .*run go generate`,
		stale(newGuided(flaws{}), old, 2, func(f, old *kernel.Function) { f.Value = old.Value }))

	terms := func(f, old *kernel.Function) { f.Terms = old.Terms }
	fails(t, `Link\[0\] .*polynomial in X\[0\].*run go generate`, stale(newSprings(0.5), newSprings(0.500001), 1, terms))
	fails(t, `Bond\[0\] .*polynomial in Spin\[0\].*run go generate`, stale(newRotors(1), newRotors(1.000001), 0, terms))

	urn := testmodels.NewClusters(0.3, -1)
	urn.Scale = 1.000001
	fails(t, `Prior\[0\] .*generated urn.*run go generate`,
		stale(testmodels.NewClusters(0.3, -1), urn, 0, func(f, old *kernel.Function) { f.Urn = old.Urn }))

	wide := testmodels.NewWalk(2, func(int, float64) float64 { return 0 })
	wide.Sigmas[0] = 1.2
	fails(t, `Walk.Drift\[0\] .*do not follow its density.*run go generate`,
		stale(testmodels.NewWalk(2, wide.Likelihood), wide, 1, func(f, old *kernel.Function) { f.Draw = old.Draw }))
}

func TestNewBranchInATailFails(t *testing.T) {
	m := alter(newGuided(flaws{}), func(s *kernel.Spec) {
		method := s.Factors[2].Scalar
		s.Factors[2].Scalar = func(b *kernel.Block, index int, out *kernel.Total) {
			method(b, index, out)
			for i, x := range b.Floats(0, 0) {
				if x < -6 {
					out.Values()[i] = -20
				}
			}
		}
	})
	fails(t, `Seen\[\d\] returns -20, .*run go generate`, func(t testing.TB) { Generated(t, m) })
}
