package release

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	readme = filepath.Join(root, "README.md")
	guide  = filepath.Join(root, "docs", "guide")
)

// pages returns the path of every page of the manual.
func pages() []string {
	top := must(filepath.Glob(filepath.Join(root, "docs", "*.md")))
	inFolders := must(filepath.Glob(filepath.Join(root, "docs", "*", "*.md")))
	return slices.Concat([]string{readme}, top, inFolders)
}

// A block is a fenced block of a page.
type block struct {
	language string
	text     string
	file     string // the name under which the reader is told to save it, if any
	output   string // the block in the language "text" that follows it at once, if any
}

var (
	fenced = regexp.MustCompile("(?s)(?:[Ss]ave this as `([^`]+)`:\n\n)?" +
		"```(\\w*)\n(.*?)```(?:\n\n```text\n(.*?)```)?")
	backquoted = regexp.MustCompile("`([^`\n]+)`")
)

func blocks(page string) []block {
	var all []block
	for _, match := range fenced.FindAllStringSubmatch(read(page), -1) {
		all = append(all, block{file: match[1], language: match[2], text: match[3], output: match[4]})
	}
	return all
}

// inlineCode returns the code that stands within the sentences and tables of a page.
func inlineCode(page string) []string {
	var all []string
	prose := fenced.ReplaceAllString(read(page), "")
	for _, match := range backquoted.FindAllStringSubmatch(prose, -1) {
		all = append(all, strings.ReplaceAll(match[1], `\|`, "|"))
	}
	return all
}
