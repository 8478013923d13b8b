// Package lookahead rewrites a program as one of the same Z whose steps foresee the factors to come.
//
// [Analyse] finds the structure of a look-ahead, [Lookahead.Refit] its numbers, and [Lookahead.Judge]
// whether it is worth having. The structure can be kept when the model's data change.
//
// The model's methods may fail or panic here, at values that a run would never reach. That only
// rules the look-ahead out. If a run does reach those values, it reports the fault.
package lookahead

import (
	"context"
	"errors"

	"github.com/smcgraph/smcgraph/internal/pilot"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Room says what a look-ahead must fit.
type Room struct {
	Bytes  float64 // of the look-ahead itself
	Sweeps bool    // conditional SMC will run it
}

// Why a model gets no look-ahead.
var (
	ErrGuided     = errors.New("the model has look-aheads, multipliers or tallies of its own")
	ErrUnsuited   = errors.New("the model is neither of coupled angles nor latent Gaussian")
	ErrNoRoom     = errors.New("the look-ahead would take too much memory or work")
	ErrNoFit      = errors.New("no Gaussian could be fitted to the model")
	ErrMissesMass = errors.New("the model has mass that a Gaussian would miss")
	ErrNoGain     = errors.New("the look-ahead did no better in a pilot")
)

// A Lookahead is one that has been analysed for a program.
type Lookahead struct {
	plain   *program.Program
	kind    kind
	twisted *program.Program // once it has been fitted
}

// A kind is one form of look-ahead.
type kind interface {
	// fit works out the numbers from the model's present data, and from nothing that an earlier fit left.
	fit(ctx context.Context) error

	// twist returns the program with the look-ahead. That follows every later fit.
	twist() *program.Program

	// try makes any choice that needs a pilot, and returns a trial of the result.
	try(ctx context.Context, p pilot.Pilot, twisted *program.Program) (pilot.Trial, error)
}

// Build analyses, fits and judges a look-ahead, and returns the program that has it. The key is that of the seed.
func Build(ctx context.Context, p *program.Program, key vec.Key, room Room) (*program.Program, error) {
	l, err := Analyse(ctx, p, room)
	if err != nil {
		return nil, err
	}
	if err := l.Refit(ctx); err != nil {
		return nil, err
	}
	if err := l.Judge(ctx, key); err != nil {
		return nil, err
	}
	return l.Program(), nil
}

// Analyse returns the look-ahead that suits a program and fits the room. It has no numbers until it is refitted.
func Analyse(ctx context.Context, p *program.Program, room Room) (*Lookahead, error) {
	if len(p.Model.Variables) == 0 {
		return nil, ErrUnsuited
	}
	if p.Model.IsGuided() {
		return nil, ErrGuided
	}
	l := &Lookahead{plain: p}
	err := team.Go(ctx, 1, func(context.Context) (err error) {
		if drawsOnlyAngles(p) {
			l.kind, err = analyseSpins(p, room)
		} else {
			l.kind, err = analyseLaplace(p, room)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return l, nil
}

// Refit fits the look-ahead to the model as its data now are. The result depends on those data
// and on what Judge chose, and not on earlier fits. No run may be under way. After an error,
// the program must not be run until a fit has succeeded.
//
// Only Judge compares the fit with the plain program. Far from the data that it saw, a fit
// can be so stiff that rounding spoils the weights, so it must then be judged again.
func (l *Lookahead) Refit(ctx context.Context) error {
	if err := team.Go(ctx, 1, l.kind.fit); err != nil {
		return err
	}
	if l.twisted == nil {
		l.twisted = l.kind.twist()
	}
	return nil
}

// Program returns the program with the look-ahead, which is the same one after every fit.
func (l *Lookahead) Program() *program.Program { return l.twisted }

// Judge tunes a fitted look-ahead by pilots, and returns an error unless it is safe
// and worth its cost. The key is that of the seed.
func (l *Lookahead) Judge(ctx context.Context, key vec.Key) error {
	return team.Go(ctx, 1, func(ctx context.Context) error {
		p := pilot.New(key, len(l.plain.Model.Variables))
		with, err := l.kind.try(ctx, p, l.twisted)
		if err != nil {
			return err
		}
		if !with.Valid || !l.gains(ctx, p, with) {
			return ErrNoGain
		}
		return nil
	})
}
