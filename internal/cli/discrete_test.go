package cli

import (
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"testing"

	"github.com/smcgraph/smcgraph/internal/command"
)

// A limitWatch notes the collector's memory limit whenever it is written to.
type limitWatch struct{ limit int64 }

func (w *limitWatch) Write(p []byte) (int, error) {
	w.limit = debug.SetMemoryLimit(-1)
	return len(p), nil
}

func TestDiscreteKeepsGarbageWithinItsMemory(t *testing.T) {
	path := filepath.Join(t.TempDir(), "coin.uai")
	if err := os.WriteFile(path, []byte("MARKOV 1 2 0"), 0o600); err != nil {
		t.Fatal(err)
	}
	before := debug.SetMemoryLimit(-1)
	during := new(limitWatch)
	args := []string{"discrete", path, "--memory", "1GiB"}
	if status := command.Run(t.Context(), Command(), args, during, io.Discard); status != 0 {
		t.Fatal("the status is ", status)
	}
	if after := debug.SetMemoryLimit(-1); during.limit >= 1<<30 || after != before {
		t.Errorf("the limit went from %d to %d, and then %d", before, during.limit, after)
	}
}
