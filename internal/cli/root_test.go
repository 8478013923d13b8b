package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func TestMain(m *testing.M) {
	testscript.Main(testutil.Emulated{Tests: m, Command: "smc"}, map[string]func(){"smc": func() { Main(Command()) }})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// status N ARGS runs smc, and checks its exit status.
		"status": func(ts *testscript.TestScript, _ bool, args []string) {
			status := 0
			if exit, ok := ts.Exec("smc", args[1:]...).(interface{ ExitCode() int }); ok {
				status = exit.ExitCode()
			}
			if strconv.Itoa(status) != args[0] {
				ts.Fatalf("exit status %d", status)
			}
		},
		// shards N ARGS checks that so many shards, merged in reverse, say what one run does.
		"shards": func(ts *testscript.TestScript, _ bool, args []string) {
			var files []string
			for i := testutil.Must(strconv.Atoi(args[0])); i >= 1; i-- {
				ts.Check(ts.Exec("smc", slices.Concat(args[1:], []string{"--shard", fmt.Sprint(i, "/", args[0])})...))
				files = append(files, ts.MkAbs(fmt.Sprint("shard", i)))
				ts.Check(os.WriteFile(files[len(files)-1], []byte(ts.ReadFile("stdout")), 0o600))
			}
			ts.Check(ts.Exec("smc", args[1:]...))
			want := testutil.WithoutTimes(ts.ReadFile("stdout") + ts.ReadFile("stderr"))
			ts.Check(ts.Exec("smc", append([]string{"merge"}, files...)...))
			if got := testutil.WithoutTimes(ts.ReadFile("stdout") + ts.ReadFile("stderr")); got != want {
				ts.Fatalf("got\n%s\nwant\n%s", got, want)
			}
		},
		// logz VALUE… checks each line of JSON against an exact value.
		"logz": func(ts *testscript.TestScript, _ bool, args []string) {
			lines := json.NewDecoder(strings.NewReader(ts.ReadFile("stdout")))
			for _, arg := range args {
				var got estimateJSON
				want, err := strconv.ParseFloat(arg, 64)
				ts.Check(err)
				ts.Check(lines.Decode(&got))
				ts.Check(testutil.Within(float64(got.LogZ), float64(got.StdErr), len(got.Runs), want, 0))
			}
		},
	}})
}

func TestNumbersInJSON(t *testing.T) {
	got, err := json.Marshal([]number{1.5, number(math.Inf(-1)), number(math.Inf(1)), number(math.NaN())})
	if err != nil || string(got) != `[1.5,"-Inf",null,null]` {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestUnwritableOutputFails(t *testing.T) {
	closed, _ := os.Create(t.TempDir() + "/out")
	closed.Close()
	var stderr strings.Builder
	if status := run(t.Context(), Command(), []string{"xy", "--size", "2"}, closed, &stderr); status != 1 {
		t.Errorf("exit status %d: %s", status, &stderr)
	}
}

func TestIDsStayTextInDraws(t *testing.T) {
	path := t.TempDir() + "/draws.csv"
	d, err := createDraws(path, 1, nil, []string{"a,\"b\"\n", "=1+1"})
	if err != nil || d.write(0, 0, nil, []float64{1, 2}) != nil || d.finish(true) != nil {
		t.Fatal("cannot write: ", err)
	}
	if got, _ := os.ReadFile(path); string(got) != ".chain,.iteration,.draw,\"x[a,\"\"b\"\"\n]\",x[=1+1]\n1,1,1,1,2\n" {
		t.Errorf("got %q", got)
	}
}
