package smctest

import (
	"fmt"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/dist"
)

// A law is a way to draw values, and the density q that it claims for them.
type law struct {
	layout layout
	words  int
	format func(value) string

	// Each takes up to width values.
	draw       func(values []value)
	logDensity func(values []value, logs []float64)
}

func (l law) newValues(n int) []value {
	words := max(1, l.words)
	return slices.Collect(slices.Chunk(make([]float64, n*words), words))
}

// logsAnywhere is logDensity for values that the law may not expect. A panic or NaN means zero.
func (l law) logsAnywhere(values []value, logs []float64) {
	if !completes(func() { l.logDensity(values, logs) }) {
		for i := range values {
			if !completes(func() { l.logDensity(values[i:i+1], logs[i:]) }) {
				logs[i] = math.NaN()
			}
		}
	}
	for i := range values {
		if math.IsNaN(logs[i]) {
			logs[i] = math.Inf(-1)
		}
	}
}

// drawValid draws values, and checks that they have a density.
func (l law) drawValid(values []value, logs []float64) error {
	l.draw(values)
	l.logDensity(values, logs)
	for i, v := range values {
		if !(logs[i] > math.Inf(-1)) {
			return fmt.Errorf("drew %s, where its log density is %g: "+
				"see that its parameters are valid, and that Rand and LogProb have the same support",
				l.format(v), logs[i])
		}
	}
	return nil
}

// A region is a set of values, with the two estimates of its mass that check compares.
type region struct {
	name           string
	holds          func(p *point, logQ float64) bool
	drawn, claimed float64
	difference     series
}

// slack allows for an atom too rare to show among the pilot draws.
const slack = 0.001

// mostBatches bounds the work of one check.
const mostBatches = 1500

// check compares the draws with the density. For any density g and any region,
//
//	E_q[g/(g+q); region] = E_g[q/(g+q); region].
//
// Unlike g/q both ratios lie in [0, 1], so the false alarm rate holds for any
// tails and any support. A g that is close to the draws only adds power.
func (l law) check(alarm float64, leastBatches int, r *dist.Rand, advice string) (note string, err error) {
	const precision = 0.02
	pilot := l.newValues(pilotDraws)
	logs := make([]float64, width)
	for values := range slices.Chunk(pilot, width) {
		if err := l.drawValid(values, logs); err != nil {
			return "", err
		}
	}
	if !l.layout.covers(l.words) {
		return "cannot be checked against its density: a GoString method hides the numbers of its values", nil
	}
	l.layout = l.layout.withAngles(pilot)
	g, err := newReference(l.layout, pilot, r)
	if err != nil {
		return fmt.Sprint("cannot be checked against its density: ", err), nil
	}
	regions := l.regions(g)
	values := l.newValues(width)
	reached := math.Inf(1)
	alarm /= 2 * float64(len(regions))
	for batch := range mostBatches {
		if batch >= leastBatches && !(reached > precision) {
			break
		}
		if err := l.addPairs(g, regions, values, r); err != nil {
			return "", err
		}
		all := regions[0]
		reached = all.difference.margin(1, alarm) * all.difference.n / max(all.drawn, all.claimed)
	}
	if err := verdict(regions, alarm, advice); err != nil || reached <= 2*precision {
		return "", err
	}
	return fmt.Sprintf("has a constant that could be checked only to %.0f%%", 100*reached), nil
}

// addPairs adds pairs of a draw from the law and one from g.
func (l law) addPairs(g *reference, regions []region, values []value, r *dist.Rand) error {
	var logX, logY [width]float64
	var x, y [width]point
	var held [width]bool
	if err := l.drawValid(values, logX[:]); err != nil {
		return err
	}
	for i, v := range values {
		x[i] = g.locate(v, r)
		y[i], held[i] = g.draw(v, r)
	}
	l.logsAnywhere(values, logY[:])
	for i := range values {
		drawn := 1 / (1 + math.Exp(logX[i]-x[i].logG))
		claimed := 1 / (1 + math.Exp(y[i].logG-logY[i]))
		for k := range regions {
			region := &regions[k]
			var fromLaw, fromReference float64
			if region.holds(&x[i], logX[i]) && drawn > 0 {
				fromLaw = drawn
			}
			if region.holds(&y[i], logY[i]) && claimed > 0 && held[i] {
				fromReference = claimed
			}
			region.drawn += fromLaw
			region.claimed += fromReference
			region.difference.add(fromLaw - fromReference)
		}
	}
	return nil
}

// axisParts are the ranges of an axis's bins that are checked apart.
var axisParts = []struct {
	name     string
	from, to uint8
}{
	{"below its draws", 0, 1},
	{"in the lower tail", 0, 4},
	{"below its median", 0, bins / 2},
	{"near its median", 9, bins - 9},
	{"above its draws", bins - 1, bins},
	{"in the upper tail", bins - 4, bins},
	{"above its median", bins / 2, bins},
}

// regions lists the whole space, and then the parts that are checked apart.
func (l law) regions(g *reference) []region {
	regions := []region{{holds: func(*point, float64) bool { return true }}}
	for j, n := range g.axes {
		for _, part := range axisParts {
			regions = append(regions, region{
				name:  fmt.Sprintf("where %s is %s", l.layout.name(n, "the value"), part.name),
				holds: func(p *point, _ float64) bool { return part.from <= p.bins[j] && p.bins[j] < part.to },
			})
		}
	}
	var labelled [12]region // the first to be drawn, so mostly the commonest
	for _, c := range g.classes {
		if c.index < len(labelled) {
			labelled[c.index] = region{
				name:  "at values like " + l.format(c.example),
				holds: func(p *point, _ float64) bool { return p.class == c.index },
			}
		}
	}
	if len(g.classes) > 1 {
		regions = append(regions, labelled[:min(len(labelled), len(g.classes))]...)
	}
	// These come last, so that an equal region with a better name is the one reported.
	return append(regions,
		region{name: "in some places", holds: func(p *point, logQ float64) bool { return logQ > p.logG }},
		region{name: "in some places", holds: func(p *point, logQ float64) bool { return logQ <= p.logG }})
}

// verdict blames the constant if that alone explains what is wrong.
func verdict(regions []region, alarm float64, advice string) error {
	var worst *region
	failed := false
	most := 1.0 // the largest gap that the constant leaves, in margins
	factor := regions[0].claimed / regions[0].drawn
	for k := range regions {
		region := &regions[k]
		margin := region.difference.margin(1, alarm) + slack
		failed = failed || math.Abs(region.difference.mean()) > margin
		gap := math.Abs(region.drawn*factor-region.claimed) / region.difference.n
		if rest := gap / margin / max(1, factor); rest > most {
			worst, most = region, rest
		}
	}
	switch {
	case !failed:
		return nil
	case worst == nil && math.Abs(factor-1) > 0.02:
		return fmt.Errorf("has a density that is about %.3g times what its draws show: "+
			"%ssee that LogProb has all its constants, and any Jacobian", factor, advice)
	case worst == nil:
		return fmt.Errorf("has draws that do not follow its density: %ssee that Rand and LogProb agree", advice)
	}
	return fmt.Errorf("has draws that do not follow its density: %s they come %.3g times as often as it says: "+
		"%ssee that Rand and LogProb agree, and that LogProb is −Inf outside the support",
		worst.name, worst.drawn/worst.claimed, advice)
}
