package framework

import (
	"errors"
	"fmt"
)

// A Method is a way to estimate Z without bias. The zero Method is SMC.
//
// The others move one variable at a time: Gibbs where a variable's factors are
// all adapted, and Metropolis elsewhere. They hold every variable of every particle,
// build no look-ahead, and refuse a model that has a [Tally].
type Method struct {
	kind     methodKind
	schedule Schedule
	moves    Moves
}

type methodKind int

const (
	plainSMC methodKind = iota
	ais
	asir
	smcWithMoves
)

// AIS is annealed importance sampling (Neal, 2001). The particles start from a
// simple distribution q, and are swept once at each target q^(1−b)·γ^b on the way to the
// model γ. The result has a step for each b. The default is 128 particles.
func AIS(schedule Schedule) Method { return Method{kind: ais, schedule: schedule} }

// ASIR is [AIS] with resampling, as the settings' ESSThreshold and Resample say.
func ASIR(schedule Schedule) Method { return Method{kind: asir, schedule: schedule} }

// SMCWith is SMC with Markov moves among its steps.
func SMCWith(moves Moves) Method { return Method{kind: smcWithMoves, moves: moves} }

// Moves says when SMC sweeps its particles. It needs a Window, and Every or Bridge or both.
type Moves struct {
	// Window is how many of the latest variables a sweep visits.
	Window int

	// Every, if positive, rejuvenates the particles by a sweep after that many steps, again and again.
	Every int

	// Bridge, if positive, brings in the factors that a step does not draw from in that
	// many equal parts, with a sweep between each two. The sweep also visits those factors' variables.
	Bridge int
}

func (m Method) anneals() bool { return m.kind == ais || m.kind == asir }

// defaults returns those of Particles and ESS.
func (m Method) defaults() (particles int, ess *float64) {
	switch m.kind {
	case ais:
		return 128, new(0.0)
	case asir:
		return 128, new(0.5)
	}
	return 10000, new(0.5)
}

func (m Method) check(ess float64) error {
	switch moves := m.moves; {
	case m.kind == ais && ess != 0:
		return errors.New("AIS never resamples, so it takes no ESS threshold: leave that out, or use ASIR")
	case m.anneals():
		return m.schedule.check()
	case m.kind == plainSMC:
		return nil
	case moves.Window < 1:
		return fmt.Errorf("the window of the moves is %d: it must be at least 1", moves.Window)
	case min(moves.Every, moves.Bridge) < 0 || max(moves.Every, moves.Bridge) == 0:
		return fmt.Errorf("the moves have Every %d and Bridge %d: one must be positive, and neither negative",
			moves.Every, moves.Bridge)
	}
	return checkCount("parts of a bridge", max(1, m.moves.Bridge), mostTemperatures)
}
