package release

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var goCommand = regexp.MustCompile(`(?m)^(\w+=\S+ )*go (-C \S+ )?(test|generate|install)\b[^#\n]*`)

// goCommands returns the docs' commands that test, generate or install, and that match the pattern.
func goCommands(t *testing.T, pattern string) (all []string) {
	for _, page := range pages() {
		for _, s := range snippets(page) {
			for _, command := range goCommand.FindAllString(s.text, -1) {
				if regexp.MustCompile(pattern).MatchString(command) {
					all = append(all, strings.TrimSpace(command))
				}
			}
		}
	}
	if all == nil {
		t.Fatal("no command matches", pattern)
	}
	return all
}

// runEach runs the matching commands in the checkout, with more flags, and looks for a sign that each selected something.
func runEach(t *testing.T, pattern, flags, sign string) {
	if os.Getenv("SMCGRAPH_DATA") == "" {
		t.Skip("needs SMCGRAPH_DATA")
	}
	for _, command := range goCommands(t, pattern) {
		if strings.Contains(command, "-C release") {
			continue // it writes to the checkout
		}
		t.Run("", func(t *testing.T) {
			t.Log(command, flags)
			if out := (shell{t, root, []string{"GOWORK="}}).run(command + " " + flags); !regexp.MustCompile(sign).MatchString(out) {
				t.Errorf("it runs nothing:\n%s", out)
			}
		})
	}
}

func TestTheBenchmarksInTheDocs(t *testing.T) {
	runEach(t, " -bench ", "-short -benchtime 1x", `(?m)^Benchmark\S+\s+1\s`)
}

func TestTheFuzzingInTheDocs(t *testing.T) {
	runEach(t, " -fuzz ", "-fuzztime 100x", `fuzz: elapsed`)
}

// The commands that select no tests are steps of .ci/run.
func TestTheChosenTestsInTheDocs(t *testing.T) {
	runEach(t, ` -run '?[A-Z]`, "-v", `--- PASS`)
	runEach(t, ` -rapid\.`, "-v -short -rapid.checks=5", `OK, passed \d+ tests`)
}

func TestTheCommandsInTheDocsThatWrite(t *testing.T) {
	s := newShell(t, "GOWORK=", "GOBIN="+t.TempDir(), "GOFLAGS=-buildvcs=false")
	s.copyCheckout("source")
	s.folder = filepath.Join(s.folder, "source")
	s.run("git init -q && git add -A")
	for _, command := range goCommands(t, ` generate work|-C \S+ generate| install | -record`) {
		s.run(command + " && git diff --exit-code")
	}
}
