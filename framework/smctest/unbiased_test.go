package smctest

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

var fewRuns = framework.Settings{Runs: 1000}

func TestRightLogZPasses(t *testing.T) {
	m := newGuided(flaws{})
	remarks(t, `Z is right to 0\.\d+%`, func(t testing.TB) { Unbiased(t, m, m.logZ()) })
	Unbiased(t, testmodels.Pair(), math.Log(16), framework.Settings{Runs: 1000, Particles: 1, ESSThreshold: new(0.0)})
	Unbiased(t, testmodels.NewWalk(2, func(int, float64) float64 { return math.Inf(-1) }), math.Inf(-1))
}

// The likelihood exp(−x²/2) of a standard normal has Z = 1/√2. The look-ahead is then exact.
func TestUnbiasedFollowsTheLookaheadSetting(t *testing.T) {
	m := testmodels.NewWalk(1, func(_ int, x float64) float64 { return -x * x / 2 })
	settings := framework.Settings{Runs: 100, Particles: 1}
	remarks(t, "the laplace look-ahead took the place", func(t testing.TB) { Unbiased(t, m, -math.Ln2/2, settings) })
	wants := map[framework.LookaheadMode]string{framework.LookaheadAuto: "laplace", framework.LookaheadNone: "none"}
	for mode, want := range wants {
		s := testutil.Must(newSubject(m, framework.Settings{Lookahead: mode}))
		s.lookAhead()
		if s.program.Lookahead != want {
			t.Errorf("got the look-ahead %s, want %s", s.program.Lookahead, want)
		}
	}
}

func TestWrongLogZFails(t *testing.T) {
	m := newGuided(flaws{})
	for _, gap := range []float64{0.05, -0.05, 1000, -1000} {
		fails(t, "log Z of guided is .*, and not .*constant", func(t testing.TB) {
			Unbiased(t, m, m.logZ()+gap, fewRuns)
		})
	}
	fails(t, "is not −Inf", func(t testing.TB) { Unbiased(t, m, math.Inf(-1)) })
	folded := newGuided(flaws{folded: true})
	fails(t, "misses part of the model", func(t testing.TB) { Unbiased(t, folded, m.logZ(), fewRuns) })
}
