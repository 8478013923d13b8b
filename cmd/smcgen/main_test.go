package main

import (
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

// firstModelPage is the page of the manual that testdata/manual.txtar follows, from the root of the repository.
const firstModelPage = "docs/first-model.md"

// TestScripts runs each script in a new module that requires this one, as the
// examples module does.
func TestScripts(t *testing.T) {
	root := testutil.Must(filepath.Abs("../.."))
	files := moduleFiles(t, root)
	variables := goVariables(t)
	variables["SMCGRAPH"] = root
	variables["FIRST_MODEL"] = filepath.Join(root, firstModelPage)
	setUp := func(env *testscript.Env) error {
		for name, value := range variables {
			env.Setenv(name, value)
		}
		for name, content := range files {
			if err := os.WriteFile(filepath.Join(env.WorkDir, name), []byte(content), 0o666); err != nil {
				return err
			}
		}
		return nil
	}
	testscript.Run(t, testscript.Params{
		Dir:           "testdata",
		Cmds:          map[string]func(*testscript.TestScript, bool, []string){"follow": follow},
		UpdateScripts: *rewrite,
		Setup:         setUp,
	})
}

// moduleFiles returns the go.mod and go.sum of a user's module.
func moduleFiles(t *testing.T, root string) map[string]string {
	mod, modErr := os.ReadFile(filepath.Join(root, "examples/go.mod"))
	sum, sumErr := os.ReadFile(filepath.Join(root, "examples/go.sum"))
	if modErr != nil || sumErr != nil {
		t.Skip("needs the examples module, which a module download leaves out")
	}
	renamed := strings.NewReplacer(
		"github.com/smcgraph/smcgraph/examples", "example.com/user",
		"=> ../", "=> "+strconv.Quote(root),
	)
	return map[string]string{"go.mod": renamed.Replace(string(mod)), "go.sum": string(sum)}
}

// goVariables returns the environment in which the go command of a script shares this one's caches and proxy.
func goVariables(t *testing.T) map[string]string {
	names := []string{"GOARCH", "GOCACHE", "GOMODCACHE", "GOPROXY", "GOSUMDB", "GONOSUMDB", "GOTOOLCHAIN"}
	out, err := exec.Command("go", append([]string{"env", "-json"}, names...)...).Output()
	if err != nil {
		t.Fatal("go env: ", err)
	}
	variables := map[string]string{"GOFLAGS": "-buildvcs=false"}
	if err := json.Unmarshal(out, &variables); err != nil {
		t.Fatal("go env: ", err)
	}
	for _, name := range []string{"HTTPS_PROXY", "https_proxy", "SSL_CERT_FILE"} {
		variables[name] = os.Getenv(name)
	}
	return variables
}

// blockOrFile matches a fenced block with its language, or the name of a Go file.
var blockOrFile = regexp.MustCompile("(?s)```(sh|go)\n(.*?)```|`(\\w+\\.go)`")

// follow runs the shell blocks of a page, and saves each Go block in the file that was named last before it.
func follow(ts *testscript.TestScript, _ bool, args []string) {
	file := ""
	for _, match := range blockOrFile.FindAllStringSubmatch(ts.ReadFile(args[0]), -1) {
		language, text, named := match[1], match[2], match[3]
		switch language {
		case "go":
			ts.Check(os.WriteFile(ts.MkAbs(file), []byte(text), 0o666))
		case "sh":
			runLines(ts, text)
		default:
			file = named
		}
	}
}

func runLines(ts *testscript.TestScript, text string) {
	for line := range strings.Lines(text) {
		words := strings.Fields(line)
		for i, word := range words {
			words[i] = os.Expand(word, ts.Getenv)
		}
		ts.Check(ts.Exec(words[0], words[1:]...))
	}
}
