package manual

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

const root = "../.."

var readme = filepath.Join(root, "README.md")

// filesBelow returns the files below a folder whose names have a suffix, leaving out test data and hidden folders.
func filesBelow(t *testing.T, folder, suffix string) []string {
	var files []string
	visit := func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != folder && (entry.Name() == "testdata" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case strings.HasSuffix(path, suffix):
			files = append(files, path)
		}
		return nil
	}
	testutil.Check(t, "walk", filepath.WalkDir(folder, visit))
	return files
}

// pages returns the path of every page of the manual.
func pages(t *testing.T) []string {
	if _, err := os.Stat(filepath.Join(root, "cluster")); err != nil {
		t.Skip("needs the other modules, which a module download leaves out")
	}
	return append(filesBelow(t, filepath.Join(root, "docs"), ".md"), readme)
}

func read(path string) string { return string(testutil.Must(os.ReadFile(path))) }

// codeLines drops comments, layout and empty lines.
func codeLines(source string) []string {
	var lines []string
	for line := range strings.Lines(source) {
		code, _, _ := strings.Cut(line, "// ")
		if words := strings.Fields(code); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return lines
}

// hasInOrder reports whether a file has the lines in that order. A line of the
// file may go on further, as from a function's signature to its body.
func hasInOrder(file, lines []string) bool {
	for _, have := range file {
		if len(lines) > 0 && strings.HasPrefix(have, lines[0]) {
			lines = lines[1:]
		}
	}
	return len(lines) == 0
}

var goSnippet = regexp.MustCompile("(?s)```go\n(.*?)```")

func TestEachGoSnippetIsPartOfATest(t *testing.T) {
	var tests [][]string
	for _, path := range filesBelow(t, root, "_test.go") {
		tests = append(tests, codeLines(read(path)))
	}
	for _, page := range pages(t) {
		if page == readme || filepath.Base(filepath.Dir(page)) == "guide" {
			continue // the release tests save each of their snippets in a file, and run it
		}
		for _, match := range goSnippet.FindAllStringSubmatch(read(page), -1) {
			snippet := codeLines(match[1])
			if !slices.ContainsFunc(tests, func(test []string) bool { return hasInOrder(test, snippet) }) {
				t.Errorf("no test has this, from %s:\n%s", page, match[1])
			}
		}
	}
}

var (
	heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
	localLink   = regexp.MustCompile(`\]\(([\w./-]*)(?:#([^)]+))?\)`)
)

// anchors returns the name by which a link refers to each heading of a page.
func anchors(page string) []string {
	var names []string
	for _, match := range heading.FindAllStringSubmatch(read(page), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

// A link leads to a file or folder, and perhaps to a heading in it.
type link struct{ path, anchor string }

func links(page string) []link {
	var all []link
	for _, match := range localLink.FindAllStringSubmatch(read(page), -1) {
		l := link{path: page, anchor: match[2]}
		if match[1] != "" {
			l.path = filepath.Join(filepath.Dir(page), match[1])
		}
		all = append(all, l)
	}
	return all
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages(t) {
		for _, l := range links(page) {
			if _, err := os.Stat(l.path); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, l.path)
			} else if l.anchor != "" && !slices.Contains(anchors(l.path), l.anchor) {
				t.Errorf("%s links to %s, which has no heading #%s", page, l.path, l.anchor)
			}
		}
	}
}

func TestTheREADMELinksToEveryPage(t *testing.T) {
	listed := links(readme)
	for _, page := range pages(t) {
		if page != readme && !slices.Contains(listed, link{path: page}) {
			t.Errorf("the README has no link to %s", page)
		}
	}
}

var pageName = regexp.MustCompile(`docs/[\w/-]+\.md`)

func TestPagesThatTheCodeNamesExist(t *testing.T) {
	all := pages(t)
	for _, path := range filesBelow(t, root, ".go") {
		for _, name := range pageName.FindAllString(read(path), -1) {
			if !slices.Contains(all, filepath.Join(root, name)) {
				t.Errorf("%s names %s, which does not exist", path, name)
			}
		}
	}
}
