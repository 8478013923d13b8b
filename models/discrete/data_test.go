package discrete

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func contents(t *testing.T, name string) []byte {
	return testutil.Must(os.ReadFile(testutil.Data(t, name)))
}

func readData(t *testing.T, name string) *Network { return parse(string(contents(t, name))) }

func readEvidence(t *testing.T, n *Network, name string) []Observation {
	return testutil.Must(n.ReadEvidence(name, bytes.NewReader(contents(t, name))))
}

func observe(n *Network, list string) (evidence []Observation) {
	for pair := range strings.SplitSeq(list, ",") {
		name, state, _ := strings.Cut(pair, "=")
		evidence = append(evidence, testutil.Must(n.Observe(name, state)))
	}
	return evidence
}

// checkExact requires the given log Z, and the marginals of elimination.
func checkExact(t *testing.T, n *Network, evidence []Observation, logZ float64) {
	t.Helper()
	result := infer(t, n, evidence, framework.Settings{})
	if !result.Exact || len(result.Warnings) > 0 {
		t.Errorf("exact %t, warnings %q", result.Exact, result.Warnings)
	}
	testutil.Check(t, "log Z", testutil.Close(result.LogZ, logZ, 1e-6))
	checkMarginals(t, "elimination", result.Marginals, newElimination(n, evidence).marginals(), 1e-9)
}

func TestEliminationAgreesWithEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 100 {
		n, evidence := randomNetwork(random, 0.1)
		if logZ, probabilities := enumerate(n, evidence); !math.IsInf(logZ, -1) {
			want := marginalsOf(n.sizes(), probabilities)
			checkMarginals(t, "elimination", newElimination(n, evidence).marginals(), want, 1e-12)
		}
	}
}

func TestPublishedBIF(t *testing.T) {
	rows := strings.Split(strings.TrimSpace(string(contents(t, "bif/answers.tsv"))), "\n")[1:]
	if len(rows) < 8 {
		t.Fatalf("only %d answers", len(rows))
	}
	for _, row := range rows {
		cells := strings.Split(row, "\t")
		copies := map[string][]string{"alarm.bif": {"alarm.bif.gz"}, "insurance.bif": {"agrum/insurance.bif"}}
		for _, name := range append(copies[cells[0]], cells[0]) {
			t.Run(name, func(t *testing.T) {
				if name == "andes.bif" || name == "pigs.bif" { // which take the oracle long
					testutil.Slow(t)
				}
				n := readData(t, "bif/"+name)
				checkExact(t, n, observe(n, cells[2]), testutil.Must(strconv.ParseFloat(cells[1], 64)))
			})
		}
	}
}

// The three tools name the variables of the Asia network differently, and list them in different orders.
func TestDialectsAgree(t *testing.T) {
	var first [][]float64
	for _, test := range []struct{ file, evidence, names string }{
		{"asia.bif", "xray=no,dysp=yes", "asia tub smoke lung bronc either xray dysp"},
		{
			"javabayes/ASIA.BIF", "XRay=Normal,Dyspnea=Present",
			"VisitAsia Tuberculosis Smoking Cancer Bronchitis TbOrCa XRay Dyspnea",
		},
		{
			"agrum/asia2.bif", "positive_XraY?=1,dyspnoea?=0",
			"visit_to_Asia? tuberculosis? smoking? lung_cancer? bronchitis? tuberculos_or_cancer? " +
				"positive_XraY? dyspnoea?",
		},
	} {
		n := readData(t, "bif/"+test.file)
		result := infer(t, n, observe(n, test.evidence), framework.Settings{})
		testutil.Check(t, test.file, testutil.Close(result.LogZ, -1.00703499, 1e-6))
		var marginals [][]float64
		for name := range strings.FieldsSeq(test.names) {
			marginals = append(marginals, testutil.Must(result.Marginal(name)))
		}
		if first == nil {
			first = marginals
		}
		checkMarginals(t, test.file, marginals, first, 1e-12)
	}
}

func TestOtherDialectFiles(t *testing.T) {
	for _, test := range []struct {
		file, evidence string
		p              float64
	}{
		{"javabayes/dog-problem.bif", "light_on=true", 0.15*0.6 + 0.85*0.05},
		{"javabayes/dog-problem.bif", "dog_out=true,family_out=false", 0.85 * (0.01*0.97 + 0.99*0.3)},
		{"agrum/WaterSprinkler.bif", "w=1", 0.6471},
	} {
		n := readData(t, "bif/"+test.file)
		checkExact(t, n, observe(n, test.evidence), math.Log(test.p))
	}
}

func TestPublishedUAI(t *testing.T) {
	// Merlin's value for the pedigree leaves out three factors whose variables are all observed.
	pedigree := -40.338146 + math.Log(0.699*0.699*0.79)
	for name, logZ := range map[string]float64{"ChestClinic": -2.204642, "pedigree1": pedigree} {
		n := readData(t, "uai/"+name+".uai")
		result := infer(t, n, readEvidence(t, n, "uai/"+name+".evid"), framework.Settings{})
		testutil.Check(t, name, testutil.Close(result.LogZ, logZ, 1e-6))
	}
	n := readData(t, "uai/Promedus_29.uai.gz")
	var file strings.Builder
	result := infer(t, n, readEvidence(t, n, "uai/Promedus_29.uai.evid"), framework.Settings{})
	testutil.Check(t, "writing", result.WriteMAR(&file))
	got, want := strings.Fields(file.String()), strings.Fields(string(contents(t, "uai/Promedus_29.uai.MAR")))
	if len(got) != len(want) || got[0] != want[0] {
		t.Fatalf("the .MAR file has %d words, and the published one %d", len(got), len(want))
	}
	number := func(word string) float64 { return testutil.Must(strconv.ParseFloat(word, 64)) }
	for i := 1; i < len(want); i++ { // which has six digits
		testutil.Check(t, "word "+strconv.Itoa(i), testutil.Close(number(got[i]), number(want[i]), 1e-6))
	}
}
