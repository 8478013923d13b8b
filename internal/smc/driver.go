package smc

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/particles"
	"github.com/smcgraph/smcgraph/internal/program"
)

// A Driver runs a program by plain SMC.
type Driver struct{ Program *program.Program }

// Outline implements [driver.Driver].
func (d Driver) Outline() driver.Outline {
	p := d.Program
	width, _ := p.Plan.Frontier().Size()
	return driver.Outline{
		Steps:     p.Plan.Len,
		Width:     width,
		Bytes:     model.Bytes(p.Model.Spec),
		Lookahead: p.Lookahead,
		Bound:     math.Inf(1),
	}
}

// Bytes implements [driver.Driver].
func (d Driver) Bytes(c driver.Config) float64 { return SizeOf(d.Program).bytes(c) }

// PathRoom implements [driver.Driver]. With a look-ahead the particles are
// seldom resampled, so little of their paths can be pruned.
func (d Driver) PathRoom(c driver.Config) float64 {
	if !c.Paths || d.Program.Lookahead == program.NoLookahead {
		return 0
	}
	return particles.UnprunedBytes(c.Particles, d.Program.Model.Words())
}

// NewRunner implements [driver.Driver].
func (d Driver) NewRunner(c driver.Config) driver.Runner { return New(d.Program, c) }
