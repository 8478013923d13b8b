package framework

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/engine"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Method is a way to estimate Z without bias. The zero Method is SMC.
//
// The others make single-site Markov moves: Gibbs where a variable's factors are
// all adapted, and Metropolis elsewhere. They hold every variable of every particle,
// build no look-ahead, and refuse a model that has a [Tally].
type Method struct {
	kind     methodKind
	schedule Schedule
	moves    Moves
}

type methodKind int

const (
	smc methodKind = iota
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
	case m.kind == smc:
		return nil
	case moves.Window < 1:
		return fmt.Errorf("the window of the moves is %d: it must be at least 1", moves.Window)
	case min(moves.Every, moves.Bridge) < 0 || max(moves.Every, moves.Bridge) == 0:
		return fmt.Errorf("the moves have Every %d and Bridge %d: one must be positive, and neither negative", moves.Every, moves.Bridge)
	}
	return checkCount("parts of a bridge", max(1, m.moves.Bridge), mostTemperatures)
}

// moving returns the driver of a method other than SMC.
func (s Settings) moving(ctx context.Context, m *engine.Model, sums bool) (engine.Driver, error) {
	const pilot = 32 // particles, for a model that is large enough to matter
	variables, particles := m.Graph.Variables, max(s.Particles, pilot)
	if need := 2*engine.ModelBytes(m.Spec) + engine.LeastBytes(particles, variables); need > s.limit() {
		return nil, s.tooLarge(fmt.Sprintf("moving all %d variables of %d particles", variables, particles), need, "use fewer particles, or ")
	}
	count := max(s.Method.schedule.count, s.Method.moves.Bridge)
	if need := 16 * float64(count); need > s.limit() {
		return nil, s.tooLarge(fmt.Sprintf("a schedule of %d temperatures", count), need, "use fewer, or ")
	}
	p, err := s.compile(ctx, m, false)
	if err != nil {
		return nil, err
	}
	if schedule := s.Method.schedule; s.Method.anneals() {
		return p.Anneal(ctx, engine.Annealing{Schedule: schedule.temperatures(), Adapt: schedule.adaptive, Sums: sums, Key: vec.NewKey(s.Seed)})
	}
	moves := engine.Moves{Window: s.Method.moves.Window, Every: s.Method.moves.Every}
	if s.Method.moves.Bridge > 0 {
		moves.Bridge = Linear(s.Method.moves.Bridge).temperatures()
	}
	return p.WithMoves(moves, sums)
}

// A Schedule lists the inverse temperatures b of an annealing, which rise to 1.
// It has from 1 to 2^24 of them. The start, b = 0, is not counted.
type Schedule struct {
	count    int
	first    *float64 // of a geometric one
	listed   []float64
	adaptive bool
}

const mostTemperatures = 1 << 24

// Linear has count equal steps.
func Linear(count int) Schedule { return Schedule{count: count} }

// Geometric has count values in equal ratios, from first to 1.
func Geometric(count int, first float64) Schedule { return Schedule{count: count, first: &first} }

// Adaptive has count steps that each cost the same share of the ESS, as
// measured by a small pilot. The pilot is thrown away, so Z stays unbiased.
func Adaptive(count int) Schedule { return Schedule{count: count, adaptive: true} }

// Temperatures has the given values.
func Temperatures(b ...float64) Schedule { return Schedule{count: len(b), listed: slices.Clone(b)} }

func (s Schedule) check() error {
	if s.first != nil && !(*s.first > 0 && *s.first < 1) {
		return fmt.Errorf("a geometric schedule starts at %g: it must start above 0 and below 1", *s.first)
	}
	previous := 0.0
	for i, b := range s.listed {
		if !(b > previous && b <= 1) || i == s.count-1 && b != 1 {
			return fmt.Errorf("inverse temperature %d of the schedule is %g: they must rise from above 0, and end at 1", i, b)
		}
		previous = b
	}
	return checkCount("temperatures", s.count, mostTemperatures)
}

func (s Schedule) temperatures() []float64 {
	if s.listed != nil {
		return s.listed
	}
	all := make([]float64, s.count)
	for i := range all {
		if all[i] = float64(i+1) / float64(s.count); s.first != nil && i < s.count-1 {
			all[i] = math.Pow(*s.first, 1-float64(i)/float64(s.count-1))
		}
	}
	return all
}
