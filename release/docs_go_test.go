package release

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// These tests cover the manual's go commands that work on the checkout. Those
// that run all the tests of a module are steps of .ci/run.

var goCommand = regexp.MustCompile(`(?m)^(\w+=\S+ )*go (-C \S+ )?(test|generate|install)\b[^#\n]*`)

// goCommands returns the manual's commands that test, generate or install, and that match the pattern.
func goCommands(t *testing.T, pattern string) []string {
	wanted := regexp.MustCompile(pattern)
	var all []string
	for _, page := range pages() {
		code := inlineCode(page)
		for _, b := range blocks(page) {
			code = append(code, b.text)
		}
		for _, command := range goCommand.FindAllString(strings.Join(code, "\n"), -1) {
			if wanted.MatchString(command) {
				all = append(all, strings.TrimSpace(command))
			}
		}
	}
	if all == nil {
		t.Fatal("no command matches", pattern)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// runForSign runs a command in the checkout. Its output must match sign, which shows that it selected something.
func runForSign(t *testing.T, command, sign string) {
	t.Helper()
	output := inCheckout(t).run(command)
	if !regexp.MustCompile(sign).MatchString(output) {
		t.Errorf("%s runs nothing:\n%s", command, output)
	}
}

// selection matches a command that only picks some of the workspace's tests or benchmarks by name. It captures the
// packages and the pattern. Running it would repeat work, since CI runs every test, and
// TestTheBenchmarksInTheDocs every benchmark.
var selection = regexp.MustCompile(`^go test((?: work| \./\S+)+)(?: -p 1| -v)* ` +
	`(?:-run none -bench|-run) '?([A-Z^][^' ]*)'?(?: -v| -benchtime 1x| -timeout 0)*$`)

func TestTheSelectionsInTheDocsSelectSomething(t *testing.T) {
	t.Parallel()
	for _, command := range goCommands(t, ` -run `) {
		match := selection.FindStringSubmatch(command)
		if match == nil {
			continue
		}
		kind := "(Test|Example)"
		if strings.Contains(command, " -bench ") {
			kind = "Benchmark"
		}
		for _, folder := range strings.Fields(match[1]) {
			names := functionNames(t, folder, kind)
			for pattern := range strings.SplitSeq(match[2], "|") {
				if !slices.ContainsFunc(names, regexp.MustCompile(pattern).MatchString) {
					t.Errorf("%s: %s selects nothing in %s", command, pattern, folder)
				}
			}
		}
	}
}

// functionNames returns the names with a prefix among the test functions of a package, or of all for "work".
func functionNames(t *testing.T, folder, prefix string) []string {
	files := ":(glob)" + filepath.Join(folder, "*_test.go")
	if folder == "work" {
		files = "*_test.go"
	}
	found := inCheckout(t).run(`git grep --untracked -ohE '^func ` + prefix + `\w*' -- '` + files + `'`)
	return strings.Fields(strings.ReplaceAll(found, "func ", ""))
}

// benchmarkPackages lists the packages of the workspace that have benchmarks. Linking the others would only take time.
const benchmarkPackages = `$(git grep --untracked -l '^func Benchmark' -- '*_test.go' ':!cluster' |
	xargs -n1 dirname | sort -u | sed 's|^|./|')`

// TestTheBenchmarksInTheDocs runs each benchmark at its smallest size, where its figures mean nothing.
func TestTheBenchmarksInTheDocs(t *testing.T) {
	t.Parallel()
	dataFolder(t)
	runsAll := false
	for _, command := range goCommands(t, " -bench ") {
		if selection.MatchString(command) {
			continue
		}
		if strings.Contains(command, " work ") && strings.Contains(command, " -bench . ") {
			runsAll = true
		}
		command = strings.Replace(command, " work ", " "+benchmarkPackages+" ", 1)
		runForSign(t, command+" -short -benchtime 1x", `(?m)^Benchmark\S+\s+1\s`)
	}
	if !runsAll {
		t.Error("no command runs every benchmark, so the selections of benchmarks do not run at all")
	}
}

func TestTheOtherTestCommandsInTheDocs(t *testing.T) {
	t.Parallel()
	for _, command := range goCommands(t, ` -fuzz `) {
		runForSign(t, command+" -fuzztime 100x", `fuzz: elapsed`)
	}
	for _, command := range goCommands(t, ` -rapid\.`) {
		// One test with random cases shows that the flags work.
		runForSign(t, command+" -v -short -rapid.checks=5 -run FrontierAndAncestralSets", `OK, passed \d+ tests`)
	}
	for _, command := range goCommands(t, ` -run '?[A-Z]`) {
		switch {
		case strings.Contains(command, " -record"):
			// It may write to the checkout, and otherwise repeats TestTheAPIOnlyGrows.
			runForSign(t, command+" -list API", `(?m)^Test`)
		case !selection.MatchString(command):
			runForSign(t, command+" -v", `--- PASS`)
		}
	}
}

func TestTheInstallCommandsInTheDocs(t *testing.T) {
	t.Parallel()
	for _, command := range goCommands(t, ` install `) {
		s := inCheckout(t, "GOBIN="+t.TempDir())
		s.expect(command+` && ls "$GOBIN"`, filepath.Base(command))
	}
}

func TestRegeneratingChangesNothing(t *testing.T) {
	t.Parallel()
	s := newShell(t, "GOWORK=", "GOFLAGS=-buildvcs=false")
	s.copyCheckout("source")
	s.folder = filepath.Join(s.folder, "source")
	s.run("git init -q && git add -A")
	for _, command := range goCommands(t, ` generate work|-C \S+ generate`) {
		s.run(command + " && git diff --exit-code")
	}
}
