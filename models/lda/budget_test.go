package lda

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/floats"
)

func TestTimeGoesAsTheRootOfVarianceTimesCost(t *testing.T) {
	var documents []*document
	for _, p := range []*pilot{{variance: 1, pace: 1}, {variance: 1, pace: 4}, {variance: 100, pace: 1}} {
		documents = append(documents, &document{Document: Document{Words: []int32{0}}, pilot: p})
	}
	setShares(documents, 3)
	var got []float64
	for _, d := range documents {
		got = append(got, new(scorer).unit(d).Share)
	}
	// Each variance gains a quarter of their mean.
	want := []float64{math.Sqrt(9.5), math.Sqrt(4 * 9.5), math.Sqrt(108.5)}
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got the shares %g, want %g", got, want)
	}
}

// The passes lie about their pace and differ in size, and their weights must still add up to 1.
func TestPassesMakeAMean(t *testing.T) {
	count := 0
	end := time.Now().Add(50 * time.Millisecond)
	e := testutil.Must(newBudget(0.05, 100).spend(end, 1e-6, func(particles int) (estimate, error) {
		count++
		time.Sleep(time.Millisecond)
		health := framework.Health{Particles: particles, Variance: 0.1, LeastESS: 5}
		return estimate{logZ: -7, proportions: []float64{0.25, 0.75}, particles: particles, health: health}, nil
	}))
	if count < 2 || math.Abs(e.logZ+7) > 1e-12 || !floats.EqualApprox(e.proportions, []float64{0.25, 0.75}, 1e-12) {
		t.Errorf("got %+v from %d passes", e, count)
	}
	// Equal weights give the least variance.
	h, n := e.health, float64(count)
	if h.Particles != e.particles || h.LeastESS != 5*n || h.Variance < 0.0999/n || h.Variance >= 0.1 {
		t.Errorf("%d passes have the health %+v", count, h)
	}
}

// The clock decides the particles, so this is not repeatable. A busy machine can
// only make a job late, and then the job must say so, or make it refuse the time.
func TestTime(t *testing.T) {
	m, words := synthetic(2, 60, 0.1, 1)
	want := testutil.Must(m.exact(t.Context(), words))
	for _, s := range []Settings{{Workers: 1}, {Lookahead: framework.LookaheadNone, Proportions: true}} {
		s.Runs = 30
		s.Time = 600 * time.Millisecond
		if testing.Short() {
			s.Time /= 2
		}
		r, all, err := tryScores(t.Context(), m, s, nil, words, words[:1])
		for errors.Is(err, framework.ErrTooLittleTime) && s.Time < 30*time.Second {
			s.Time *= 2
			r, all, err = tryScores(t.Context(), m, s, nil, words, words[:1])
		}
		if err != nil {
			t.Fatal(err)
		}
		testutil.Check(t, "log Z", testutil.Unbiased(all[1].Runs, want))
		if late := r.Elapsed > s.Time*12/10; r.Elapsed < s.Time*8/10 || late && len(r.Warnings) == 0 {
			t.Errorf("got %+v", r)
		}
		if s.Proportions {
			testutil.Check(t, "sum of the proportions", testutil.Close(floats.Sum(all[1].Proportions), 1, 1e-9))
		}
	}
	if r, _ := scores(m, Settings{Time: time.Hour}, slices.Repeat([][]int32{nil}, 3)...); r.Documents != 3 || r.LogZ != 0 {
		t.Errorf("empty documents give %+v", r)
	}
}

func TestTooLittleTime(t *testing.T) {
	m, words := synthetic(3, 20_000, 0.1, 2)
	late := Settings{Time: time.Minute, Start: time.Now().Add(-time.Hour)}
	_, err := m.Score(t.Context(), Documents(words[:2]), late, nil)
	want := "even the smallest run cannot end in time: it had only begun after 1h"
	if err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("after an hour's work got %v, want %s", err, want)
	}
	// Had the pilot ended, the error would say how long the document needs.
	_, err = m.Score(t.Context(), Documents(words), Settings{Time: 2 * time.Millisecond}, nil)
	if !errors.Is(err, framework.ErrTooLittleTime) || !strings.Contains(err.Error(), "it had only begun") {
		t.Errorf("a long pilot was not cut short: got %v", err)
	}
}
