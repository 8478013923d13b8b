package release

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const module = "github.com/smcgraph/smcgraph"

var root = must(filepath.Abs(".."))

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A shell runs commands in a folder, with more settings than the test has.
type shell struct {
	*testing.T
	folder   string
	settings []string
}

func newShell(t *testing.T, settings ...string) shell {
	return shell{t, t.TempDir(), append([]string{"GOWORK=off", "SMCGRAPH=" + root}, settings...)}
}

// withCommands returns a shell that has the checkout's smc.
func withCommands(t *testing.T) shell {
	bin := t.TempDir()
	s := newShell(t, "GOBIN="+bin, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	s.run(`go -C "$SMCGRAPH" install ./cmd/smc`)
	return s
}

// run returns the standard output of a script, all of which must succeed.
func (s shell) run(script string) string {
	s.Helper()
	var stderr strings.Builder
	command := exec.CommandContext(s.Context(), "bash", "-euo", "pipefail", "-c", script)
	command.Dir, command.Env, command.Stderr = s.folder, append(os.Environ(), s.settings...), &stderr
	stdout, err := command.Output()
	if err != nil {
		s.Fatalf("%s: %v\n%s%s", script, err, stdout, &stderr)
	}
	return string(stdout)
}

func (s shell) expect(script, want string) {
	s.Helper()
	if got := s.run(script); !strings.Contains(got, want) {
		s.Errorf("%s gives %s, without %s", script, got, want)
	}
}

func (s shell) check(err error) {
	if s.Helper(); err != nil {
		s.Fatal(err)
	}
}

func (s shell) write(name, content string) {
	s.check(os.MkdirAll(filepath.Dir(filepath.Join(s.folder, name)), 0o700))
	s.check(os.WriteFile(filepath.Join(s.folder, name), []byte(content), 0o600))
}

// copyCheckout copies the files of the checkout, as they are now, to a new folder.
func (s shell) copyCheckout(folder string) {
	s.run(`mkdir ` + folder + `
		git -C "$SMCGRAPH" ls-files -z --cached --others --exclude-standard | tar -C "$SMCGRAPH" --null -T - -c | tar -C ` + folder + ` -x`)
}

func read(path string) string { return string(must(os.ReadFile(path))) }
