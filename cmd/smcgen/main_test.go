package main

import (
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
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
	root := testutil.Must(filepath.Abs("../.."))
	files := moduleFiles(t, root)
	variables := goVariables(t)
	variables["SMCGRAPH"] = root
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
