package diagnose

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
)

// A Summary describes one quantity. NaN means that a field cannot be computed:
//
//   - SD needs two draws in all. RHat needs four draws a chain. StdErr, BulkESS
//     and TailESS need six, and with fewer than twelve the effective sizes are
//     half the number of draws in the half chains, whatever their values.
//   - A constant has SD and StdErr 0, and no BulkESS, TailESS or RHat.
//   - Differences between draws are squared, so SD, StdErr and the BulkESS of
//     batches need a spread between about 1e-150 and 1e150.
//
// The diagnostics compare half chains, so one chain is enough. The halves leave
// out the middle of an odd number of kept draws.
type Summary struct {
	// Mean and SD are those of all N draws of all chains, with divisor N − 1.
	Mean, SD float64

	// StdErr is the Monte Carlo standard error of Mean. At stride 1 it is SD
	// over the root of the effective size of the draws, without ranking.
	//
	// Otherwise its square is stride·s²·τ/N, where s² is the variance of the
	// means of full batches from all chains, and τ is their integrated time,
	// which includes disagreement between half chains. So a partial batch is
	// taken to mix like the rest. It is at least SD/√(N·log₁₀N).
	StdErr float64

	// Q05, Median and Q95 are type 7 quantiles of the kept draws.
	Q05, Median, Q95 float64

	// BulkESS is, at stride 1, the effective size of the normal scores of the
	// ranks. Otherwise it is (SD/StdErr)², which can exceed the number of kept
	// draws but is meaningful only if the quantity has a finite variance.
	BulkESS float64

	// TailESS is the smaller effective size of the indicators draw ≤ Q05 and
	// draw ≤ Q95 over the kept draws, so thinning limits it to about their
	// number. A constant indicator, as of a binary quantity, is left out. If
	// both are constant, TailESS is BulkESS.
	TailESS float64

	// RHat is the larger split R̂ of the normal scores of the kept draws and of
	// their distances from Median, leaving out the latter if they are all equal.
	// It is +Inf if the half chains are constant but differ, and NaN if they
	// hold only one value, even if draws that were not kept differ from it.
	RHat float64
}

// Summarise returns a Summary of each quantity, using at least one and at most
// workers goroutines. The result does not depend on their number. It fails if
// ctx ends or a chain lacks draws.
func (r *Recorder) Summarise(ctx context.Context, workers int) ([]Summary, error) {
	for i := range r.chains {
		if added := r.chains[i].added; added < r.draws {
			return nil, fmt.Errorf("chain %d has %d of its %d draws", i, added, r.draws)
		}
	}
	const bunch = 8 // quantities that a worker takes at once, since neighbours share cache lines
	var (
		summaries = make([]Summary, r.quantities)
		scores    = normalScores(2 * len(r.chains) * (r.kept / 2))
		taken     atomic.Int64
		all       sync.WaitGroup
	)
	for range max(1, min(workers, (r.quantities+bunch-1)/bunch)) {
		all.Go(func() {
			w := newWorker(r, scores)
			for ctx.Err() == nil {
				from := int(taken.Add(bunch)) - bunch
				if from >= r.quantities {
					return
				}
				for q := from; q < min(from+bunch, r.quantities); q++ {
					summaries[q] = w.summarise(q)
				}
			}
		})
	}
	all.Wait()
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	return summaries, nil
}
