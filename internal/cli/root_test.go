package cli

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/spf13/cobra"
)

// smc returns the output of a command line that must succeed.
func smc(t *testing.T, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	if status := command.Run(t.Context(), Command(), args, &out, &errs); status != 0 {
		t.Fatalf("%v: %s", args, &errs)
	}
	return testutil.WithoutTimes(out.String()), errs.String()
}

func TestUnwritableOutputFails(t *testing.T) {
	closed := testutil.Must(os.Create(filepath.Join(t.TempDir(), "out")))
	closed.Close()
	var stderr strings.Builder
	if status := command.Run(t.Context(), Command(), []string{"xy", "--size", "2"}, closed, &stderr); status != 1 {
		t.Errorf("exit status %d: %s", status, &stderr)
	}
}

func TestTheFileBesideTheTopicsIsSubmittedWithThem(t *testing.T) {
	t.Chdir(t.TempDir())
	testutil.Check(t, "write", os.WriteFile("final.other", nil, 0o600))
	parent := new(cobra.Command)
	parent.SetContext(t.Context())
	var sent []string
	Program().Submit(parent, strings.Fields("lda --topics final.beta --docs docs"),
		func(inputs []string) (*framework.Job, error) {
			sent = inputs
			return nil, io.EOF
		})
	if got := strings.Join(sent, " "); got != "docs final.beta final.other" {
		t.Errorf("got %s", got)
	}
}
