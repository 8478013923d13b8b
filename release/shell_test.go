package release

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

const module = "github.com/smcgraph/smcgraph"

var root = must(filepath.Abs(".."))

// bin is a folder on the PATH of every shell.
var bin string

func TestMain(m *testing.M) {
	bin = must(os.MkdirTemp("", "bin"))
	defer os.RemoveAll(bin)
	m.Run()
}

// installSMC puts the checkout's smc into bin, once for all the tests.
var installSMC = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("go", "-C", root, "build", "-o", bin, "./cmd/smc").CombinedOutput()
})

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func read(path string) string { return string(must(os.ReadFile(path))) }

// dataFolder returns the folder of outside data, and skips the test if there is none.
func dataFolder(t *testing.T) string {
	folder := os.Getenv("SMCGRAPH_DATA")
	if folder == "" {
		t.Skip("needs SMCGRAPH_DATA")
	}
	return folder
}

// A shell runs commands in a folder, with more environment variables than the test has.
type shell struct {
	*testing.T
	folder   string
	settings []string
}

// newShell returns a shell in an empty folder.
func newShell(t *testing.T, settings ...string) shell {
	path := bin + string(os.PathListSeparator) + os.Getenv("PATH")
	usual := []string{"GOWORK=off", "SMCGRAPH=" + root, "PATH=" + path}
	return shell{T: t, folder: t.TempDir(), settings: append(usual, settings...)}
}

// withSMC returns a shell in an empty folder that has the checkout's smc.
func withSMC(t *testing.T) shell {
	if output, err := installSMC(); err != nil {
		t.Fatalf("building smc: %v\n%s", err, output)
	}
	return newShell(t)
}

// inCheckout returns a shell in the checkout, which uses its workspace.
func inCheckout(t *testing.T, settings ...string) shell {
	return shell{T: t, folder: root, settings: append([]string{"GOWORK="}, settings...)}
}

// run returns the standard output of a script, all of which must succeed.
func (s shell) run(script string) string {
	s.Helper()
	var stderr strings.Builder
	command := exec.CommandContext(s.Context(), "bash", "-euo", "pipefail", "-c", script)
	command.Dir = s.folder
	command.Env = append(os.Environ(), s.settings...)
	command.Stderr = &stderr
	stdout, err := command.Output()
	if err != nil {
		s.Fatalf("%s: %v\n%s%s", script, err, stdout, &stderr)
	}
	return string(stdout)
}

// expect runs a script, whose standard output must contain want.
func (s shell) expect(script, want string) {
	s.Helper()
	if got := s.run(script); !strings.Contains(got, want) {
		s.Errorf("%s gives %s, without %s", script, got, want)
	}
}

func (s shell) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s shell) write(name, content string) {
	path := filepath.Join(s.folder, name)
	s.check(os.MkdirAll(filepath.Dir(path), 0o700))
	s.check(os.WriteFile(path, []byte(content), 0o600))
}

// copyCheckout copies the files of the checkout, as they are now, to a new folder.
func (s shell) copyCheckout(folder string) {
	s.run(`mkdir ` + folder + `
		git -C "$SMCGRAPH" ls-files -z --cached --others --exclude-standard |
			tar -C "$SMCGRAPH" --null -T - -c | tar -C ` + folder + ` -x`)
}
