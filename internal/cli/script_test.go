package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func TestMain(m *testing.M) {
	main := func() { command.Main(Command()) }
	testscript.Main(testutil.Emulated{Tests: m, Command: "smc"}, map[string]func(){"smc": main})
}

// TestScripts runs testdata/*.txtar. There "exec smc" starts a process, and the commands below run smc in this one.
func TestScripts(t *testing.T) {
	s := &scriptRunner{t: t}
	testscript.Run(t, testscript.Params{
		Dir: testutil.Must(filepath.Abs("testdata")),
		Setup: func(env *testscript.Env) error {
			env.Setenv("TIME", ampleTime())
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": s.status,
			"exits":  exits,
			"shards": s.shards,
			"logz":   logZ,
		},
	})
}

// ampleTime returns a value of --time that is far more than a tiny model needs. A command uses all of it.
func ampleTime() string {
	if _, err := exec.LookPath("go_" + runtime.GOOS + "_" + runtime.GOARCH + "_exec"); err == nil {
		return "2s" // under an emulator
	}
	if testing.Short() {
		return "300ms"
	}
	return "1s"
}

// A scriptRunner runs one command line at a time, since a process has only one working folder.
type scriptRunner struct {
	t     *testing.T
	mutex sync.Mutex
}

// run fails the script unless smc ends with the given status.
func (s *scriptRunner) run(ts *testscript.TestScript, want int, args ...string) (stdout, stderr string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	home := testutil.Must(os.Getwd())
	ts.Check(os.Chdir(ts.MkAbs(".")))
	defer os.Chdir(home)
	var out, errs strings.Builder
	if status := command.Run(s.t.Context(), Command(), args, &out, &errs); status != want {
		ts.Fatalf("exit status %d: %s", status, &errs)
	}
	return out.String(), errs.String()
}

// status N ARGS runs smc, and checks its exit status.
func (s *scriptRunner) status(ts *testscript.TestScript, _ bool, args []string) {
	stdout, stderr := s.run(ts, testutil.Must(strconv.Atoi(args[0])), args[1:]...)
	fmt.Fprint(ts.Stdout(), stdout)
	fmt.Fprint(ts.Stderr(), stderr)
}

// exits N ARGS is status for a process of its own.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	switch err := ts.Exec("smc", args[1:]...).(type) {
	case *exec.ExitError:
		status = err.ExitCode()
	default:
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d", status)
	}
}

// shards N ARGS checks that so many shards, merged in reverse, say what one unbroken command does.
func (s *scriptRunner) shards(ts *testscript.TestScript, _ bool, args []string) {
	count := testutil.Must(strconv.Atoi(args[0]))
	line := args[1:]
	merge := []string{"merge"}
	for i := count; i >= 1; i-- {
		shard, _ := s.run(ts, 0, slices.Concat(line, []string{"--shard", fmt.Sprint(i, "/", count)})...)
		file := fmt.Sprint("shard", i)
		ts.Check(os.WriteFile(ts.MkAbs(file), []byte(shard), 0o600))
		merge = append(merge, file)
	}
	output := func(args []string) string {
		stdout, stderr := s.run(ts, 0, args...)
		return testutil.WithoutTimes(stdout + stderr)
	}
	if got, want := output(merge), output(line); got != want {
		ts.Fatalf("got\n%s\nwant\n%s", got, want)
	}
}

// logz VALUE… checks each line of JSON against an exact value.
func logZ(ts *testscript.TestScript, _ bool, args []string) {
	lines := json.NewDecoder(strings.NewReader(ts.ReadFile("stdout")))
	for _, arg := range args {
		want, err := strconv.ParseFloat(arg, 64)
		ts.Check(err)
		var got command.EstimateJSON
		ts.Check(lines.Decode(&got))
		ts.Check(testutil.Within(float64(got.LogZ), float64(got.StdErr), len(got.Runs), want, 0))
	}
}
