package command_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/smcgraph/smcgraph/internal/command"
)

// A program registers its report, and merge then writes a stored job's result without the model.
func Example() {
	reports := command.NewReports()
	reports["bits"] = func() command.Report { return new(bitsReport) }
	program := command.Program{Name: "readings", Commands: commands, Reports: reports}
	run := func(args ...string) {
		status := command.Run(context.Background(), program.Root(), args, os.Stdout, os.Stdout)
		fmt.Println("status", status)
	}

	folder, _ := os.MkdirTemp("", "example")
	defer os.RemoveAll(folder)
	checkpoint := filepath.Join(folder, "job.json")
	run("bits", "--checkpoint", checkpoint)
	run("merge", checkpoint)
	run("bits", "--runs", "0")
	// Output:
	// 5.5 bits
	// status 0
	// 5.5 bits
	// status 0
	// readings: --runs is 0: it must be at least 1
	// Run 'readings bits --help' for usage.
	// status 2
}
