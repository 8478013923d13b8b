// Package driver says what every way of estimating Z offers to the code that schedules its runs.
package driver

import (
	"context"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/finite/trellis"
	"github.com/smcgraph/smcgraph/internal/resample"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Driver is a model that is ready to run, by SMC, by annealing or by its tables.
// Any number of runners may share one.
type Driver interface {
	Outline() Outline
	Bytes(Config) float64    // of a Runner, before its paths grow
	PathRoom(Config) float64 // that its paths need to grow in, as far as that is foreseen
	NewRunner(Config) Runner // the caller must give it to Close
}

// An Outline is what a scheduler needs to know of a driver.
type Outline struct {
	Steps     int
	Width     int     // of the frontier
	Bytes     float64 // of the model and its look-ahead
	Lookahead string
	Bound     float64         // on log Z
	Merges    bool            // particles merge, so a run has one worker
	Tables    *trellis.Choice // if the look-ahead is the model's tables
}

// Config holds the settings of a Runner.
type Config struct {
	Particles int
	Workers   int
	Scheme    resample.Scheme
	Threshold float64 // resample when ESS < Threshold·N; always if it is 1
	Genealogy bool    // follow it, for the outcome's Variance
	Paths     bool    // the final particles are wanted with their variables
	PathBytes float64 // how much the paths may grow
	OnStep    func()  // called after each step, if not nil
}

// A Runner holds the memory of one run at a time. It may also be a [Population],
// a [Marginaliser] or a [PathDrawer], which describe its last run.
type Runner interface {
	// Run makes one run. If records is not nil it must have room for every step.
	Run(ctx context.Context, key vec.Key, records []Record) (Outcome, error)
}

// An Outcome is what a run found.
type Outcome struct {
	LogZ     float64 // its exponential is an unbiased estimate of Z
	Variance float64 // of LogZ, by the run's own account; +Inf if unknown
	Exact    bool    // the run is known to have had no error

	// Records goes up to the last step, or to the one at which every weight was zero.
	Records []Record
}

// A Record describes the particles after a step.
type Record struct {
	LogZ      float64
	ESS       float64
	Resampled bool
}

// A Population has weighted particles after a run whose Z is positive.
type Population interface {
	// Weight returns that of particle i. The weights sum to 1.
	Weight(i int) float64

	// Particle copies particle i into view: its sums and tallies, and its variables if paths are kept.
	Particle(i int, view kernel.View)
}

// A Marginaliser has the distribution of each variable of a finite model, after
// a run whose Z is positive. Paths must have been kept.
type Marginaliser interface {
	Marginals(ctx context.Context) ([][]float64, error)
}

// A PathDrawer can write a path of its last run, drawn by weight, into an
// assignment. It reports whether there was any. Paths must have been kept.
type PathDrawer interface {
	DrawPath(assignment []float64) bool
}

// Close ends a runner's goroutines and gives its memory back, if it holds any.
func Close(r Runner) {
	if closer, ok := r.(interface{ Close() }); ok {
		closer.Close()
	}
}
