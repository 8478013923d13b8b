package diagnose

import (
	"errors"

	"github.com/smcgraph/smcgraph/internal/ledger"
)

// A State is all that a recorder holds of one chain.
type State struct {
	Draws   int           `json:"draws"`
	Origin  ledger.Floats `json:"origin"`
	Mean    ledger.Floats `json:"mean"`
	Squares ledger.Floats `json:"squares"`
	Kept    ledger.Floats `json:"kept"`
	Sums    ledger.Floats `json:"sums"`
}

// State returns that of a chain. It shares the recorder's memory.
func (r *Recorder) State(chain int) State {
	c := &r.chains[chain]
	ended := c.added / r.stride // batches
	begun := (c.added + r.stride - 1) / r.stride
	return State{
		Draws:   c.added,
		Origin:  c.origin,
		Mean:    c.mean,
		Squares: c.squares,
		Kept:    c.kept[:ended*r.quantities],
		Sums:    c.sums[:min(len(c.sums), begun*r.quantities)],
	}
}

// Check reports a state that no recorder of these sizes could have given.
func (s State) Check(quantities, stride int) error {
	if !s.fits(quantities, stride) {
		return errors.New("a chain's draws do not have the sizes of its plan")
	}
	return nil
}

func (s State) fits(quantities, stride int) bool {
	if s.Draws < 0 || stride < 1 {
		return false
	}
	hasMoments := len(s.Origin) == quantities && len(s.Mean) == quantities && len(s.Squares) == quantities
	held := s.Draws / stride * quantities
	return hasMoments && len(s.Kept) == held && (stride == 1 || len(s.Sums) >= held)
}

// Restore gives a new recorder's chain a state that has passed Check, and has no more draws than the recorder takes.
func (r *Recorder) Restore(chain int, s State) {
	c := &r.chains[chain]
	c.added = s.Draws
	copy(c.origin, s.Origin)
	copy(c.mean, s.Mean)
	copy(c.squares, s.Squares)
	copy(c.kept, s.Kept)
	copy(c.sums, s.Sums)
}
