package framework_test

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/lookahead"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
)

func poissonWalk() *testmodels.Walk {
	return testmodels.NewWalk(6, func(t int, x float64) float64 { return float64(t)*x - math.Exp(x) })
}

func TestTheChoiceRecordsWhyItHasNoLookahead(t *testing.T) {
	faulty := testmodels.Pair()
	faulty.Factors[1].Values[2] = -1
	why := func(s framework.Settings) string { return framework.WhyNoLookahead(poissonWalk(), s) }
	whyFinite := func(m *testmodels.Tables) string {
		return framework.WhyNoLookahead(testmodels.NewEnumerated(m), framework.Settings{})
	}
	whyChains := func(s framework.ChainSettings) string { return framework.WhyChainsHaveNoLookahead(poissonWalk(), s) }
	for _, c := range [][2]string{
		{why(framework.Settings{}), ""},
		{whyFinite(testmodels.Pair()), ""},
		{whyChains(framework.ChainSettings{}), ""},
		{why(framework.Settings{Lookahead: framework.LookaheadNone}), "the settings ask for none"},
		{why(framework.Settings{Method: framework.AIS(framework.Linear(2))}), "methods with Markov moves build none"},
		{why(framework.Settings{Memory: 1 << 20}), "with one, the particles would not fit the memory"},
		{whyFinite(faulty), "a factor fails at some assignment"},
		{framework.WhyNoLookahead(testmodels.NewClusters(1), framework.Settings{}), lookahead.ErrGuided.Error()},
		{whyChains(framework.ChainSettings{Blocks: framework.SingleSites()}), "the other blocks keep changing the target"},
	} {
		if got, want := c[0], c[1]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// The program here has never been near the code that builds look-aheads.
func TestNoneIsThePlainProgramBitForBit(t *testing.T) {
	config := driver.Config{Particles: 100, Workers: 1, Threshold: 0.5, Genealogy: true}
	plain := testmodels.LogZs(smc.Driver{Program: testmodels.Compile(poissonWalk())}, config, vec.NewKey(4), 10)
	for name, mode := range map[string]framework.LookaheadMode{
		"none":    framework.LookaheadNone,
		"laplace": framework.LookaheadAuto,
	} {
		settings := framework.Settings{Particles: 100, Seed: 4, Lookahead: mode}
		result := testutil.Must(framework.Estimate(t.Context(), poissonWalk(), settings))
		for i, run := range result.Runs {
			if result.Lookahead != name || (run.LogZ == plain[i]) != (name == "none") {
				t.Errorf("%s, run %d: got %v, and the plain program gives %v", result.Lookahead, i, run.LogZ, plain[i])
			}
		}
	}
}
