package smctest

import (
	"fmt"
	"math"
	"regexp"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testmodels"
)

// A recorder keeps what a check says.
type recorder struct {
	testing.TB
	faults, notes string
}

func (r *recorder) Errorf(format string, args ...any) { r.faults += fmt.Sprintf(format, args...) }
func (r *recorder) Logf(format string, args ...any)   { r.notes += fmt.Sprintf(format, args...) }

// fails requires a check to fail with a message that matches a pattern.
func fails(t *testing.T, pattern string, check func(testing.TB)) {
	t.Helper()
	r := &recorder{TB: t}
	check(r)
	if !regexp.MustCompile(pattern).MatchString(r.faults) {
		t.Errorf("got the failure %q, want one like %q", r.faults, pattern)
	}
	t.Log(r.faults)
}

// remarks requires a check to pass with a note that matches a pattern.
func remarks(t *testing.T, pattern string, check func(testing.TB)) {
	t.Helper()
	r := &recorder{TB: t}
	check(r)
	if r.faults != "" || !regexp.MustCompile(pattern).MatchString(r.notes) {
		t.Errorf("got the failure %q and the note %q, want only a note like %q", r.faults, r.notes, pattern)
	}
}

func TestBadInput(t *testing.T) {
	m := newGuided(flaws{})
	negative := newGuided(flaws{})
	negative.X.SetLen(-1)
	panics := testmodels.NewWalk(2, func(t int, x float64) float64 { return m.y[t+2] })
	impossible := testmodels.NewWalk(2, func(int, float64) float64 { return math.Inf(-1) })
	var defaults framework.Settings
	tooMany := framework.Settings{Particles: 1 << 20, Memory: 1 << 20}
	for pattern, check := range map[string]func(testing.TB){
		"the model panicked":            func(t testing.TB) { Generated(t, (*guided)(nil)) },
		"guided.X has -1 variables":     func(t testing.TB) { Proposals(t, negative) },
		"give one at most":              func(t testing.TB) { NoAllocations(t, m, defaults, defaults) },
		"number of runs is -1":          func(t testing.TB) { Unbiased(t, m, 0, framework.Settings{Runs: -1}) },
		"the known log Z is NaN":        func(t testing.TB) { Unbiased(t, m, math.NaN()) },
		"at least 2 particles":          func(t testing.TB) { Invariant(t, m, InvariantSettings{Particles: 1}) },
		"number of draws is -1":         func(t testing.TB) { Invariant(t, m, InvariantSettings{Draws: -1}) },
		"memory limit":                  func(t testing.TB) { NoAllocations(t, m, tooMany) },
		`Seen\[1\].*subject_test.go:`:   func(t testing.TB) { Generated(t, panics) },
		"every weight was zero":         func(t testing.TB) { Proposals(t, impossible) },
		"log density is NaN.*are valid": func(t testing.TB) { Distribution(t, dist.Normal{Sigma: -1}) },
		"holds a pointer":               func(t testing.TB) { Distribution(t, custom[[]int]{}) },
	} {
		fails(t, pattern, check)
	}
}
