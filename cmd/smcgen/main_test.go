package main

import (
	"cmp"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

var rewrite = flag.Bool("update", false, "rewrite the golden files in the scripts")

func TestMain(m *testing.M) {
	testscript.Main(testutil.Emulated{Tests: m, Command: "smcgen"}, map[string]func(){"smcgen": main})
}

// TestScripts runs each script in a new module that requires this one, as the
// examples module does.
func TestScripts(t *testing.T) {
	root, _ := filepath.Abs("../..")
	mod, modErr := os.ReadFile(filepath.Join(root, "examples/go.mod"))
	sum, sumErr := os.ReadFile(filepath.Join(root, "examples/go.sum"))
	if modErr != nil || sumErr != nil {
		t.Skip("needs the examples module, which a module download leaves out")
	}
	module := strings.NewReplacer("github.com/smcgraph/smcgraph/examples", "example.com/user", "=> ../", "=> "+strconv.Quote(root)).Replace(string(mod))

	var goEnv map[string]string
	out, err := exec.Command("go", "env", "-json", "GOARCH", "GOCACHE", "GOMODCACHE", "GOPROXY", "GOSUMDB", "GONOSUMDB", "GOTOOLCHAIN").Output()
	if err != nil || json.Unmarshal(out, &goEnv) != nil {
		t.Fatal("go env: ", err)
	}
	commands := map[string]func(*testscript.TestScript, bool, []string){"follow": follow}
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: commands, UpdateScripts: *rewrite, Setup: func(env *testscript.Env) error {
		for name, value := range goEnv {
			env.Setenv(name, value)
		}
		for _, name := range []string{"HTTPS_PROXY", "https_proxy", "SSL_CERT_FILE"} {
			env.Setenv(name, os.Getenv(name))
		}
		env.Setenv("GOFLAGS", "-buildvcs=false")
		env.Setenv("SMCGRAPH", root)
		if err := os.WriteFile(filepath.Join(env.WorkDir, "go.mod"), []byte(module), 0o666); err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(env.WorkDir, "go.sum"), sum, 0o666)
	}})
}

// follow runs the shell blocks of a page, and saves each Go block in the file that was named last before it.
func follow(ts *testscript.TestScript, _ bool, args []string) {
	file := ""
	for _, block := range regexp.MustCompile("(?s)```(sh|go)\n(.*?)```|`(\\w+\\.go)`").FindAllStringSubmatch(ts.ReadFile(args[0]), -1) {
		if file = cmp.Or(block[3], file); block[1] == "go" {
			ts.Check(os.WriteFile(ts.MkAbs(file), []byte(block[2]), 0o666))
			continue
		}
		for line := range strings.Lines(block[2]) {
			words := strings.Fields(line)
			for i, word := range words {
				words[i] = os.Expand(word, ts.Getenv)
			}
			ts.Check(ts.Exec(words[0], words[1:]...))
		}
	}
}
