// Smcgen writes the sampling code of the structs that are marked //smc:model.
//
// Usage:
//
//	smcgen [-check | -explain] [directory ...]
//	smcgen -version
//
// The default directory is the present one, and dir/... takes in all below dir.
// It is meant to be run by go generate, from a line in the model's package:
//
//	//go:generate go tool smcgen
//
// The code for the models of name.go goes in name.smc.go, which is to be
// committed. With -check nothing is written, and the exit status is 1 if
// anything is out of date. With -explain nothing is written either: it prints how
// each state is drawn, and which methods become vector code. The tags are
// described in docs/reference/annotations.md.
package main

import (
	"errors"
	"flag"
	"fmt"
	"go/scanner"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/smcgraph/smcgraph/gen"
	"github.com/smcgraph/smcgraph/internal/version"
)

func main() {
	check := flag.Bool("check", false, "write nothing, and fail if the generated code is out of date")
	explains := flag.Bool("explain", false, "write nothing, and say what is derived and what becomes vector code")
	identifies := flag.Bool("version", false, "print the version")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: smcgen [-check | -explain] [directory or directory/... ...]")
		fmt.Fprintln(os.Stderr, "example: go tool smcgen -check ./...")
		flag.PrintDefaults()
	}
	flag.Parse()
	if *identifies {
		fmt.Println("smcgen version", version.String())
		return
	}
	if *explains && *check {
		flag.Usage()
		os.Exit(2)
	}
	action := update
	if *check {
		action = verify
	} else if *explains {
		action = explain
	}
	patterns := flag.Args()
	if len(patterns) == 0 {
		patterns = []string{"."}
	}
	status := 0
	for _, pattern := range patterns {
		for _, err := range visit(pattern, action) {
			report(err)
			status = 1
		}
	}
	os.Exit(status)
}

// visit acts on the directories of a pattern.
func visit(pattern string, action func(dir string) error) (problems []error) {
	root, tree := strings.CutSuffix(filepath.ToSlash(pattern), "/...")
	found := false
	err := filepath.WalkDir(root+"/", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		if dir != root+"/" && (!tree || isIgnored(entry.Name())) {
			return fs.SkipDir
		}
		err = action(dir)
		if errors.Is(err, gen.ErrNoModels) {
			return nil
		}
		found = true
		if err != nil {
			problems = append(problems, err)
		}
		return nil
	})
	if err == nil && !found {
		err = fmt.Errorf("%s: %w", pattern, gen.ErrNoModels)
	}
	if err != nil {
		problems = append(problems, err)
	}
	return problems
}

// isIgnored reports whether the go command leaves a directory out of dir/....
func isIgnored(name string) bool {
	return name == "vendor" || name == "testdata" || name[0] == '.' || name[0] == '_'
}

// update brings the generated files of a directory up to date.
func update(dir string) error {
	changes, err := gen.Changes(dir)
	if err != nil {
		return err
	}
	for _, change := range changes {
		if err := change.Apply(); err != nil {
			return err
		}
	}
	return nil
}

// verify returns an error that names each generated file that is out of date.
func verify(dir string) error {
	changes, err := gen.Changes(dir)
	for _, change := range changes {
		err = errors.Join(err, fmt.Errorf("%s is out of date: run go generate", change.Path))
	}
	return err
}

func explain(dir string) error {
	text, err := gen.Explain(dir)
	fmt.Print(text)
	return err
}

// report prints errors as the compiler does, with paths relative to the present directory.
func report(err error) {
	var text strings.Builder
	scanner.PrintError(&text, err)
	message := text.String()
	if here, err := os.Getwd(); err == nil && filepath.Dir(here) != here {
		message = strings.ReplaceAll("\n"+message, "\n"+here+string(filepath.Separator), "\n")[1:]
	}
	fmt.Fprint(os.Stderr, message)
}
