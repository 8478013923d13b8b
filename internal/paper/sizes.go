package paper

// A Scale is a choice of sizes.
type Scale int

// The scales.
const (
	Default Scale = iota // about two minutes on two cores with AVX2
	Full                 // the paper's sizes, where it gives them
	Quick                // seconds, and too small to show much
)

func (s Scale) String() string { return [...]string{"default", "full", "quick"}[s] }

type sizes struct {
	orderSide, orderRuns int
	orderParticles       []int
	orderTemperatures    int

	rivalSide, rivalParticles int

	smallSamples []int
	ldaRuns      int
	synthetic    []shape
	documents    int // real ones
	lrsSweeps    [2]int

	fieldSweeps int // of blocked PGAS, in all chains together
}

// The paper has ten runs in each box of the XY model, and on real documents.
const rivalRuns, realRuns = 10, 10

// appendix has the made-up models of the paper's appendix.
var appendix = []shape{{100, 20}, {100, 50}, {100, 100}, {200, 10}}

var scales = [...]sizes{
	Default: {
		orderSide: 16, orderRuns: 40, orderParticles: []int{100, 1000, 10000}, orderTemperatures: 1000,
		rivalSide: 64, rivalParticles: 6000,
		smallSamples: []int{10, 30, 100, 300, 1000}, ldaRuns: 100,
		synthetic: appendix, documents: 10, lrsSweeps: [2]int{10, 20},
		fieldSweeps: 60000,
	},
	Full: {
		orderSide: 16, orderRuns: 100, orderParticles: []int{100, 1000, 10000, 100000}, orderTemperatures: 1000,
		rivalSide: 64, rivalParticles: 100000,
		smallSamples: []int{10, 30, 100, 300, 1000}, ldaRuns: 1000,
		synthetic: appendix, documents: 10, lrsSweeps: [2]int{10, 20},
		fieldSweeps: 400000,
	},
	Quick: {
		orderSide: 4, orderRuns: 20, orderParticles: []int{20, 400}, orderTemperatures: 20,
		rivalSide: 4, rivalParticles: 2000,
		smallSamples: []int{10, 100}, ldaRuns: 20,
		synthetic: []shape{{20, 8}, {8, 24}}, documents: 2, lrsSweeps: [2]int{2, 4},
		fieldSweeps: 800,
	},
}
