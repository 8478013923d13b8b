package cluster

import (
	"log/slog"
	"path/filepath"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
	sdklog "go.temporal.io/sdk/log"
	sdkworker "go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"
)

// A new worker must take over the jobs that are under way. The histories are those of a release, and must never change.
func TestTheWorkflowReplaysStoredHistories(t *testing.T) {
	histories := testutil.Must(filepath.Glob("testdata/histories/*.json"))
	if len(histories) == 0 {
		t.Fatal("there are no stored histories")
	}
	silent := sdklog.NewStructuredLogger(slog.New(slog.DiscardHandler))
	for _, path := range histories {
		replayer := sdkworker.NewWorkflowReplayer()
		replayer.RegisterWorkflowWithOptions(runJob, workflow.RegisterOptions{Name: jobWorkflow})
		testutil.Check(t, path, replayer.ReplayWorkflowHistoryFromJSONFile(silent, path))
	}
}
