//go:build !race

package cli

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
)

func TestThePapersLargestRunFitsIn500MB(t *testing.T) {
	testutil.Slow(t)
	if vec.InstructionSet() == "Go" {
		t.Skip("takes a minute without vector code, in the same memory")
	}
	if strings.Contains(os.Getenv("GODEBUG"), "cpu.avx512f=off") {
		t.Skip("takes the same memory as with the machine's own instruction set")
	}
	// Resampling at every step needs the most.
	const line = "xy --size 64 --particles 100000 --runs 1 --ess 1 --lookahead none --memory 500MB"
	process := exec.Command("smc", strings.Fields(line)...)
	if out, err := process.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	if bytes := int64(process.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) << 10; bytes > 500e6 {
		t.Errorf("it took %d MB", bytes/1e6)
	}
}
