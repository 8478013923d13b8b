package finite

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/finite/trellis"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Request says what a driver is for, and what it may take to make.
type Request struct {
	Order            []int32 // nil to search for one
	Draws, Marginals bool
	Key              vec.Key
	Bytes            float64
	Workers          int
	Particles        float64         // in all runs
	End              time.Time       // instead of Particles, unless it is zero
	Choice           *trellis.Choice // if not nil, that of an earlier driver, which is to be made again
}

func (r Request) purpose() tables.Purpose {
	switch {
	case r.Marginals:
		return tables.Marginals
	case r.Draws:
		return tables.Draw
	}
	return tables.Estimate
}

// A tableDriver runs a finite model by its tables.
type tableDriver struct {
	model     *model.Model
	trellis   *trellis.Program
	possible  [][]int32 // the numbers of each variable's values that are not ruled out
	outline   driver.Outline
	marginals [][]float64 // by the trellis's variables, if they are exact
}

// NewDriver returns the driver of a finite model that has the table look-ahead.
func NewDriver(ctx context.Context, m *model.Model, r Request) (driver.Driver, error) {
	const perStep = 30 // nanoseconds
	n, err := Tabulate(ctx, m, r.Bytes/2)
	if err != nil {
		return nil, err
	}
	bytes := networkBytes(m)
	budget := trellis.Budget{
		Bytes:   r.Bytes - bytes,
		Workers: r.Workers,
		Work:    perStep * r.Particles * float64(len(m.Variables)),
		End:     r.End,
	}
	var p *trellis.Program
	bound := math.Inf(1)
	if r.Choice != nil {
		p = trellis.Repeat(ctx, n, *r.Choice, r.purpose(), budget)
	} else {
		p, bound = trellis.Compile(ctx, n, r.Order, r.purpose(), r.Key, budget)
	}
	if p == nil {
		return nil, cmp.Or(context.Cause(ctx), ErrNoRoom)
	}
	d := &tableDriver{model: m, trellis: p, possible: n.Values}
	d.outline = driver.Outline{
		Steps:     p.Steps(),
		Width:     p.Width(),
		Bytes:     model.Bytes(m.Spec) + bytes + p.Layout.Bytes,
		Lookahead: "tables",
		Bound:     bound,
		Merges:    true,
		Tables:    new(p.Choice()),
	}
	if p.Layout.Exact && r.Marginals && p.LogZ > math.Inf(-1) {
		d.marginals, _ = p.Marginals(ctx, r.Workers) // nil if ctx has ended
	}
	return d, nil
}

func (d *tableDriver) Outline() driver.Outline { return d.outline }

func (d *tableDriver) Bytes(c driver.Config) float64 {
	return d.trellis.Bytes(trellis.Config{Particles: c.Particles, Draws: c.Paths})
}

// PathRoom is 0, since how far the history will grow is not foreseen.
func (d *tableDriver) PathRoom(driver.Config) float64 { return 0 }
