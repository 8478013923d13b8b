package vec

import "math"

// rejected marks a failed trial. Accepted results lie in [-1, 1].
const rejected = 2

// vonMisesLevels bounds how often rejected lanes are packed again.
const vonMisesLevels = 3

// VonMisesScratch returns the scratch length that VonMises needs for n draws.
func VonMisesScratch(n int) int { return (4 + 2*vonMisesLevels) * Whole(n+8) }

// VonMises replaces each vector h = (x, y) by a unit vector s drawn with
// density proportional to exp(h·s). That is the von Mises distribution with
// concentration |h|, which must be under 1e150; otherwise s is arbitrary.
//
// The draw is long and needs little memory, so meanwhile it fetches into the
// cache len(x) elements from each of the places that will be needed soon.
func (s *Stream) VonMises(x, y, scratch []float64, soon ...*float64) {
	n := len(x)
	kappa, scratch := carve(scratch, n)
	haversine, scratch := carve(scratch, n)
	SquaredNorm(kappa, x, y)
	Sqrt(kappa, kappa)
	s.haversines(haversine, kappa, scratch, vonMisesLevels, soon)
	active.vonMisesTurn(x, y[:n], kappa, haversine)
}

// carve cuts n elements off scratch, with room after them for a register.
func carve(scratch []float64, n int) (cut, rest []float64) {
	size := Whole(n + 8)
	return scratch[:n:size], scratch[size:]
}

// haversines draws deviations from the mean direction by rejection. The lanes
// that fail are packed together, so that their next trials fill the registers.
func (s *Stream) haversines(dst, kappa, scratch []float64, levels int, soon []*float64) {
	n := len(dst)
	whole := (n + 7) &^ 7
	active.uniform(scratch[:2*whole], &s.state)
	active.vonMisesTrial(dst, kappa, scratch[:n], scratch[whole:whole+n], soon)
	if levels == 0 {
		return
	}
	again, scratch := carve(scratch, n)
	redrawn, scratch := carve(scratch, n)
	for {
		failed := active.pack(again, kappa, dst)
		if failed == 0 {
			return
		}
		s.haversines(redrawn[:failed], again[:failed], scratch, levels-1, nil)
		active.unpack(dst, redrawn)
		if levels > 1 { // the level below has left none rejected
			return
		}
	}
}

// ScalarVonMises is VonMises for one draw about the direction (1, 0).
func (s *Stream) ScalarVonMises(kappa float64) (cos, sin float64) {
	for {
		if h := trial(kappa, s.Float64(), s.Float64()); h != rejected {
			return deviation(h)
		}
	}
}

// trial proposes a deviation θ from the wrapped Cauchy distribution, as Best
// and Fisher (1979) do, and returns its haversine h = sin²(θ/2) with the sign
// of θ, or rejected. Working with h keeps full precision at any κ.
//
// The target is proportional to exp(−2κh). With tan(θ/2) = √(b/(b+4κ))·tan φ
// for uniform φ, the proposal is proportional to 1/c, where c = 2κh + b/2. So
// the ratio is c·exp(1−c), which is at most 1. That holds for any b > 0, and
// the b below is near the best. A NaN is accepted, so that sampling ends.
func trial(kappa, u, v float64) float64 {
	sin, cos := math.Sincos(math.Pi * (u - 0.5))
	b := max(1.1, 2-1.25*kappa)
	h := b * sin * sin / ((b+4*kappa)*cos*cos + b*sin*sin)
	if c := 2*kappa*h + b/2; c*(2-c) < v && c*math.Exp(1-c) < v {
		return rejected
	}
	return math.Copysign(h, sin)
}

func deviation(haversine float64) (cos, sin float64) {
	twice := 2 * math.Abs(haversine)
	return 1 - twice, math.Copysign(math.Sqrt(twice*(2-twice)), haversine)
}

// vonMisesTrialGo makes a trial of each κ. The assembly spoils u.
func vonMisesTrialGo(dst, kappa, u, v []float64, _ []*float64) {
	for i := range dst {
		dst[i] = trial(kappa[i], u[i], v[i])
	}
}

// vonMisesTurnGo turns each direction (x, y)/κ by its deviation.
func vonMisesTurnGo(x, y, kappa, haversine []float64) {
	for i, k := range kappa {
		cos, sin := deviation(haversine[i])
		dx, dy := x[i]/k, y[i]/k
		if k < 1e-150 { // the squares in κ underflow, and the direction is irrelevant
			dx, dy = 1, 0
		}
		x[i], y[i] = dx*cos-dy*sin, dx*sin+dy*cos
	}
}

// packGo copies src at the rejected trials to packed, and returns their
// number. The assembly may write one register past that.
func packGo(packed, src, trials []float64) int {
	n := 0
	for i, t := range trials {
		if t == rejected {
			packed[n] = src[i]
			n++
		}
	}
	return n
}

// unpackGo replaces the rejected trials by the elements of packed.
func unpackGo(trials, packed []float64) int {
	n := 0
	for i, t := range trials {
		if t == rejected {
			trials[i] = packed[n]
			n++
		}
	}
	return n
}
