package manual

import (
	"math"
	"os"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/discrete"
)

// checkLogZ requires the estimate for a model to be within five standard errors of the exact value.
func checkLogZ[X any](t *testing.T, model framework.Model[X], exact float64) {
	t.Helper()
	result, err := framework.Estimate(t.Context(), model, framework.Settings{})
	testutil.Check(t, "estimate", err)
	const rounding = 1e-12
	if !(math.Abs(result.LogZ-exact) <= 5*result.StdErr+rounding) {
		t.Errorf("log Z is %v ± %v, and should be %v", result.LogZ, result.StdErr, exact)
	}
}

func TestMethodsOfTheAnnotationsPage(t *testing.T) {
	m := new(M)
	m.Spin.SetLen(2)
	m.Bond.Chain(2)
	m.X.SetDomains(2, 2)
	m.Child.Add(0)
	m.Child.Add(0, 1)
	const besselI0Of1 = 1.2660658777520084
	checkLogZ(t, m, math.Log(4*math.Pi*math.Pi*besselI0Of1))

	// Under a uniform prior, the second topic is the first with probability 2/3.
	doc := &Doc{Alpha: 1, AlphaSum: 2, Phi: [][]float64{{0.5, 0.1}, {0.2, 0.4}}}
	doc.Topic.SetDomains(2, 2)
	doc.Counts.SetCounts(2)
	doc.Words.Each(2)
	checkLogZ(t, doc, math.Log((0.5*0.2+0.1*0.4)/3+(0.5*0.4+0.1*0.2)/6))
}

func TestTheJobSnippet(t *testing.T) {
	t.Chdir(t.TempDir())
	ctx := t.Context()
	model := newLevel()
	job, err := framework.OpenJob(framework.JobSettings{Checkpoint: "job.json"})
	testutil.Check(t, "open", err)
	result, err := framework.Estimate(ctx, model, framework.Settings{Runs: 100, Job: job})
	testutil.Check(t, "estimate", err)
	err = job.Close()
	testutil.Check(t, "close", err)
	_, err = os.Stat("job.json")
	testutil.Check(t, "checkpoint", err)
	if len(result.Runs) != 100 {
		t.Errorf("there are %d runs", len(result.Runs))
	}
}

func TestTheNetworkSnippet(t *testing.T) {
	ctx := t.Context()
	network := &discrete.Network{
		Variables: []discrete.Variable{{Name: "rain", States: []string{"no", "yes"}}, {Name: "lawn", Size: 2}},
		Factors: []discrete.Factor{
			{Scope: []int{0}, Table: []float64{0.8, 0.2}},
			{Scope: []int{0, 1}, Table: []float64{0.9, 0.1, 0.4, 0.6}},
		},
	}
	model, err := discrete.New(network, discrete.Observation{Variable: 1, State: 1})
	testutil.Check(t, "model", err)
	result, err := model.Infer(ctx, framework.Settings{}, framework.Query[discrete.ModelValues]{Marginals: true})
	testutil.Check(t, "infer", err)
	rain, err := result.Marginal("rain")
	testutil.Check(t, "marginal", err)
	testutil.Check(t, "rain", testutil.Close(rain[1], 0.6, 1e-12))
}
