package framework

import (
	"context"
	"errors"
	"fmt"

	"github.com/smcgraph/smcgraph/internal/anneal"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/finite"
	"github.com/smcgraph/smcgraph/internal/finite/trellis"
	"github.com/smcgraph/smcgraph/internal/lookahead"
	"github.com/smcgraph/smcgraph/internal/mcmc"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// This file chooses how a model is run, for estimates and for chains.

// A choice is a way to run a model.
type choice struct {
	driver driver.Driver // nil for chains that need no run of SMC
	sweep  *mcmc.Sweep   // for chains that make sweeps
	why    error         // it has no look-ahead; nil if it has one
}

// The reasons to have no look-ahead, beside those of the packages that build one.
var (
	errNotAsked   = errors.New("the settings ask for none")
	errMoves      = errors.New("methods with Markov moves build none")
	errNoRoom     = errors.New("with one, the particles would not fit the memory")
	errParameters = errors.New("the parameters keep changing the target")
	errBlocks     = errors.New("the other blocks keep changing the target")
	errNoSweeps   = errors.New("the chains make no sweeps")
)

// A need is what an estimate wants beside log Z.
type need struct {
	particles bool            // the final ones, with their sums
	paths     bool            // and their variables
	marginals bool            // of every variable
	tables    *trellis.Choice // that an earlier call chose, to be made again
}

// compile gives the estimator its driver.
func (e *estimator[X]) compile(ctx, setUp context.Context, m *model.Model, s Settings) error {
	n := need{
		particles: e.visits(),
		paths:     e.visits() && !e.SumsOnly || e.Marginals,
		marginals: e.Marginals,
		tables:    e.tables,
	}
	if e.Marginals {
		if err := m.CheckFinite(); err != nil {
			return fmt.Errorf("there are no marginals, since %w", err)
		}
		e.program.answerBytes = 8*float64(m.TotalValues()) + 24*float64(m.Graph.Variables)
	}
	c, err := s.chooseDriver(ctx, setUp, m, n)
	if err != nil {
		return err
	}
	e.program.driver = c.driver
	e.program.Outline = c.driver.Outline()
	e.program.paths = n.paths || n.particles && e.program.Merges // tables work the sums out from the variables
	return context.Cause(ctx)
}

// chooseDriver takes the first of these that applies: the method of the settings, if that has moves; the
// tables of a finite model; SMC with a look-ahead; and plain SMC. All but the look-ahead must be ready
// before setUp ends, while a look-ahead that is cut short is just left out.
func (s Settings) chooseDriver(ctx, setUp context.Context, m *model.Model, n need) (choice, error) {
	if s.Method.kind != plainSMC {
		d, err := s.withMoves(setUp, m, n.particles)
		return choice{driver: d, why: errMoves}, err
	}
	if s.Lookahead == LookaheadNone || m.CheckFinite() != nil || m.IsGuided() {
		return s.chooseSMC(ctx, setUp, m, n)
	}
	request, err := s.tableRequest(m, n)
	if err != nil {
		return choice{}, err
	}
	d, refusal := finite.NewDriver(setUp, m, request)
	if setUp.Err() != nil {
		return choice{}, context.Cause(setUp)
	}
	if refusal == nil {
		return choice{driver: d}, nil
	}
	c, err := s.chooseSMC(ctx, setUp, m, n)
	c.why = refusal // since no other look-ahead suits a finite model
	return c, err
}

func (s Settings) chooseSMC(ctx, setUp context.Context, m *model.Model, n need) (choice, error) {
	p, err := s.compile(setUp, m, n.particles)
	if err != nil {
		return choice{}, err
	}
	if s.Time > 0 { // the look-ahead may take half of it
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, s.Start.Add(s.Time/2))
		defer cancel()
	}
	p, why := s.lookAhead(ctx, p, false, func(d smc.Driver) bool { return s.fitsRuns(d, n.paths) })
	return choice{driver: smc.Driver{Program: p}, why: why}, nil
}

// chooseSweep compiles what some chains need: a program of the whole model, if they start from one
// of its runs or have one block, and their sweep, if they make any.
func (c ChainSettings) chooseSweep(ctx context.Context, m *model.Model, n chainNeed) (choice, error) {
	s := c.sampler()
	oneBlock := n.sweeps && c.Blocks.split == nil
	var chosen choice
	var p *program.Program
	var err error
	if n.runs || oneBlock {
		if p, err = s.compile(ctx, m, false); err != nil {
			return chosen, err
		}
	}
	switch {
	case !n.sweeps:
		chosen.why = errNoSweeps
	case !oneBlock:
		chosen.why = errBlocks
		chosen.sweep, err = c.blockedSweep(m)
	case n.parameters:
		chosen.why = errParameters
	default:
		p, chosen.why = s.lookAhead(ctx, p, true, c.fitsChains)
	}
	if oneBlock { // a tally would put every later factor in each ancestor weight
		chosen.sweep = mcmc.WholeSweep(p, !c.NoAncestorSampling && len(m.Spec.Tallies) == 0)
	}
	if p != nil {
		chosen.driver = smc.Driver{Program: p}
	}
	return chosen, err
}

// A chainNeed is what some Markov chains want of their model.
type chainNeed struct {
	runs       bool // of SMC on the whole of it
	sweeps     bool
	parameters bool // they change it between sweeps
}

func (c ChainSettings) blockedSweep(m *model.Model) (*mcmc.Sweep, error) {
	if len(m.Spec.Tallies) > 0 {
		return nil, errors.New("a tally ties all its variables together, so the model cannot be split into blocks")
	}
	blocks, err := c.Blocks.split(m)
	if err != nil {
		return nil, err
	}
	return mcmc.NewSweep(m, blocks, c.Blocks.reorder, !c.NoAncestorSampling)
}

// lookAhead returns a program with a look-ahead, if the settings ask for one, it helps, and it fits
// in memory. Otherwise it returns p, and why. Nothing else about the size of the call bears on it.
func (s Settings) lookAhead(ctx context.Context, p *program.Program, sweeps bool,
	fits func(smc.Driver) bool) (chosen *program.Program, why error) {
	if s.Lookahead == LookaheadNone {
		return p, errNotAsked
	}
	room := lookahead.Room{Bytes: float64(s.Memory) / 4, Sweeps: sweeps}
	twisted, why := lookahead.Build(ctx, p, vec.NewKey(s.Seed), room)
	if why != nil {
		return p, why
	}
	if !fits(smc.Driver{Program: twisted}) {
		return p, errNoRoom
	}
	return twisted, nil
}

// fitsRuns goes by one worker, so that their number changes no result.
func (s Settings) fitsRuns(d smc.Driver, paths bool) bool {
	config := s.config()
	config.Workers = 1
	config.Paths = paths
	config.Genealogy = true
	outline := d.Outline()
	records := float64(s.Runs) * runnable{Outline: outline}.runBytes()
	return outline.Bytes+records+d.Bytes(config)+d.PathRoom(config) <= float64(s.Memory)
}

// fitsChains leaves half the memory for draws and summaries.
func (c ChainSettings) fitsChains(d smc.Driver) bool {
	s := c.sampler()
	config := s.config()
	config.Workers = 1
	config.Paths = true
	each := smc.SizeOf(d.Program).UpdaterBytes(config) + d.PathRoom(config)
	return 2*model.Bytes(d.Program.Model.Spec)+float64(c.Chains)*each <= float64(s.Memory)/2
}

// tableRequest takes an order in the settings as that of elimination, reversed.
func (s Settings) tableRequest(m *model.Model, n need) (finite.Request, error) {
	r := finite.Request{
		Draws:     n.particles,
		Marginals: n.marginals,
		Key:       vec.NewKey(s.Seed).Child(-1),
		Bytes:     0.9 * (float64(s.Memory) - model.Bytes(m.Spec)),
		Workers:   s.Workers,
		Particles: float64(s.Particles) * float64(s.Runs),
		Choice:    n.tables,
	}
	if s.Time > 0 {
		r.End = s.Start.Add(s.Time)
	}
	if s.Order.schedule == nil {
		return r, nil
	}
	plan, err := s.Order.plan(m)
	if err != nil {
		return r, err
	}
	r.Order = plan.Order
	return r, nil
}

// withMoves returns the driver of a method other than plain SMC.
func (s Settings) withMoves(ctx context.Context, m *model.Model, sums bool) (driver.Driver, error) {
	if err := s.checkRoomToMove(m); err != nil {
		return nil, err
	}
	p, err := s.compile(ctx, m, false)
	if err != nil {
		return nil, err
	}
	if s.Method.anneals() {
		return anneal.New(ctx, p, anneal.Annealing{
			Schedule: s.Method.schedule.temperatures(),
			Adapt:    s.Method.schedule.adaptive,
			Sums:     sums,
			Key:      vec.NewKey(s.Seed),
		})
	}
	moves := anneal.Moves{Window: s.Method.moves.Window, Every: s.Method.moves.Every, Sums: sums}
	if parts := s.Method.moves.Bridge; parts > 0 {
		moves.Bridge = Linear(parts).temperatures()
	}
	return anneal.WithMoves(p, moves)
}

func (s Settings) checkRoomToMove(m *model.Model) error {
	const pilot = 32 // particles, for a model that is large enough to matter
	variables, particles := m.Graph.Variables, max(s.Particles, pilot)
	if bytes := 2*model.Bytes(m.Spec) + smc.LeastBytes(particles, variables); bytes > s.limit() {
		what := fmt.Sprintf("moving all %d variables of %d particles", variables, particles)
		return s.tooLarge(what, bytes, "use fewer particles, or ")
	}
	count := max(s.Method.schedule.count, s.Method.moves.Bridge)
	if bytes := 16 * float64(count); bytes > s.limit() {
		return s.tooLarge(fmt.Sprintf("a schedule of %d temperatures", count), bytes, "use fewer, or ")
	}
	return nil
}
