package discrete

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

var withMarginals = framework.Query[ModelValues]{Marginals: true}

func infer(t *testing.T, n *Network, evidence []Observation, settings framework.Settings) *Result {
	t.Helper()
	result, err := testutil.Must(New(n, evidence...)).Infer(t.Context(), settings, withMarginals)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func parse(file string) *Network {
	n, _, err := Read("f", strings.NewReader(file), 0)
	return testutil.Must(n, err)
}

func checkMarginals(t *testing.T, label string, got, want [][]float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d marginals, want %d", label, len(got), len(want))
	}
	for v := range want {
		if len(got[v]) != len(want[v]) {
			t.Fatalf("%s: variable %d has the marginal %v, want %v", label, v, got[v], want[v])
		}
		for s, p := range want[v] {
			testutil.Check(t, fmt.Sprintf("%s: P(x%d = %d)", label, v, s), testutil.Close(got[v][s], p, tolerance))
		}
	}
}

const modelU = "MARKOV 2 2 3 1 2 0 1 6 1 2 3 4 5 6"

func TestKnownAnswers(t *testing.T) {
	for _, test := range []struct {
		file, evidence string
		logZ           float64
	}{
		{modelU, "0", math.Log(21)},
		{modelU, "1 0 1", math.Log(15)},
		{modelU, "1 1 0 1", math.Log(15)},
		{modelU, "2 0 1 0 1", math.Log(15)},
		{modelU, "2 0 1 1 2", math.Log(6)},
		{"MARKOV 2 2 3 1 2 1 0 6 1 2 3 4 5 6", "1 0 1", math.Log(12)},
		{"MARKOV 3 2 3 5 1 2 0 1 6 1 2 3 4 5 6", "0", math.Log(105)},
		{"MARKOV 3 2 3 5 1 2 0 1 6 1 2 3 4 5 6", "1 2 4", math.Log(21)},
		{"BAYES 3 2 1 3 2 3 0 1 2 0 6 1 2 3 4 5 6 1 2.5", "0", math.Log(52.5)},
		{"MARKOV 1 65536 0", "0", math.Log(65536)},
		{"MARKOV 1 2 2 1 0 1 0 2 5e-324 0 2 5e-324 1", "0", -2 * 1074 * math.Ln2},
		{"MARKOV 1 2 2 1 0 1 0 2 1e308 1e308 2 1e308 1e308", "0", 616*math.Ln10 + math.Ln2},
		{"MARKOV 1 2 3 1 0 1 0 1 0 2 1e300 1e-300 2 1e300 1e-300 2 0 1", "0", -600 * math.Ln10},
	} {
		n := parse(test.file)
		evidence := testutil.Must(n.ReadEvidence("e", strings.NewReader(test.evidence)))
		result := infer(t, n, evidence, framework.Settings{})
		testutil.Check(t, test.file+" with "+test.evidence, testutil.Close(result.LogZ, test.logZ, 1e-10))
		if !result.Exact || result.StdErr != 0 || len(result.Warnings) > 0 {
			t.Errorf("%s: exact %t, standard error %g, warnings %q",
				test.file, result.Exact, result.StdErr, result.Warnings)
		}
	}
}

func TestRandomNetworks(t *testing.T) {
	random, impossible := rand.New(rand.NewPCG(1, 2)), 0
	for i := range 200 {
		n, evidence := randomNetwork(random, 0.25)
		logZ, probabilities := enumerate(n, evidence)
		result, label := infer(t, n, evidence, framework.Settings{Particles: 100, Runs: 2}), fmt.Sprint("network ", i)
		testutil.Check(t, label, testutil.Close(result.LogZ, logZ, 1e-10))
		if !result.Exact || result.UpperBound < logZ-1e-10 {
			t.Errorf("%s: exact %t, bound %g on %g", label, result.Exact, result.UpperBound, logZ)
		}
		if !math.IsInf(logZ, -1) {
			checkMarginals(t, label, result.Marginals, marginalsOf(n.sizes(), probabilities), 1e-10)
			continue
		}
		impossible++
		if result.Marginals != nil || !strings.Contains(fmt.Sprint(result.Warnings), "impossible") {
			t.Errorf("%s: marginals %v, warnings %q", label, result.Marginals, result.Warnings)
		}
	}
	if impossible < 10 || impossible > 100 {
		t.Errorf("%d networks are impossible", impossible)
	}
}

// With evidence, the paper's method samples the sliced tables.
func TestUnbiasedWithoutLookahead(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 30 {
		n, evidence := randomNetwork(random, 0.1)
		want, _ := enumerate(n, evidence)
		result := infer(t, n, evidence, framework.Settings{Particles: 8, Runs: 400, Lookahead: framework.LookaheadNone})
		logZ := []float64{result.LogZ}
		if len(result.Runs) > 0 {
			logZ = nil
		}
		for _, run := range result.Runs {
			logZ = append(logZ, run.LogZ)
		}
		testutil.Check(t, fmt.Sprint("network ", i), testutil.Unbiased(logZ, want))
	}
}

func TestImpossible(t *testing.T) {
	const differ = " 4 0 1 1 0"
	for _, test := range []struct {
		file     string
		evidence []Observation
		warning  string
	}{
		{modelU, []Observation{{1, 0}, {0, 1}, {1, 2}}, "the evidence is impossible, so Z is 0: it has both 1=0 and 1=2"},
		{
			"MARKOV 2 2 2 1 2 0 1" + differ, []Observation{{0, 1}, {1, 1}},
			"the evidence is impossible, so Z is 0: factor 0, at 0=1 and 1=1, is 0 throughout",
		},
		{
			"MARKOV 3 2 2 2 2 2 0 1 2 1 2" + differ + differ, []Observation{{0, 0}, {2, 1}},
			"the evidence is impossible, so Z is 0",
		},
		{
			"MARKOV 3 2 2 2 3 2 0 1 2 1 2 2 2 0" + differ + differ + differ, nil,
			"every joint value of the variables is impossible, so Z is 0",
		},
	} {
		model := testutil.Must(New(parse(test.file), test.evidence...))
		result := testutil.Must(model.Infer(t.Context(), framework.Settings{}, withMarginals))
		if !math.IsInf(result.LogZ, -1) || !result.Exact || fmt.Sprint(result.Warnings) != "["+test.warning+"]" {
			t.Errorf("%s: log Z %g, exact %t, warnings %q", test.file, result.LogZ, result.Exact, result.Warnings)
		}
		if _, err := result.Marginal("0"); err == nil {
			t.Errorf("%s has a marginal", test.file)
		}
		_, err := model.Sample(t.Context(), framework.ChainSettings{}, framework.Hooks[ModelValues]{})
		if err == nil || err.Error() != test.warning {
			t.Errorf("%s: sampling gave the error %v", test.file, err)
		}
		direct := testutil.Must(framework.Estimate(t.Context(), model, framework.Settings{}))
		if !math.IsInf(direct.LogZ, -1) {
			t.Errorf("%s: the framework gives log Z = %g", test.file, direct.LogZ)
		}
	}
}

func TestBadNetworks(t *testing.T) {
	two := []Variable{{Name: "a", Size: 2}, {States: []string{"x", "y", "z"}}}
	for _, test := range []struct {
		network  Network
		evidence []Observation
		message  string
	}{
		{Network{}, nil, "the network has 0 variables"},
		{Network{Variables: []Variable{{}}}, nil, `variable "0" has 0 states`},
		{Network{Variables: []Variable{{Size: 65537}}}, nil, "from 1 to 65536"},
		{Network{Variables: []Variable{{Size: 3, States: []string{"a"}}}}, nil, "has 3 states, but 1 names"},
		{Network{Variables: []Variable{{States: []string{"a", "a"}}}}, nil, "of which 1 differ"},
		{Network{Variables: []Variable{two[0], two[0]}}, nil, `two variables are named "a"`},
		{
			Network{Variables: []Variable{{Name: "1", Size: 2}, two[1]}}, nil,
			`variable 1 has no name, and another is named "1"`,
		},
		{Network{two, []Factor{{[]int{2}, nil}}}, nil, "factor 0 has variable 2, but the network has 2"},
		{Network{two, []Factor{{[]int{1, 1}, nil}}}, nil, "factor 0 has variable 1 twice"},
		{
			Network{two, []Factor{{[]int{1, 0}, make([]float64, 5)}}}, nil,
			"factor 0 has 5 entries, but its variables have 6 joint values",
		},
		{Network{two, []Factor{{}}}, nil, "factor 0 has 0 entries"},
		{Network{two, []Factor{{[]int{0}, []float64{1, -1}}}}, nil, "entry 1 of factor 0 is -1"},
		{Network{two, []Factor{{nil, []float64{math.NaN()}}}}, nil, "entry 0 of factor 0 is NaN"},
		{Network{two, []Factor{{nil, []float64{math.Inf(1)}}}}, nil, "entry 0 of factor 0 is +Inf"},
		{Network{two, nil}, []Observation{{-1, 0}}, "the evidence has variable -1"},
		{Network{two, nil}, []Observation{{0, 2}}, `the evidence gives variable "a" the state 2, but it has 2`},
	} {
		if _, err := New(&test.network, test.evidence...); err == nil || !strings.Contains(err.Error(), test.message) {
			t.Errorf("got the error %v, want %q", err, test.message)
		}
	}
}

func TestNames(t *testing.T) {
	n := &Network{Variables: []Variable{{Name: "café", States: []string{"<5", ">=7.5"}}, {Size: 3}}}
	for i := range 100 {
		n.Variables = append(n.Variables, Variable{Name: fmt.Sprint("Node", i), Size: 1})
	}
	for _, test := range [][3]string{
		{"cafe\u0301", ">=7.5", "{0 1} <nil>"},
		{"1", "2", "{1 2} <nil>"},
		{"café", "0", `variable "café" has no state "0"; its states are "<5", ">=7.5"`},
		{"1", "3", `its states are "0", "1", "2"`},
		{"node99", "0", `there is no variable "node99"; the variables are "Node99", "café", "1", "Node0",`},
		{"0", "0", `and 42 more`},
	} {
		if got := fmt.Sprint(n.Observe(test[0], test[1])); !strings.Contains(got, test[2]) {
			t.Errorf("%s=%s: got %s", test[0], test[1], got)
		}
	}
}

func TestTablesCountTowardsMemory(t *testing.T) {
	n := &Network{[]Variable{{Size: 1000}, {Size: 1000}}, []Factor{{[]int{0, 1}, make([]float64, 1e6)}}}
	n.Factors[0].Table[7] = 1
	_, err := testutil.Must(New(n)).Infer(t.Context(), framework.Settings{Memory: 7e6}, withMarginals)
	if err == nil || !strings.Contains(err.Error(), "the tables take 8000000 bytes") {
		t.Errorf("got the error %v", err)
	}
}
