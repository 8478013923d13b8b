package command_test

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/internal/ledger"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/spf13/cobra"
)

// A shell runs a program's command lines in a folder of their own, where y.txt has the readings 0 and 4.
type shell struct {
	*testing.T
	program command.Program
}

func newShell(t *testing.T) shell {
	t.Chdir(t.TempDir())
	s := shell{t, newProgram()}
	s.write("y.txt", "0 4")
	return s
}

func (s shell) write(path, content string) {
	testutil.Check(s, path, os.WriteFile(path, []byte(content), 0o600))
}

func read(path string) string { return string(testutil.Must(os.ReadFile(path))) }

// run returns what a command line writes, which must end with the given status.
func (s shell) run(want int, line string) (stdout, stderr string) {
	s.Helper()
	var out, errs strings.Builder
	if status := command.Run(s.Context(), s.program.Root(), strings.Fields(line), &out, &errs); status != want {
		s.Fatalf("%s ends with %d: %s", line, status, &errs)
	}
	return out.String(), errs.String()
}

func (s shell) output(line string) string {
	s.Helper()
	stdout, _ := s.run(0, line)
	return stdout
}

func (s shell) refuses(status int, line, message string) {
	s.Helper()
	if stdout, stderr := s.run(status, line); !strings.Contains(stderr, message) || stdout != "" {
		s.Errorf("%s gives %s%s", line, stdout, stderr)
	}
}

func TestEachMethodEstimatesTheEvidence(t *testing.T) {
	s := newShell(t)
	want := -math.Log(4*math.Pi) - 4 // of 0 and 4, under N(0, 2)
	for flags, size := range map[string][2]int{
		"--lookahead none --particles 500":                     {500, 2},
		"--method ais --temperatures 20 --schedule linear":     {128, 20},
		"--method asir --temperatures 10 --schedule geometric": {128, 10},
	} {
		var got command.EstimateJSON
		line := "evidence --data y.txt --runs 30 --json " + flags
		testutil.Check(t, flags, json.Unmarshal([]byte(s.output(line)), &got))
		testutil.Check(t, flags, testutil.Within(float64(got.LogZ), float64(got.StdErr), 30, want, 0))
		if len(got.Runs) != 30 || size != [2]int{got.Particles, got.Steps} {
			t.Errorf("%s gives %d runs of %d particles and %d steps", flags, len(got.Runs), got.Particles, got.Steps)
		}
	}
}

func TestTheSummariesAreThoseOfTheDraws(t *testing.T) {
	s := newShell(t)
	var got struct {
		Nodes []struct {
			ID   string
			Mean float64
		}
	}
	output := s.output("sample --data y.txt --sweeps 400 --thin 2 --chains 2 --draws d.csv --json")
	testutil.Check(t, "JSON", json.Unmarshal([]byte(output), &got))
	rows := testutil.Must(csv.NewReader(strings.NewReader(read("d.csv"))).ReadAll())
	if len(rows) != 401 || rows[0][4] != "x[b]" || got.Nodes[1].ID != "b" {
		t.Fatalf("there are %d rows, under %v", len(rows), rows[0])
	}
	var draws []float64
	sum := 0.0
	for _, row := range rows[1:] {
		x := testutil.Must(strconv.ParseFloat(row[4], 64))
		draws = append(draws, x)
		sum += x
	}
	testutil.Check(t, "the summary", testutil.Close(got.Nodes[1].Mean, sum/400, 1e-12))
	testutil.Check(t, "the posterior mean", testutil.Mean(draws, 2)) // with the look-ahead, draws are independent
}

func TestMergedShardsGiveTheOutputAndThePlotOfOneCommand(t *testing.T) {
	s := newShell(t)
	for _, line := range []string{
		"evidence --lookahead none --particles 50",
		"evidence --lookahead none --particles 50 --json --trace",
		"sample --sweeps 30 --chains 3",
	} {
		want := s.output(line + " --plot want.svg")
		s.write("1", s.output(line+" --shard 1/2"))
		s.write("2", s.output(line+" --shard 2/2"))
		if got := s.output("merge 2 1 --plot got.svg"); testutil.WithoutTimes(got) != testutil.WithoutTimes(want) {
			t.Errorf("got\n%swant\n%s", got, want)
		}
		if picture := read("got.svg"); picture != read("want.svg") || !strings.Contains(picture, ">readings") {
			t.Errorf("the pictures of %s differ, or have no title", line)
		}
	}
}

func TestAReportIsStoredUnderItsKeyAfterTheForm(t *testing.T) {
	s := newShell(t)
	for line, want := range map[string]string{
		"bits":                `{"bits":{"unit":"bits"}}`,
		"bits --json --trace": `{"json":true,"trace":true,"bits":{"unit":"bits"}}`,
		"evidence --json":     `{"json":true,"evidence":{"title":"readings "}}`,
		"sample --sweeps 2":   `{"posterior":{"title":"readings","rows":0,"columns":0}}`,
	} {
		if got := s.output(line + " --particles 10 --shard 1/1"); !strings.Contains(got, `"note":`+want+",") {
			t.Errorf("%s stores %.300s", line, got)
		}
	}
}

func TestMergeKnowsOnlyTheReportsOfItsProgram(t *testing.T) {
	s := newShell(t)
	s.output("bits --checkpoint job")
	s.output("merge job --output answer")
	if got := read("answer"); got != "5.5 bits\n" { // log2(4π) + 5/4·log2(e)
		t.Errorf("the answer is %q", got)
	}
	s.refuses(1, "merge job --output nats", "nats is no name for bits")

	other := shell{t, command.Program{Name: "other", Commands: commands, Reports: command.NewReports()}}
	other.refuses(1, "merge job", "this job was not made by other")
	other.refuses(2, "merge job --output answer", "unknown flag")
	other.refuses(1, "bits", `the program has no report "bits"`)
}

func TestMergeRefusesFlagsThatDoNotApply(t *testing.T) {
	s := newShell(t)
	s.output("sample --sweeps 2 --checkpoint chains")
	s.output("evidence --particles 10 --checkpoint runs")
	s.refuses(1, "merge chains --json --trace", "--trace does not apply to this job")
	s.refuses(1, "merge runs --trace", "--trace needs --json")
	s.refuses(1, "merge runs --output o", "--output does not apply to this job, which is not of readings bits")
}

func TestACheckpointIsForOneJob(t *testing.T) {
	s := newShell(t)
	const line = "evidence --data y.txt --particles 10 --checkpoint job"
	s.output(line)
	if _, notes := s.run(0, line+" --workers 1 --json"); !strings.Contains(notes, "note: going on from job") {
		t.Errorf("got %q", notes)
	}
	s.refuses(1, line+" --seed 2", "its value for --seed is the default, not 2")
	s.write("y.txt", "0 5")
	s.refuses(1, line, "the content of its --data differs")
}

func TestWrongUsageIsToldFromFailure(t *testing.T) {
	s := newShell(t)
	for line, message := range map[string]string{
		"evidence --particles 0":                    "--particles is 0: it must be at least 1",
		"evidence --particles 1e3":                  `--particles is "1e3": give a whole number`,
		"evidence --memory 1,5GB":                   "give a size such as",
		"evidence --resample best":                  "choose from multinomial, residual, stratified, systematic",
		"evidence --time 0s":                        "--time is 0s: it must be positive",
		"evidence --time 1s --runs 2":               "--runs does not apply with --time",
		"evidence --method ais --ess 1":             "--ess does not apply to --method ais",
		"evidence --shard 3/2":                      "give I/N",
		"evidence --shard 1/2 --plot p.svg":         "give it to readings merge",
		"sample --thin 0":                           "--thin is 0",
		"sample --draws d --checkpoint ./d.partial": "--checkpoint and --draws both need",
	} {
		s.refuses(2, line, message)
	}
	for line, message := range map[string]string{
		"evidence --data absent":            "absent",
		"evidence --time 1ns":               "allow more time",
		"sample --data y.txt --draws y.txt": "--draws would replace the input y.txt",
		"sample --draws p.svg --plot p.svg": "--plot and --draws both name p.svg",
	} {
		s.refuses(1, line, message)
	}
}

// The workers here are calls in this process, each of which has the data under another name.
func TestSubmittedWorkGivesTheLocalOutput(t *testing.T) {
	s := newShell(t)
	const line = "evidence --data y.txt --lookahead none --particles 50"
	want := s.output(line)
	testutil.Check(t, "send", os.Rename("y.txt", "copy"))
	remote := func(inputs []string) (*framework.Job, error) {
		if !slices.Equal(inputs, []string{"y.txt"}) {
			return nil, fmt.Errorf("the inputs are %q", inputs)
		}
		for i := 1; i <= 2; i++ {
			settings := framework.JobSettings{Checkpoint: fmt.Sprint(i), Shard: framework.Shard{Index: i, Count: 2}}
			job := testutil.Must(framework.OpenJob(settings))
			err := s.program.Work(t.Context(), strings.Fields(line), map[string]string{"y.txt": "copy"}, job)
			testutil.Check(t, "work", err)
			testutil.Check(t, "save", job.Close())
		}
		return framework.MergeShards("1", "2")
	}
	var got strings.Builder
	parent := new(cobra.Command)
	parent.SetContext(t.Context())
	parent.SetOut(&got)
	parent.SetErr(new(strings.Builder))
	testutil.Check(t, "submit", s.program.Submit(parent, strings.Fields(line), remote))
	if testutil.WithoutTimes(got.String()) != testutil.WithoutTimes(want) {
		t.Errorf("got\n%swant\n%s", &got, want)
	}

	err := s.program.Submit(parent, strings.Fields("sample --draws d"), remote)
	if !strings.Contains(fmt.Sprint(err), "--draws does not apply on a cluster") {
		t.Error(err)
	}
	err = s.program.Work(t.Context(), strings.Fields("evidence --data copy"), nil, nil)
	if !strings.Contains(fmt.Sprint(err), "copy was not sent") {
		t.Error(err)
	}
}

func TestADamagedReportIsRefused(t *testing.T) {
	s := newShell(t)
	s.output("bits --particles 10 --checkpoint job")
	job := testutil.Must(framework.MergeShards("job"))
	testutil.Check(t, "note", ledger.SetNote((*ledger.Ledger)(job), map[string]int{"bits": 7}))
	var damaged strings.Builder
	testutil.Must(job.WriteTo(&damaged))
	s.write("job", damaged.String())
	s.refuses(1, "merge job", "is damaged")
}

func TestUntilDoesNotWaitForALoadThatIsStuck(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cause := errors.New("a signal")
	_, err := command.Until(ctx, func() (int, error) {
		cancel(cause)
		<-t.Context().Done()
		return 0, nil
	})
	if err != cause {
		t.Error(err)
	}
}
