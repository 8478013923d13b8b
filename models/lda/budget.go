package lda

import (
	"math"
	"sync"
	"time"
)

// A budget chooses the particles with which a run fills the time that it is given.
type budget struct {
	seconds       float64 // of the whole call
	mostParticles int     // in a pass

	mutex           sync.Mutex
	taken, expected float64 // seconds, by recent passes; the ratio corrects the pilots' paces
}

func newBudget(seconds float64, mostParticles int) *budget {
	return &budget{seconds: seconds, mostParticles: mostParticles, taken: seconds / 100, expected: seconds / 100}
}

// spend makes a run that lasts until the end, given the seconds of a particle. A long
// one is the weighted mean of several passes. It is unbiased since each weight is fixed
// before its pass begins and they add up to 1, which stopping by the clock would not give.
func (b *budget) spend(end time.Time, pace float64, pass func(particles int) (estimate, error)) (estimate, error) {
	sum := estimate{logZ: math.Inf(-1)}
	n := 0
	for weightLeft := 1.0; weightLeft > 0; {
		started := time.Now()
		seconds := end.Sub(started).Seconds()
		particles := seconds / (pace * b.slowness())
		// No pass is so long that an error in its pace could spoil the whole call.
		passes := max(1, math.Ceil(max(particles/float64(b.mostParticles), seconds/(b.seconds/4))))
		// The last pass of a late run still has much weight, so it must not shrink to nothing.
		n = min(max(pilotParticles, n/2, int(particles/passes)), b.mostParticles)
		e, err := pass(n)
		if err != nil {
			return sum, err
		}
		b.record(time.Since(started).Seconds(), float64(n)*pace)
		weight := weightLeft / passes
		sum.add(e, weight)
		weightLeft -= weight
	}
	return sum, nil
}

func (b *budget) record(taken, expected float64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	fade := math.Exp(-5 * taken / b.seconds)
	b.taken = fade*b.taken + taken
	b.expected = fade*b.expected + expected
}

func (b *budget) slowness() float64 {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.taken / b.expected
}
