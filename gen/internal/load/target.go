package load

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/build/constraint"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// A target is a build configuration. The zero value is the present one.
type target struct{ goos, goarch, tags string }

// constraintOf returns a file's //go:build line, or "".
func constraintOf(syntax *ast.File) string {
	for _, group := range syntax.Comments {
		for _, comment := range group.List {
			if comment.Pos() < syntax.Package && constraint.IsGoBuild(comment.Text) {
				return strings.TrimSpace(comment.Text)
			}
		}
	}
	return ""
}

// language is the version of Go that generated code is written in. This module requires it too.
const language = "go1.26"

// OutputConstraint returns the //go:build line of the generated file, or "". If the
// source or its module asks for an older language, the line raises that of the output.
func (f *File) OutputConstraint() string {
	if v := f.Package.TypesInfo.FileVersions[f.Syntax]; v == "" || version.Compare(v, language) >= 0 {
		return f.Constraint
	}
	var line constraint.Expr = &constraint.TagExpr{Tag: language}
	if own, err := constraint.Parse(f.Constraint); err == nil {
		line = &constraint.AndExpr{X: own, Y: line}
	}
	return "//go:build " + line.String()
}

func (t target) builds(path string) bool {
	context := build.Default
	if t.goos != "" {
		context.GOOS, context.GOARCH = t.goos, t.goarch
		context.BuildTags = strings.Split(t.tags, ",")
	}
	ok, err := context.MatchFile(filepath.Split(path))
	return ok && err == nil
}

// targetOf finds a configuration that builds the file, so that smcgen does the
// same on every machine and needs no flags.
func targetOf(f *File) (target, error) {
	if (target{}).builds(f.Path) {
		return target{}, nil
	}
	list, err := exec.Command("go", "tool", "dist", "list").Output()
	if err != nil {
		return target{}, fmt.Errorf("listing the platforms for %s: %w", f.Path, err)
	}
	// These come before Android and iOS, which count as Linux and macOS but need a C toolchain.
	preferred := []string{build.Default.GOOS + "/" + build.Default.GOARCH, "linux/amd64", "linux/arm64", "darwin/arm64"}
	tagSets := subsets(ownTags(f.Constraint, string(list)))
	for _, platform := range append(preferred, strings.Fields(string(list))...) {
		goos, goarch, _ := strings.Cut(platform, "/")
		for _, tags := range tagSets {
			t := target{goos: goos, goarch: goarch, tags: strings.Join(tags, ",")}
			if t.builds(f.Path) {
				return t, nil
			}
		}
	}
	return target{}, fmt.Errorf("%s: no platform or tags satisfy its build constraints", f.Path)
}

// ownTags returns the tags of a //go:build line that name none of the platforms.
func ownTags(line, platforms string) []string {
	const most = 10 // every subset is tried
	builtIn := strings.FieldsFunc(platforms+"unix", func(r rune) bool { return r == '/' || r <= ' ' })
	tags := regexp.MustCompile(`[\pL\pN_.]+`).FindAllString(strings.TrimPrefix(line, "//go:build"), most)
	return slices.DeleteFunc(tags, func(tag string) bool { return slices.Contains(builtIn, tag) })
}

// subsets returns every subset of the tags, with the empty one first.
func subsets(tags []string) [][]string {
	all := [][]string{nil}
	for _, tag := range tags {
		for _, without := range all {
			all = append(all, append(slices.Clip(without), tag))
		}
	}
	return all
}

// load returns the directory's package, and then its variants with tests.
// The configuration says what to load, and how to parse it.
func (t target) load(config packages.Config) ([]*packages.Package, error) {
	if t.goos != "" {
		config.Env = append(os.Environ(), "GOOS="+t.goos, "GOARCH="+t.goarch)
		config.BuildFlags = []string{"-tags=" + t.tags}
	}
	loaded, err := packages.Load(&config, ".")
	slices.SortStableFunc(loaded, func(a, b *packages.Package) int { return len(a.ID) - len(b.ID) })
	return loaded, err
}
