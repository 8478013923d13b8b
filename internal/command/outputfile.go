package command

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// partialEnding is added to the name of a file until it is whole.
const partialEnding = ".partial"

// An OutputFile is opened before the work, so that a bad path fails at once, and
// replaces an earlier file only when all its content is known. A nil one does nothing.
type OutputFile struct {
	path string
	file *os.File // under a partial name, unless path is a pipe, a device or a link
}

// CreateOutput opens the file that a flag names. It refuses to replace any of the inputs.
func CreateOutput(flag, path string, inputs ...string) (*OutputFile, error) {
	if err := notAnInput(flag, path, inputs); err != nil {
		return nil, err
	}
	file, err := openOutput(path)
	if err != nil {
		return nil, fmt.Errorf("--%s: cannot write %s: %w", flag, path, errors.Unwrap(err))
	}
	return &OutputFile{path: path, file: file}, nil
}

// openOutput changes nothing that is at path, but fails if that could not be written.
func openOutput(path string) (*os.File, error) {
	old, err := os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, os.ErrNotExist) {
		return os.Create(path + partialEnding)
	}
	if err != nil {
		return nil, err
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return old, nil
	}
	old.Close()
	return os.Create(path + partialEnding)
}

func (f *OutputFile) isPartial() bool { return f.file.Name() != f.path }

// Finish writes the content, and gives the file its name.
func (f *OutputFile) Finish(write func(io.Writer) error) error {
	if f == nil {
		return nil
	}
	unfilled := f.fill(write)
	err := errors.Join(unfilled, f.file.Close())
	if err == nil && f.isPartial() {
		err = os.Rename(f.file.Name(), f.path)
	}
	if err != nil {
		return fmt.Errorf("%s is not written: %w", f.path, err)
	}
	return nil
}

// fill leaves the file as it was if write fails.
func (f *OutputFile) fill(write func(io.Writer) error) error {
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return err
	}
	if info, err := f.file.Stat(); err == nil && info.Mode().IsRegular() { // a link may lead to an old file
		if err := f.file.Truncate(0); err != nil {
			return err
		}
	}
	_, err := content.WriteTo(f.file)
	return err
}

// Discard removes what Finish has not put in place.
func (f *OutputFile) Discard() {
	if f == nil {
		return
	}
	f.file.Close()
	if f.isPartial() {
		os.Remove(f.file.Name())
	}
}

// notAnInput refuses the path that a flag gives if it is one of the inputs.
func notAnInput(flag, path string, inputs []string) error {
	old, err := os.Stat(path)
	if err != nil {
		return nil // there is nothing to replace
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(old, info) {
			return fmt.Errorf("--%s would replace the input %s", flag, input)
		}
	}
	return nil
}

// wordKey is the annotation of a flag whose value is not a path.
const wordKey = "word"

// MarkWord says that a flag's value is a word and not a path, so that an output may have the same name.
func MarkWord(cmd *cobra.Command, flag string) {
	cobra.CheckErr(cmd.Flags().SetAnnotation(flag, wordKey, []string{"true"}))
}

// createForFlag returns nil if path is empty. It takes every other value on the command line for a possible input,
// and refuses a path that another flag names too.
func createForFlag(cmd *cobra.Command, flag, path string) (*OutputFile, error) {
	if path == "" {
		return nil, nil
	}
	own, _ := filepath.Abs(path)
	var inputs []string
	var clash error
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if f.Name == flag {
			return
		}
		inputs = append(inputs, f.Value.String())
		if other, _ := filepath.Abs(f.Value.String()); other == own && f.Annotations[wordKey] == nil {
			clash = fmt.Errorf("--%s and --%s both name %s", flag, f.Name, path)
		}
	})
	if clash != nil {
		return nil, clash
	}
	return CreateOutput(flag, path, append(inputs, cmd.Flags().Args()...)...)
}
