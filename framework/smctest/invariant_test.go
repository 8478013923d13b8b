package smctest

import (
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func TestInvariantSweepsPass(t *testing.T) {
	Invariant(t, newRotors(1), InvariantSettings{Draws: testutil.Repeats(2000, 500), Blocks: framework.SingleSites()})
	Invariant(t, testmodels.NewMixed(), InvariantSettings{Draws: testutil.Repeats(2000, 500), NoAncestorSampling: true})
	Invariant(t, testmodels.NewClusters(0.3, -1, 2), InvariantSettings{Draws: testutil.Repeats(2000, 500)})
}

func TestInvariantSaysItsPrecision(t *testing.T) {
	testutil.Slow(t)
	t.Parallel()
	remarks(t, `kept to within 0\.0`, func(t testing.TB) { Invariant(t, newGuided(flaws{})) })
}

// Draws that depend on the past in another way than their density make the ancestor
// weights wrong. Here a probability moves by 0.07, where the defaults resolve 0.045.
func TestWrongAncestorWeightsFail(t *testing.T) {
	testutil.Slow(t)
	t.Parallel()
	fails(t, "do not keep the posterior of guided", func(t testing.TB) { Invariant(t, newGuided(flaws{pull: -1})) })
}

// A draw from a small run of SMC is what a sweep gives if it loses its reference.
func TestSweepWithoutItsReferenceFails(t *testing.T) {
	s := testutil.Must(newSubject(newGuided(flaws{})))
	fails(t, "do not keep the posterior of guided: the probability that .* went from", func(t testing.TB) {
		report(t, "Invariant", func() ([]string, error) {
			return s.checkInvariance(8000, 0, func(states [][]float64) error {
				_, draws, err := s.sample(driver.Config{Particles: 3, Threshold: 1, Paths: true}, len(states))
				copy(states, draws)
				return err
			})
		})
	})
}
