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
	output, err := exec.Command("go", "build", "-o", programs, "./cmd/smc-cluster", "github.com/smcgraph/smcgraph/cmd/smc").CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w: %s", err, output)
	}
	return nil
})

// A site is a queue, a store, and the folder that commands are given in.
type site struct {
	*testing.T
	queue, store, folder string
}

func newSite(t *testing.T) site {
	testutil.Check(t, "build", buildPrograms())
	return site{t, rand.Text(), t.TempDir(), t.TempDir()}
}

// worker starts a process, in a folder that has none of the inputs.
func (s site) worker() *os.Process {
	command := exec.CommandContext(s.Context(), filepath.Join(programs, "smc-cluster"), "worker", "--store", s.store, "--queue", s.queue)
	command.Dir = s.TempDir()
	command.Env = append(os.Environ(), "TMPDIR="+command.Dir)
	testutil.Check(s, "worker", command.Start())
	s.Cleanup(func() { command.Wait() })
	return command.Process
}

// run returns all that a program writes, but for times and notes.
func (s site) run(program string, args ...string) (output string, status int) {
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(s.Context(), filepath.Join(programs, program), args...)
	command.Dir, command.Stdout, command.Stderr = s.folder, &stdout, &stderr
	command.Run()
	return testutil.WithoutTimes(stdout.String() + stderr.String()), command.ProcessState.ExitCode()
}

func (s site) submit(args ...string) (output string, status int) {
	return s.run("smc-cluster", slices.Concat([]string{"submit", "--store", s.store, "--queue", s.queue}, args)...)
}

// compare runs a command of smc on the cluster and here.
func (s site) compare(flags string, args ...string) {
	s.Helper()
	got, status := s.submit(append(strings.Fields(flags), args...)...)
	if want, _ := s.run("smc", args...); got != want || status != 0 {
		s.Errorf("%v ends with %d\ngot  %.400s\nwant %.400s", args, status, got, want)
	}
}

func (s site) write(name, content string) {
	testutil.Check(s, name, os.WriteFile(filepath.Join(s.folder, name), []byte(content), 0o600))
}

func TestEachCommandGivesTheLocalAnswer(t *testing.T) {
	s := newSite(t)
	s.worker()
	s.worker()
	s.write("y.txt", "1 2\n3 4\n")
	s.write("edges.txt", "a b 1\nb c -0.5\nc a 1\n")
	s.write("pair.uai", "MARKOV 2 2 2 2 1 0 2 0 1 2 1 4 4 3 1 1 2\n")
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
		s.compare("", strings.Fields(line)...)
	}
}

func TestTheFourMegabyteTopicModel(t *testing.T) {
	topics, documents := testutil.Data(t, "lda/ap/sklearn-components.npy"), testutil.Data(t, "lda/ap/heldout.ldac")
	s := newSite(t)
	s.worker()
	s.worker()
	s.compare("--shards 10", "lda", "--topics", topics, "--docs", documents, "--alpha", "0.1", "--runs", "2", "--particles", "20", "--json")
}

func TestMistakesAreReportedAsHere(t *testing.T) {
	s := newSite(t)
	s.worker()
	s.write("edges.txt", "a b 1\nb c strong\n")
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
		if got, status := s.submit(strings.Fields(c.line)...); !strings.Contains(got, c.want) || status != c.status {
			t.Errorf("%s ends with %d: %s", c.line, status, got)
		}
	}
}

func TestAWorkerIsKilledInMidUnit(t *testing.T) {
	s := newSite(t)
	victim := s.worker()
	s.worker()
	killed := make(chan string, 1)
	go func() {
		id := s.awaitShard(victim)
		victim.Kill()
		killed <- id
	}()
	s.compare("--silence 3s", "xy", "--runs", "8", "--particles", "200000", "--lookahead", "none", "--workers", "1", "--json")
	select {
	case id := <-killed:
		if !slices.ContainsFunc(events(t, id), func(e *history.HistoryEvent) bool {
			return e.GetActivityTaskStartedEventAttributes().GetLastFailure().GetTimeoutFailureInfo().GetTimeoutType() == enums.TIMEOUT_TYPE_HEARTBEAT
		}) {
			t.Error("no shard was tried again for its silence")
		}
	default:
		t.Error("the worker was never given a shard")
	}
}

// awaitShard returns the id of the site's workflow, just after a worker has begun one of its shards.
func (s site) awaitShard(worker *os.Process) string {
	ctx := s.Context()
	for ; ctx.Err() == nil; time.Sleep(5 * time.Millisecond) {
		listed, _ := server.ListWorkflow(ctx, &workflowservice.ListWorkflowExecutionsRequest{Query: fmt.Sprintf("TaskQueue=%q", s.queue)})
		for _, workflow := range listed.GetExecutions() {
			id := workflow.GetExecution().GetWorkflowId()
			state, err := server.DescribeWorkflow(ctx, id, "")
			if err != nil {
				continue
			}
			for _, a := range state.RawResponse.GetPendingActivities() {
				if a.GetActivityType().GetName() == shardActivity && strings.HasPrefix(a.GetLastWorkerIdentity(), fmt.Sprint(worker.Pid, "@")) &&
					time.Since(a.GetLastStartedTime().AsTime()) < 250*time.Millisecond {
					return id
				}
			}
		}
	}
	return ""
}
