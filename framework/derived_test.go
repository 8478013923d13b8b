package framework_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// bare has no proposals. Its states are independent of each other, apart from Rate and Count.
//
//smc:model
type bare struct {
	shift float64

	Wind  framework.State[dist.Angle] `smc:"latent"`
	Level framework.State[float64]    `smc:"latent"`
	Up    framework.State[bool]       `smc:"latent"`
	Rate  framework.State[float64]    `smc:"latent"`
	Count framework.State[int]        `smc:"latent"`

	Steady framework.Factor[dist.Angle] `smc:"on=Wind+Wind,log=steady"`
	Start  framework.Factor[float64]    `smc:"on=Level,dist=start"`
	Seen   framework.Factor[float64]    `smc:"on=Level,log=seen"`
	Lean   framework.Factor[bool]       `smc:"on=Up,log=lean"`
	Prior  framework.Factor[float64]    `smc:"on=Rate,dist=prior"`
	Events framework.Factor[int]        `smc:"on=Rate+Count,dist=events"`
	Thin   framework.Factor[int]        `smc:"on=Count,weight=thin"`
}

func (m *bare) steady(a, b dist.Angle) float64   { return dist.VonMises{Mu: a, Kappa: 2}.LogProb(b) }
func (m *bare) start() dist.Normal               { return dist.Normal{Mu: math.Cbrt(m.shift), Sigma: 1} }
func (m *bare) seen(x float64) float64           { return dist.Normal{Mu: 2*x + 1, Sigma: 3}.LogProb(0) }
func (m *bare) prior() dist.Gamma                { return dist.Gamma{Shape: 3, Rate: 2} }
func (m *bare) events(rate float64) dist.Poisson { return dist.Poisson{Lambda: rate} }
func (m *bare) thin(count int) float64           { return math.Pow(0.5, float64(count)) }

func (m *bare) lean(up bool) float64 {
	if up {
		return m.shift
	}
	return 0
}

func newBare(winds, levels, ups, rates int) *bare {
	m := new(bare)
	m.Wind.SetLen(winds)
	m.Level.SetLen(levels)
	m.Up.SetLen(ups)
	m.Rate.SetLen(rates)
	m.Count.SetLen(rates)
	m.Steady.Chain(winds)
	m.Start.Each(levels)
	m.Seen.Each(levels)
	m.Lean.Each(ups)
	m.Prior.Each(rates)
	m.Thin.Each(rates)
	m.Events.Clear()
	for i := range rates {
		m.Events.Add(i, i)
	}
	return m
}

// Where ν is the same for every particle, only a fully adapted proposal is exact with one.
func TestDerivedProposalsAreFullyAdapted(t *testing.T) {
	want := math.Log(2*math.Pi) + 2*(-1.0/26-math.Log(26*math.Pi)/2) + 3*math.Ln2
	for _, n := range []int{1, 50, 2500} {
		settings := framework.Settings{Particles: n, Runs: 3, Lookahead: framework.LookaheadNone}
		result := testutil.Must(framework.Estimate(t.Context(), newBare(4, 2, 3, 0), settings))
		for _, run := range result.Runs {
			testutil.Check(t, fmt.Sprint(n, " particles"), testutil.Close(run.LogZ, want, 1e-12))
		}
	}
}

// A count with no domain is drawn from its distribution, and one with a domain is enumerated.
func TestDerivedDrawsFromDistributions(t *testing.T) {
	m := newBare(0, 0, 0, 1)
	testutil.Check(t, "any count", unbiased(m, framework.Settings{Particles: 4}, 3*math.Log(2/2.5)))
	m.Count.SetDomain(2)
	testutil.Check(t, "0 or 1", unbiased(m, framework.Settings{Particles: 4}, math.Log(8.0/27*(1+0.5))))
}

func TestNothingToDrawFrom(t *testing.T) {
	m := newBare(0, 0, 0, 1)
	m.Prior.Clear()
	wantError(t, failure(t, m, framework.Settings{}),
		`cannot draw Rate\[0\]: none of the factors .* add a Proposal field tagged .smc:"for=Rate,dist=method"`)
}

// Tables, and values that all particles share, are kept for a step. They must not outlive a change of parameters.
func TestNothingIsKeptAcrossParameters(t *testing.T) {
	for _, sizes := range [][2]int{{1, 0}, {0, 1}, {2, 2}} {
		for _, blocks := range []framework.Blocks{{}, framework.SingleSites()} {
			parameters := framework.Parameters[*bare]{
				Names: []string{"shift"}, Start: []float64{1e6},
				New: func() *bare { return newBare(0, sizes[0], sizes[1], 0) },
				Set: func(m *bare, theta []float64) { m.shift = theta[0] },
			}
			flip := func(_ *bare, _ *bareValues, theta []float64, _ *dist.Rand) error {
				theta[0] = -theta[0]
				return nil
			}
			settings := framework.ChainSettings{Chains: 1, Sweeps: 20, Particles: 3000, Blocks: blocks}
			agreed := 0
			hooks := framework.Hooks[bareValues]{Draw: func(d framework.Draw[bareValues]) error {
				up := d.Parameters[0] > 0
				levelFollows := sizes[0] == 0 || (d.X.Level[0] > 0) == up
				switchFollows := sizes[1] == 0 || d.X.Up[0] == up
				if levelFollows && switchFollows {
					agreed++
				}
				return nil
			}}
			testutil.Must(framework.ParticleGibbs(t.Context(), parameters, flip, settings, hooks))
			if agreed < 18 { // a sweep keeps its reference with a chance of 1 in 3000
				t.Errorf("%v: %d of 20 draws follow the parameter", sizes, agreed)
			}
		}
	}
}

// counted has a rate that is drawn by its reading, and so may be negative until its prior rules that out.
//
//smc:model
type counted struct {
	Rate  framework.State[float64] `smc:"latent"`
	Count framework.State[int]     `smc:"latent"`

	Prior  framework.Factor[float64] `smc:"on=Rate,dist=prior"`
	Seen   framework.Factor[float64] `smc:"on=Rate,log=seen"`
	Events framework.Factor[int]     `smc:"on=Rate+Count,dist=events"`
}

func (m *counted) prior() dist.Exponential          { return dist.Exponential{Rate: 1} }
func (m *counted) seen(rate float64) float64        { return dist.Normal{Mu: rate, Sigma: 1}.LogProb(1) }
func (m *counted) events(rate float64) dist.Poisson { return dist.Poisson{Lambda: rate} }

func TestZeroExcusesALaterDrawOfTheSameStep(t *testing.T) {
	m := new(counted)
	m.Rate.SetLen(1)
	m.Count.SetLen(1)
	m.Prior.Add(0)
	m.Seen.Add(0)
	m.Events.Add(0, 0)
	together := framework.Steps(framework.Step{Variables: []int{0, 1}})
	testutil.Check(t, "Z", unbiased(m, framework.Settings{Particles: 8, Order: together}, -0.5-math.Ln2))
}
