package anneal

import (
	"fmt"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
)

// A Tempered is a program whose steps may take their weight W in parts, W^b for
// b rising to 1, with Markov moves in between. SMC with bridges has many such
// steps. Annealing has one, which draws every variable from the start distribution.
//
// Which moves are made, and when, is settled before a run. Moves that depended
// on the particles, such as one after each resampling, would bias Z.
type Tempered struct {
	method    method
	program   *program.Program
	schedule  []float64 // the values of b
	tails     []tail    // one for each step
	variables []variable
	floors    []float64 // by Factor field, if not nil: what stands for log 0 while b < 1
	sums      bool      // they are wanted
}

// A tail is what follows the draws of a step.
type tail struct {
	gains, losses []*model.Term // of W, if that is bridged
	moved         []int32       // the variables of a sweep
	rejuvenates   bool          // it ends with a sweep at b = 1
}

// Moves says how to add Markov moves to SMC.
type Moves struct {
	Window int       // a sweep visits this many of the latest variables
	Every  int       // if positive, a sweep follows each run of this many steps
	Bridge []float64 // if not nil, the schedule by which each step's weight comes in
	Sums   bool
}

// WithMoves returns the driver that adds moves to a program, which it takes over.
// The program must have no sums, and no look-ahead that was built for it.
func WithMoves(p *program.Program, moves Moves) (*Tempered, error) {
	if err := checkMovable(p.Model); err != nil {
		return nil, err
	}
	t := temper(smcWithMoves{}, p, moves.Bridge, moves.Sums)
	t.colour()
	drawn := 0
	for k := range t.tails {
		tail := &t.tails[k]
		drawn += len(p.Steps[k].Draws)
		first := max(0, drawn-moves.Window)
		window := slices.Clip(p.Plan.Order[first:drawn])
		tail.moved = append(window, t.drawnBefore(first, tail.gains)...)
		tail.rejuvenates = moves.Every > 0 && (k+1)%moves.Every == 0 && k+1 < len(t.tails)
	}
	return t, nil
}

// drawnBefore returns the variables of some terms that come before a place in the order.
func (t *Tempered) drawnBefore(rank int, terms []*model.Term) (variables []int32) {
	for _, term := range terms {
		for _, v := range term.Scope {
			if int(t.program.Plan.Rank[v]) < rank {
				variables = append(variables, v)
			}
		}
	}
	slices.Sort(variables)
	return slices.Compact(variables)
}

// checkMovable reports a model whose variables cannot be moved one at a time.
func checkMovable(m *model.Model) error {
	if len(m.Spec.Tallies) > 0 {
		return fmt.Errorf("%s.%s is a tally, which Markov moves cannot keep up to date: use plain SMC",
			m.Spec.Name, m.Spec.Tallies[0].Name)
	}
	return nil
}

// temper leaves each step's weight to its tail, if there is a schedule for it.
func temper(m method, p *program.Program, schedule []float64, sums bool) *Tempered {
	p.MakeMovable()
	t := &Tempered{
		method:    m,
		program:   p,
		schedule:  schedule,
		tails:     make([]tail, len(p.Steps)),
		variables: linkVariables(p),
		sums:      sums && len(p.Model.Sums) > 0,
	}
	if schedule == nil {
		return t
	}
	for k := range p.Steps {
		step := &p.Steps[k]
		step.Bridged = true
		t.tails[k] = tail{gains: step.Gains, losses: step.Losses}
	}
	return t
}

// Outline implements [driver.Driver].
func (t *Tempered) Outline() driver.Outline {
	return driver.Outline{
		Steps:     t.method.steps(t),
		Width:     len(t.variables),
		Bytes:     2 * model.Bytes(t.program.Model.Spec),
		Lookahead: program.NoLookahead,
		Bound:     math.Inf(1),
	}
}

// Bytes implements [driver.Driver].
func (t *Tempered) Bytes(c driver.Config) float64 {
	energiesAndPath := 8 * float64(c.Particles+t.program.Model.Words())
	return smc.Driver{Program: t.program}.Bytes(c) + energiesAndPath + float64(c.Workers)*t.moverBytes(c.Particles)
}

// PathRoom implements [driver.Driver]. The particles hold every variable from the start.
func (t *Tempered) PathRoom(driver.Config) float64 { return 0 }

// NewRunner implements [driver.Driver].
func (t *Tempered) NewRunner(c driver.Config) driver.Runner { return t.newAnnealer(c) }
