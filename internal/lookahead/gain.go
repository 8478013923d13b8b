package lookahead

import (
	"context"
	"math"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/pilot"
)

// gains reports whether the look-ahead, whose trial is given, is worth its cost.
func (l *Lookahead) gains(ctx context.Context, p pilot.Pilot, with pilot.Trial) bool {
	without := p.Try(ctx, l.plain)
	if !without.Valid {
		return false
	}
	if !(with.Badness(without)*cost(l.twisted.Model) < without.Badness(with)*cost(l.plain.Model)) {
		return false
	}
	// Uneven weights may be mended by resampling, or be a few of no weight at all.
	logZ, variance := p.Estimate(ctx, l.twisted)
	plainLogZ, plainVariance := p.Estimate(ctx, l.plain)
	const reliable = 0.25 // a larger variance is itself poorly known
	if plainVariance < min(reliable, variance) {
		return false
	}
	// An unbiased estimate is too high by 5 with a chance under e^−5, so the other is too low.
	margin := min(5, 0.2+5*math.Sqrt(variance+plainVariance))
	return logZ > plainLogZ-margin
}

// cost models the time of one particle, roughly in nanoseconds. It is a count
// and not a measurement, so that no choice depends on the machine's load.
func cost(m *model.Model) float64 {
	const perDraw, perTerm, perWord = 4, 0.3, 0.1
	arguments := 0
	for _, f := range m.Spec.Factors {
		arguments += len(f.Scopes.Indices)
	}
	return perDraw*float64(len(m.Variables)) + perTerm*float64(len(m.Factors)) + perWord*float64(arguments*m.MostWords)
}
