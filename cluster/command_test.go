package cluster

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/internal/testutil"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/history/v1"
	"go.temporal.io/api/workflowservice/v1"
)

// programs is the folder that buildPrograms puts smc and smc-cluster in.
var programs string

var buildPrograms = sync.OnceValue(func() error {
	const smc = "github.com/smcgraph/smcgraph/cmd/smc"
	output, err := exec.Command("go", "build", "-o", programs, "./cmd/smc-cluster", smc).CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w: %s", err, output)
	}
	return nil
})

// An office is a queue, a store, and the folder that commands are given in.
type office struct {
	*testing.T
	queue, store, folder string
}

func newOffice(t *testing.T) office {
	testutil.Check(t, "build", buildPrograms())
	return office{T: t, queue: rand.Text(), store: t.TempDir(), folder: t.TempDir()}
}

// worker starts a process, in a folder that has none of the inputs.
func (o office) worker() *os.Process {
	program := filepath.Join(programs, "smc-cluster")
	command := exec.CommandContext(o.Context(), program, "worker", "--store", o.store, "--queue", o.queue)
	command.Dir = o.TempDir()
	command.Env = append(os.Environ(), "TMPDIR="+command.Dir)
	testutil.Check(o, "worker", command.Start())
	o.Cleanup(func() { command.Wait() })
	return command.Process
}

// run returns all that a program writes, but for times and notes.
func (o office) run(program string, args ...string) (output string, status int) {
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(o.Context(), filepath.Join(programs, program), args...)
	command.Dir = o.folder
	command.Stdout, command.Stderr = &stdout, &stderr
	command.Run()
	return testutil.WithoutTimes(stdout.String() + stderr.String()), command.ProcessState.ExitCode()
}

func (o office) submit(args ...string) (output string, status int) {
	return o.run("smc-cluster", slices.Concat([]string{"submit", "--store", o.store, "--queue", o.queue}, args)...)
}

// compare runs a command of smc on the cluster and here.
func (o office) compare(flags string, args ...string) {
	o.Helper()
	got, status := o.submit(append(strings.Fields(flags), args...)...)
	if want, _ := o.run("smc", args...); got != want || status != 0 {
		o.Errorf("%v ends with %d\ngot  %.400s\nwant %.400s", args, status, got, want)
	}
}

func (o office) write(name, content string) {
	testutil.Check(o, name, os.WriteFile(filepath.Join(o.folder, name), []byte(content), 0o600))
}

func TestEachCommandGivesTheLocalAnswer(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.worker()
	o.worker()
	o.write("y.txt", "1 2\n3 4\n")
	o.write("edges.txt", "a b 1\nb c -0.5\nc a 1\n")
	o.write("pair.uai", "MARKOV 2 2 2 2 1 0 2 0 1 2 1 4 4 3 1 1 2\n")
	for _, line := range []string{
		"xy --size 4 --beta 0.5,1.1 --runs 3 --particles 100 --json --trace",
		"xy --edges edges.txt --method asir --temperatures 20 --runs 3",
		"gmrf evidence --lattice 2x2 --data y.txt --runs 3 --json",
		"gmrf sample --lattice 2x2 --data y.txt --sweeps 300 --json",
		"gmrf fit --sweeps 40 --particles 10",
		"lda --json --proportions",
		"discrete pair.uai --task mar --json",
		"discrete pair.uai --observe 0=1,0=0",
	} {
		o.compare("", strings.Fields(line)...)
	}
}

func TestTheFourMegabyteTopicModel(t *testing.T) {
	t.Parallel()
	topics := testutil.Data(t, "lda/ap/sklearn-components.npy")
	documents := testutil.Data(t, "lda/ap/heldout.ldac")
	o := newOffice(t)
	o.worker()
	o.worker()
	o.compare("--shards 10", "lda", "--topics", topics, "--docs", documents,
		"--alpha", "0.1", "--runs", "2", "--particles", "20", "--json")
}

func TestMistakesAreReportedAsHere(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.worker()
	o.write("edges.txt", "a b 1\nb c strong\n")
	for _, c := range []struct {
		line, want string
		status     int
	}{
		{"xy --edges edges.txt", " edges.txt:2", 1},
		{"xy --edges absent.txt", "absent.txt", 1},
		{"xy --time 1s", "on a cluster", 2},
		{"xy --runs 0", "--runs", 2},
		{"--shards 0 xy", "--shards", 2},
		{"--shards 1048577 xy", "from 1 to 1048576", 2},
		{"--silence 0 xy", "at least 1s", 2},
		{"--silence 999ms xy", "at least 1s", 2},
		{"paper", "paper", 2},
		{"", "give a command", 2},
	} {
		if got, status := o.submit(strings.Fields(c.line)...); !strings.Contains(got, c.want) || status != c.status {
			t.Errorf("%s ends with %d: %s", c.line, status, got)
		}
	}
}

func TestAWorkerIsKilledInMidUnit(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	victim := o.worker()
	killed := make(chan string, 1)
	go func() {
		id := o.awaitShard(victim)
		if id == "" {
			return
		}
		victim.Kill()
		killed <- id
		o.worker()
	}()
	const line = "xy --runs 4 --particles 200000 --lookahead none --workers 1 --json"
	o.compare("--silence 3s", strings.Fields(line)...)
	select {
	case id := <-killed:
		if !slices.ContainsFunc(events(t, id), followsSilence) {
			t.Error("no shard was tried again for its silence")
		}
	default:
		t.Error("the worker was never given a shard")
	}
}

// followsSilence reports whether an event starts an attempt after one whose heartbeats stopped.
func followsSilence(e *history.HistoryEvent) bool {
	last := e.GetActivityTaskStartedEventAttributes().GetLastFailure()
	return last.GetTimeoutFailureInfo().GetTimeoutType() == enums.TIMEOUT_TYPE_HEARTBEAT
}

// awaitShard returns the id of the office's workflow, just after a worker has begun one of its shards.
// It is empty if the test ends first.
func (o office) awaitShard(worker *os.Process) string {
	ctx := o.Context()
	ofQueue := &workflowservice.ListWorkflowExecutionsRequest{Query: fmt.Sprintf("TaskQueue=%q", o.queue)}
	for ctx.Err() == nil {
		listed, _ := server.ListWorkflow(ctx, ofQueue)
		for _, workflow := range listed.GetExecutions() {
			if id := workflow.GetExecution().GetWorkflowId(); o.hasJustBegun(worker, id) {
				return id
			}
		}
		time.Sleep(20 * time.Millisecond)
	}
	return ""
}

// hasJustBegun reports whether a worker has just begun a shard of a workflow.
func (o office) hasJustBegun(worker *os.Process, id string) bool {
	state, err := server.DescribeWorkflow(o.Context(), id, "")
	if err != nil {
		return false
	}
	for _, a := range state.RawResponse.GetPendingActivities() {
		isShard := a.GetActivityType().GetName() == shardActivity
		isItsOwn := strings.HasPrefix(a.GetLastWorkerIdentity(), fmt.Sprint(worker.Pid, "@"))
		if isShard && isItsOwn && time.Since(a.GetLastStartedTime().AsTime()) < 250*time.Millisecond {
			return true
		}
	}
	return false
}
