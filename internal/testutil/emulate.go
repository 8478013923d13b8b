package testutil

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Emulated is tests whose binary is also a command on the PATH, as testscript.Main
// arranges. Where the go command starts that binary through a go_GOOS_GOARCH_exec,
// the command is started through it too.
type Emulated struct {
	Tests   *testing.M
	Command string
}

// Run runs the tests, and returns their exit status.
func (e Emulated) Run() int {
	emulator := "go_" + runtime.GOOS + "_" + runtime.GOARCH + "_exec"
	if _, err := exec.LookPath(emulator); err == nil {
		if err := wrap(Must(exec.LookPath(e.Command)), emulator); err != nil {
			fmt.Fprintln(os.Stderr, "emulating:", err)
			return 1
		}
	}
	return e.Tests.Run()
}

// wrap puts a script in the program's place. The program keeps its name, by which it knows what to do.
func wrap(program, emulator string) error {
	folder := program + ".real"
	if err := os.Mkdir(folder, 0o700); err != nil {
		return err
	}
	name := filepath.Base(program)
	if err := os.Rename(program, filepath.Join(folder, name)); err != nil {
		return err
	}
	return os.WriteFile(program, fmt.Appendf(nil, "#!/bin/sh\nexec %s \"$0.real/%s\" \"$@\"\n", emulator, name), 0o700)
}
