package release

import (
	"path/filepath"
	"regexp"
	"strings"
)

func pages() []string { return append(must(filepath.Glob(root+"/docs/*.md")), root+"/README.md") }

// A snippet is a fenced block, or code within a line, whose language is "inline".
type snippet struct{ language, text string }

var code = regexp.MustCompile("(?s)```(\\w*)\n(.*?)```|`([^`\n]+)`")

func snippets(page string) (all []snippet) {
	for _, match := range code.FindAllStringSubmatch(read(page), -1) {
		if inline := match[3]; inline != "" {
			all = append(all, snippet{"inline", strings.ReplaceAll(inline, `\|`, "|")})
		} else {
			all = append(all, snippet{match[1], match[2]})
		}
	}
	return all
}
