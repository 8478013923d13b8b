package paper

import (
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
)

// A curve is a sampler at each number of particles.
type curve struct {
	look    chart.Series // its name and colour
	sampler sampler
	per     int // particles for each unit of the sampler's size
}

func (l *lab) curves(t torus) []curve {
	names := []string{"left-right", "diagonal", "spiral", "random neighbour"}
	orders := []framework.Order{t.LeftRight(), t.Diagonal(), t.Spiral(), framework.RandomNeighbour(l.random.Uint64())}
	var plain, guided []curve
	for i, order := range orders {
		look := chart.Series{Name: names[i], Mark: chart.Joined, Colour: chart.Colour(i)}
		plain = append(plain, curve{look: look, sampler: t.smc(order, framework.LookaheadNone), per: 1})
		look.Name += " with look-ahead"
		look.Dashed = true
		guided = append(guided, curve{look: look, sampler: t.smc(order, framework.LookaheadAuto), per: 1})
	}
	ais := curve{
		look: chart.Series{Name: "AIS", Mark: chart.Joined, Colour: chart.Black},
		sampler: t.sampler(func(samples int) framework.Settings {
			return t.annealing(framework.AIS, samples, l.orderTemperatures)
		}),
		per: l.orderTemperatures,
	}
	return slices.Concat(plain, []curve{ais}, guided)
}

func (l *lab) ordersWork() (work float64) {
	for _, n := range l.orderParticles {
		work += 13 * float64(n)
		if n >= l.orderTemperatures {
			work += 15 * float64(l.orderTemperatures)
		}
	}
	work += 3.5 * float64(slices.Max(l.orderParticles)) // the reference
	return work * float64(l.orderSide*l.orderSide*l.orderRuns)
}

const ordersText = "The table has the mean squared error of log Z over %d runs, " +
	"and the bars are one standard error of it. " +
	"The reference is %s, from %d other runs with the look-ahead and %d particles.\n" +
	"AIS has %d linear temperatures and N/%[5]d samples, so it draws as many spins as SMC does. " +
	"All runs share one random-neighbour order."

// orders gives the error against the number of particles, for each order and for AIS.
func (l *lab) orders() (s Section, err error) {
	t, err := newTorus(l.orderSide, critical)
	if err != nil {
		return s, err
	}
	most := slices.Max(l.orderParticles)
	long, err := l.measure(t.smc(t.LeftRight(), framework.LookaheadAuto), most, 2*l.orderRuns)
	if err != nil {
		return s, err
	}
	truth, stdErr := long.pooled()

	header := []string{"Sampler"}
	for _, n := range l.orderParticles {
		header = append(header, fmt.Sprint("N = ", n))
	}
	s.summary.add(append(header, "ms at the largest")...)
	s.data.add(runsHeader...)
	errorAxis := chart.Axis{Label: "mean squared error of log Z", Log: true}
	bySize := chart.Plot{Title: "Against particles", X: chart.Axis{Label: "N", Log: true}, Y: errorAxis}
	byTime := chart.Plot{Title: "Against cost", X: chart.Axis{Label: "CPU time of a run, ms", Log: true}, Y: errorAxis}
	curves := l.curves(t)
	var scores []score
	for _, c := range curves {
		measured, err := l.measureCurve(&s, c, truth)
		if err != nil {
			return s, err
		}
		bySize.Series = append(bySize.Series, measured.bySize)
		byTime.Series = append(byTime.Series, measured.byTime)
		scores = append(scores, measured.score)
		l.advance(1 / float64(len(curves)))
	}
	s.addFinding(fmt.Sprintf("By mean squared error at N = %d: %s.", most, ranking(scores)))
	s.Figure.Title = fmt.Sprintf("Orders of the %dx%[1]d XY model, β = %g", l.orderSide, critical)
	s.Figure.Rows = [][]chart.Panel{{bySize, byTime}}
	s.text = fmt.Sprintf(ordersText, l.orderRuns, withError(truth, stdErr), len(long.logZ), most, l.orderTemperatures)
	return s, nil
}

// curveErrors are the mean squared errors along a curve.
type curveErrors struct {
	bySize, byTime chart.Series
	score          score // at the most particles
}

// measureCurve adds a curve to the section's data and summary.
func (l *lab) measureCurve(s *Section, c curve, truth float64) (e curveErrors, err error) {
	e = curveErrors{bySize: c.look, byTime: c.look}
	row := []string{c.look.Name}
	var m measurement
	for _, n := range l.orderParticles {
		if n < c.per {
			row = append(row, "")
			continue
		}
		m, err = l.measure(c.sampler, n/c.per, l.orderRuns)
		if err != nil {
			return e, err
		}
		squared, stdErr := m.squaredError(truth)
		e.bySize.Add(float64(n), squared, squared-stdErr, squared+stdErr)
		e.byTime.Add(1e3*m.seconds, squared, squared-stdErr, squared+stdErr)
		s.data.addRuns(fmt.Sprint("N = ", n), c.look.Name, m, truth)
		row = append(row, rough(squared))
	}
	s.summary.add(append(row, rough(1e3*m.seconds))...)
	e.score = m.errorScore(c.look.Name, truth)
	return e, nil
}
