package cluster

import (
	"context"
	"flag"
	"io"
	"log"
	"log/slog"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
	"go.temporal.io/sdk/client"
	sdklog "go.temporal.io/sdk/log"
	"go.temporal.io/sdk/testsuite"
)

// server is a client of the one Temporal server that every test uses.
var server client.Client

// TestMain starts that server on loopback, and points Temporal's settings at it alone.
func TestMain(m *testing.M) {
	// The tests mostly wait for Temporal's timers, so more of them can run at once than there are cores.
	flag.Set("test.parallel", "8")

	temporal, err := exec.LookPath("temporal")
	if err != nil {
		log.Fatal("these tests need Temporal's command on the PATH: ", err)
	}
	for _, setting := range os.Environ() {
		if name, _, _ := strings.Cut(setting, "="); strings.HasPrefix(name, "TEMPORAL_") {
			os.Unsetenv(name)
		}
	}
	os.Setenv("TEMPORAL_CONFIG_FILE", os.DevNull)
	started := testutil.Must(testsuite.StartDevServer(context.Background(), testsuite.DevServerOptions{
		ExistingPath: temporal, LogLevel: "never", Stdout: io.Discard, Stderr: io.Discard,
		ClientOptions: &client.Options{Logger: sdklog.NewStructuredLogger(slog.New(slog.DiscardHandler))},
	}))
	defer started.Stop()
	server = started.Client()
	os.Setenv("TEMPORAL_ADDRESS", started.FrontendHostPort())

	programs = testutil.Must(os.MkdirTemp("", "programs"))
	defer os.RemoveAll(programs)
	m.Run()
}
