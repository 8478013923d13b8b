//go:build unix

package cli

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

// longJobs have many units, and write draws to the folder that they are run in.
var longJobs = map[string]string{
	"xy":   "xy --size 6 --beta 0.7,1.1 --runs 150 --particles 1500 --lookahead none --trace",
	"lda":  "lda --topics ../topics.txt --docs ../docs.txt --alpha 0.3 --particles 300 --runs 3 --proportions",
	"gmrf": "gmrf sample --lattice 3x3 --data ../y.txt --sweeps 9000 --chains 3 --draws draws.csv",
}

// A runner starts processes of one job.
type runner struct {
	*testing.T
	folder string
	args   []string
}

func newRunner(t *testing.T, line string) runner {
	root := t.TempDir()
	r := rand.New(rand.NewPCG(1, 2))
	var docs strings.Builder
	for range 200 {
		fmt.Fprintf(&docs, "3 0:%d 2:%d 3:%d\n", 1+r.IntN(9), 1+r.IntN(9), 1+r.IntN(9))
	}
	for name, content := range map[string]string{
		"topics.txt": "0.5 0.2 0.2 0.1\n0.1 0.1 0.3 0.5\n0.25 0.25 0.25 0.25\n",
		"docs.txt":   docs.String(),
		"y.txt":      "1 2 3\n2 1 0\n0 1 1\n",
	} {
		testutil.Check(t, name, os.WriteFile(filepath.Join(root, name), []byte(content), 0o600))
	}
	return runner{T: t, folder: filepath.Join(root, "work"), args: strings.Fields(line + " --json")}
}

// An outcome is what a process wrote, and how it ended.
type outcome struct {
	stdout, stderr, draws string
	err                   error
}

// run starts the job, and calls meanwhile, which returns once the job has ended or it has sent a signal.
func (r runner) run(meanwhile func(p *os.Process, ended <-chan struct{}), more ...string) outcome {
	testutil.Check(r, "folder", os.MkdirAll(r.folder, 0o700))
	var stdout, stderr bytes.Buffer
	process := exec.Command("smc", slices.Concat(r.args, more)...)
	process.Dir = r.folder
	process.Stdout, process.Stderr = &stdout, &stderr
	process.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	testutil.Check(r, "start", process.Start())
	var o outcome
	ended := make(chan struct{})
	go func() {
		o.err = process.Wait()
		close(ended)
	}()
	if meanwhile != nil {
		meanwhile(process.Process, ended)
	}
	<-ended
	o.stdout = testutil.WithoutTimes(stdout.String())
	o.stderr = stderr.String()
	o.draws = r.read("draws.csv")
	return o
}

func (r runner) read(name string) string {
	content, _ := os.ReadFile(filepath.Join(r.folder, name))
	return string(content)
}

// unbroken runs the job with no checkpoint, and leaves the folder empty.
func (r runner) unbroken() outcome {
	o := r.run(nil)
	if o.err != nil {
		r.Fatal(o.err, o.stderr)
	}
	testutil.Check(r, "empty", os.RemoveAll(r.folder))
	return o
}

// afterSaves waits until the checkpoint has changed so many times, and reports whether the job is still running.
func (r runner) afterSaves(saves int, ended <-chan struct{}) bool {
	last := r.read("job")
	for saves > 0 {
		select {
		case <-ended:
			return false
		case <-time.After(time.Millisecond):
		}
		if now := r.read("job"); now != last {
			last = now
			saves--
		}
	}
	return true
}

// afterAUnit waits until the checkpoint has some work, and has then changed again.
func (r runner) afterAUnit(ended <-chan struct{}) {
	for !strings.Contains(r.read("job"), `"value"`) {
		if !r.afterSaves(1, ended) {
			return
		}
	}
	r.afterSaves(1, ended)
}

// checkEnd leaves the folder empty.
func (r runner) checkEnd(got, want outcome) {
	r.Helper()
	if got.err != nil || got.stdout != want.stdout || got.draws != want.draws {
		r.Fatalf("%v: %s\ngot  %.300s\nwant %.300s\nthe draws have %d bytes of %d",
			got.err, got.stderr, got.stdout, want.stdout, len(got.draws), len(want.draws))
	}
	for _, file := range testutil.Must(os.ReadDir(r.folder)) {
		if !slices.Contains([]string{"job", "draws.csv", "job.saving"}, file.Name()) {
			r.Errorf("%s is left behind", file.Name())
		}
	}
	testutil.Check(r, "empty", os.RemoveAll(r.folder))
}

func TestKilledJobsEndWithTheSameBits(t *testing.T) {
	testutil.Slow(t)
	for name, line := range longJobs {
		t.Run(name, func(t *testing.T) {
			r := newRunner(t, line)
			random := rand.New(rand.NewPCG(3, 4))
			want := r.unbroken()
			// Each job is killed until it ends, so the kills fall in all its parts however fast the machine is.
			kills, resumed := 0, 0
			for kills < 20 || resumed < 10 {
				saves := random.IntN(3)
				delay := time.Duration(random.Int64N(int64(15 * time.Millisecond)))
				kill := func(p *os.Process, ended <-chan struct{}) {
					if r.afterSaves(saves, ended) {
						time.Sleep(delay)
						p.Kill()
					}
				}
				got := r.run(kill, "--checkpoint", "job", "--workers", fmt.Sprint(1+kills%3))
				if strings.Contains(got.stderr, "going on from job") {
					resumed++
				}
				if exit, ok := errors.AsType[*exec.ExitError](got.err); ok && !exit.Exited() {
					kills++
					continue
				}
				r.checkEnd(got, want)
			}
			r.checkEnd(r.run(nil, "--checkpoint", "job"), want)
		})
	}
}

func TestASignalSavesAndPrintsWhatIsFinished(t *testing.T) {
	for name, line := range longJobs {
		t.Run(name, func(t *testing.T) {
			if name != "xy" {
				testutil.Slow(t)
			}
			if name == "gmrf" {
				line += " --burn-in 0" // so that there are draws to print
			}
			r := newRunner(t, line)
			stopped := false
			for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
				if r.stop(signal) {
					stopped = true
				}
			}
			if !testing.Short() {
				got := r.run(nil, "--checkpoint", "job")
				r.checkEnd(got, newRunner(t, line).unbroken())
			}
			if !stopped {
				t.Skip("the job ended before each signal")
			}
		})
	}
}

// stop sends a signal to a job that has saved some work, and checks its output. It is false if the job ended first.
func (r runner) stop(signal os.Signal) bool {
	send := func(p *os.Process, ended <-chan struct{}) {
		r.afterAUnit(ended)
		p.Signal(signal)
	}
	got := r.run(send, "--checkpoint", "job", "--workers", "1")
	if got.err == nil {
		return false
	}
	isWhole := strings.HasPrefix(got.stdout, `{"format":1`) && strings.HasSuffix(got.stdout, "}\n")
	if !isWhole || !strings.Contains(got.stderr, "The work so far is in job") {
		r.Errorf("after %v: %s\n%.300s", signal, got.stderr, got.stdout)
	}
	return true
}

func TestASecondProcessIsRefused(t *testing.T) {
	r := newRunner(t, "xy --runs 10000 --particles 100000")
	r.run(func(p *os.Process, ended <-chan struct{}) {
		defer p.Kill()
		r.afterSaves(1, ended)
		second := r.run(nil, "--checkpoint", "job")
		if second.err == nil || !strings.Contains(second.stderr, "job is in use by another process") {
			t.Error(second.err, second.stderr)
		}
	}, "--checkpoint", "job", "--workers", "1")
}
