package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// Each command gets a pipe that stays open, so it ends only if its context stops the read.
func TestASignalStopsARead(t *testing.T) {
	for _, line := range []string{
		"xy --edges pipe",
		"gmrf evidence --graph pipe --data file",
		"gmrf fit --graph file --data pipe",
		"gmrf sample --lattice 2x2 --data pipe",
		"lda --topics pipe --docs file",
		"lda --topics file --rows topics --docs pipe",
		"lda --topics file --docs file --vocab pipe",
		"lda --topics file --docs file --alpha pipe",
		"discrete pipe",
		"merge pipe",
		"paper --out out --topics pipe --docs file",
	} {
		t.Run(line, func(t *testing.T) { interrupt(t, line, "") })
	}
	t.Run("among the documents", func(t *testing.T) {
		content := strings.Repeat("# more than a pipe holds\n", 1<<15)
		interrupt(t, "lda --topics file --rows topics --docs pipe --docs-format ids", content)
	})
}

// interrupt ends a command's context once it has opened the pipe, and that has taken the content.
func interrupt(t *testing.T, line, content string) {
	t.Chdir(t.TempDir())
	testutil.Check(t, "file", os.WriteFile("file", []byte("3 1\n1 2\n"), 0o600))
	testutil.Check(t, "pipe", syscall.Mkfifo("pipe", 0o600))
	ctx, cancel := context.WithCancelCause(t.Context())
	go func() {
		pipe, err := os.OpenFile("pipe", os.O_WRONLY, 0)
		if err == nil {
			defer pipe.Close()
			_, err = pipe.WriteString(content)
		}
		cancel(errors.Join(errors.New("a signal"), err))
		<-t.Context().Done()
	}()
	var stderr strings.Builder
	status := command.Run(ctx, Command(), strings.Fields(line), io.Discard, &stderr)
	if status != 1 || !strings.HasSuffix(stderr.String(), "smc: a signal\n") {
		t.Errorf("exit status %d: %s", status, &stderr)
	}
}
