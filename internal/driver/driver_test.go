package driver

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// known is a runner whose Z is known, and which holds nothing.
type known float64

func (z known) Run(context.Context, vec.Key, []Record) (Outcome, error) {
	return Outcome{LogZ: math.Log(float64(z)), Exact: true}, nil
}

// A runner needs only Run. Its other capabilities are found by type assertion.
func Example() {
	var runner Runner = known(16)
	defer Close(runner)
	outcome, err := runner.Run(context.Background(), vec.NewKey(0), nil)
	_, hasParticles := runner.(Population)
	fmt.Printf("%.3f %v %v\n", outcome.LogZ, hasParticles, err)
	// Output: 2.773 false <nil>
}

type holding struct {
	known
	closed int
}

func (h *holding) Close() { h.closed++ }

func TestCloseReachesARunnerThatHoldsSomething(t *testing.T) {
	h := new(holding)
	Close(h)
	if h.closed != 1 {
		t.Errorf("it was closed %d times", h.closed)
	}
}
