// Package gen writes the kernels of annotated models. It is smcgen as a library.
//
// The stages are load, which type-checks the package; analyse, which reads the
// tags; lift, which turns method bodies into formulas; lower, which turns those
// into vector primitives; and emit.
package gen

import (
	"bytes"
	"errors"
	"fmt"
	"go/scanner"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/gen/internal/analyse"
	"github.com/smcgraph/smcgraph/gen/internal/emit"
	"github.com/smcgraph/smcgraph/gen/internal/load"
)

// ErrNoModels is returned for a directory that has neither models nor output.
var ErrNoModels = errors.New("no struct is marked //smc:model")

// A Change brings one generated file up to date.
type Change struct {
	Path    string
	Content []byte // nil if the file's models are gone, and it is to be removed
}

// Changes returns what must change for the generated files in a directory to
// match its models. It writes nothing. Mistakes in the models come back all
// together, as a [scanner.ErrorList].
func Changes(dir string) ([]Change, error) {
	d, models, err := read(dir)
	if err != nil {
		return nil, err
	}
	if len(models) == 0 && len(d.Outputs) == 0 {
		return nil, fmt.Errorf("%s: %w", dir, ErrNoModels)
	}
	var problems scanner.ErrorList
	var changes []Change
	for _, file := range d.Files {
		if models[file] == nil {
			continue
		}
		path := load.OutputPath(file.Path)
		content, err := emit.File(file, models[file])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		old, ours := d.Outputs[path]
		if _, err := os.Lstat(path); err == nil && !ours {
			message := "the output would replace " + filepath.Base(path) + ", which smcgen did not write: rename that file"
			problems.Add(models[file][0].Position, message)
		}
		// Git may have given the old file Windows line endings.
		if !bytes.Equal(bytes.ReplaceAll(old, []byte("\r\n"), []byte("\n")), content) {
			changes = append(changes, Change{Path: path, Content: content})
		}
		delete(d.Outputs, path)
	}
	if len(problems) > 0 {
		return nil, problems
	}
	for _, path := range slices.Sorted(maps.Keys(d.Outputs)) {
		changes = append(changes, Change{Path: path})
	}
	return changes, nil
}

// Explain says, for the models in a directory, which proposals are derived and
// which methods become vector code. Its errors are those of [Changes].
func Explain(dir string) (string, error) {
	d, models, err := read(dir)
	if err != nil {
		return "", err
	}
	if len(models) == 0 {
		return "", fmt.Errorf("%s: %w", dir, ErrNoModels)
	}
	var text strings.Builder
	for _, file := range d.Files {
		for _, m := range models[file] {
			text.WriteString(m.Explain())
		}
	}
	return text.String(), nil
}

// read loads a directory, and analyses the models of each file that has any.
func read(dir string) (*load.Directory, map[*load.File][]*analyse.Model, error) {
	d, err := load.Dir(dir)
	if err != nil {
		return nil, nil, err
	}
	var problems scanner.ErrorList
	models := map[*load.File][]*analyse.Model{}
	for _, file := range d.Files {
		if found := analyse.File(file, &problems); found != nil {
			models[file] = found
		}
	}
	problems.Sort()
	// Each field that has a faulty method reports its faults.
	problems = slices.CompactFunc(problems, func(a, b *scanner.Error) bool { return *a == *b })
	return d, models, problems.Err()
}

// Apply makes the change. A failure leaves the old file as it was.
func (c Change) Apply() error {
	if c.Content == nil {
		return os.Remove(c.Path)
	}
	temp, err := os.CreateTemp(filepath.Dir(c.Path), ".smcgen-*")
	if err != nil {
		return err
	}
	defer os.Remove(temp.Name())
	_, err = temp.Write(c.Content)
	if err := errors.Join(err, temp.Chmod(0o644), temp.Sync(), temp.Close()); err != nil {
		return err
	}
	return os.Rename(temp.Name(), c.Path)
}
