package lookahead_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/lookahead"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
)

var room = lookahead.Room{Bytes: 1 << 30}

func fitted(p *program.Program, sweeps bool) *lookahead.Lookahead {
	ctx := context.Background()
	l := testutil.Must(lookahead.Analyse(ctx, p, lookahead.Room{Bytes: room.Bytes, Sweeps: sweeps}))
	if err := l.Refit(ctx); err != nil {
		panic(err)
	}
	return l
}

// pathAndLogZ returns a draw from one run, followed by its estimate.
func pathAndLogZ(p *program.Program, particles int) []float64 {
	s := smc.New(p, driver.Config{Particles: particles, Workers: 1, Threshold: 1, Paths: true, PathBytes: 1 << 30})
	defer s.Close()
	outcome := testutil.Must(s.Run(context.Background(), vec.NewKey(1), nil))
	path := make([]float64, p.Model.Words())
	s.DrawPath(path)
	return append(path, outcome.LogZ)
}

// A Gaussian model is exact with one particle, and stays so when it is refitted to other data.
func Example() {
	reading := dist.Normal{Mu: 0, Sigma: 1}
	walk := testmodels.NewWalk(1, func(_ int, x float64) float64 { return reading.LogProb(x) })
	ctx := context.Background()
	l := testutil.Must(lookahead.Analyse(ctx, testmodels.Compile(walk), room))
	for _, reading.Mu = range []float64{0, 3} {
		err := l.Refit(ctx)
		exact := dist.Normal{Sigma: math.Sqrt2}.LogProb(reading.Mu)
		fmt.Printf("%.6f %.6f %v\n", pathAndLogZ(l.Program(), 1)[1], exact, err)
	}
	// Output:
	// -1.265512 -1.265512 <nil>
	// -3.515512 -3.515512 <nil>
}

// counts returns a walk that is the log rate of some Poisson counts.
func counts(y []float64) *testmodels.Walk {
	return testmodels.NewWalk(len(y), func(t int, x float64) float64 { return y[t]*x - math.Exp(x) })
}

// ring returns angles in a ring, each with a field.
func ring(n int, coupling float64) *testmodels.Rotors {
	m := new(testmodels.Rotors)
	m.Spin.SetLen(n)
	m.Field.Each(n)
	for i := range n {
		m.Bond.Add(i, (i+1)%n)
		m.Bonds = append(m.Bonds, dist.VonMises{Mu: dist.Angle{Cos: 1}, Kappa: coupling})
		m.Fields = append(m.Fields, dist.VonMises{Mu: dist.AngleOf(float64(i)), Kappa: 0.1})
	}
	return m
}

// An estimate at some parameters must not depend on where a sampler has been before.
func TestARefitForgetsEarlierData(t *testing.T) {
	walk, angles := counts([]float64{3, 0, 7, 2}), ring(6, 1)
	for name, c := range map[string]struct {
		plain  *program.Program
		change func()
	}{
		"laplace":  {testmodels.Compile(walk), func() { walk.Sigmas[1] = 0.05 }},
		"gaussian": {testmodels.Compile(angles), func() { angles.Bonds[2].Kappa = 4 }},
	} {
		l := fitted(c.plain, false)
		twisted, before := l.Program(), pathAndLogZ(l.Program(), 20)
		c.change()
		testutil.Check(t, name, l.Refit(t.Context()))
		got, want := pathAndLogZ(twisted, 20), pathAndLogZ(fitted(c.plain, false).Program(), 20)
		if !slices.Equal(got, want) || slices.Equal(got, before) || twisted.Lookahead != name {
			t.Errorf("%s: a refit gives %v, and a first fit %v", name, got, want)
		}
	}
}

func TestARefitKeepsZAfterJudging(t *testing.T) {
	m := ring(3, 3)
	l := fitted(testmodels.Compile(m), false)
	testutil.Check(t, "judge", l.Judge(t.Context(), vec.NewKey(1)))
	m.Bonds[0].Kappa, m.Bonds[1].Kappa = 0, 0.5
	testutil.Check(t, "refit", l.Refit(t.Context()))
	logZ, _ := testutil.Integrate(slices.Repeat([]testutil.Rule{testutil.Circle(24)}, 3), func(x []float64) float64 {
		angles := []dist.Angle{dist.AngleOf(x[0]), dist.AngleOf(x[1]), dist.AngleOf(x[2])}
		return m.LogDensity(&testmodels.RotorsValues{Spin: angles})
	})
	config := driver.Config{Particles: 4, Workers: 1, Threshold: 1}
	logs := testmodels.LogZs(smc.Driver{Program: l.Program()}, config, vec.NewKey(2), 5000)
	testutil.Check(t, "Z", testutil.Unbiased(logs, logZ))
}

func TestARefitRefusesAnotherStructure(t *testing.T) {
	for name, change := range map[string]func(*testmodels.Rotors){
		"a bond is twisted":        func(m *testmodels.Rotors) { m.Bonds[1].Mu = dist.AngleOf(1) },
		"a bond is no longer zero": func(m *testmodels.Rotors) { m.Bonds[0].Kappa = 1 },
	} {
		m := ring(4, 1)
		m.Bonds[0].Kappa = 0
		l := fitted(testmodels.Compile(m), false)
		change(m)
		if err := l.Refit(t.Context()); !errors.Is(err, lookahead.ErrUnsuited) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestARefusalSaysWhy(t *testing.T) {
	walk := func(likelihood func(x float64) float64) *program.Program {
		return testmodels.Compile(testmodels.NewWalk(3, func(_ int, x float64) float64 { return likelihood(x) }))
	}
	twoPeaks := func(x float64) float64 { return math.Log(math.Exp(-x*x) + math.Exp(-(x-4)*(x-4))) }
	for _, c := range []struct {
		plain *program.Program
		bytes float64
		want  error
	}{
		{testmodels.Compile(counts([]float64{30, 0, 70})), room.Bytes, nil},
		{testmodels.Compile(counts([]float64{30, 0, 70})), 100, lookahead.ErrNoRoom},
		{testmodels.Compile(testmodels.NewClusters(1)), room.Bytes, lookahead.ErrGuided},
		{testmodels.Compile(testmodels.NewMixed()), room.Bytes, lookahead.ErrUnsuited},
		{walk(twoPeaks), room.Bytes, lookahead.ErrUnsuited},
		{walk(math.Log), room.Bytes, lookahead.ErrNoFit},
		{walk(func(float64) float64 { return 0 }), room.Bytes, lookahead.ErrNoGain},
	} {
		_, err := lookahead.Build(t.Context(), c.plain, vec.NewKey(1), lookahead.Room{Bytes: c.bytes})
		if !errors.Is(err, c.want) {
			t.Errorf("got %v, want %v", err, c.want)
		}
	}
}

func TestHasOnePeak(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		f    []float64
		want bool
	}{
		{[]float64{-9, -1, 0, -1, -9}, true},
		{[]float64{1, 2, 3, 3, 3}, true},
		{[]float64{-inf, -1, 0, -1, math.NaN()}, true},
		{[]float64{-9, 0, -1, 0, -9}, false},
		{[]float64{-9, -inf, 0, -1, -9}, false},
	} {
		if got := lookahead.HasOnePeak(c.f, []float64{-100, -1, 0, 1, 100}); got != c.want {
			t.Errorf("%v: got %v", c.f, got)
		}
	}
}
