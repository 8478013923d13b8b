package trellis

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Drawer makes draws of equal weight from a sampler's last run, whose Z must be
// positive. It goes back through the history for the sampled variables, and then
// forward through the exact conditionals of the others.
type Drawer struct {
	*Sampler

	// Values has a batch of draws for each variable of the tree.
	Values [][]int32

	index            []int32
	uniform, top     []float64
	planes, gathered []float64
}

// batch returns how many draws are made at once.
func (p *Program) batch() int {
	return max(1, min(256, (1<<20)/max(len(p.Layout.Sizes), p.largestDomain())))
}

func (p *Program) largestDomain() int { return slices.Max(append([]int{1}, p.Layout.Sizes...)) }

func (p *Program) drawBytes() float64 {
	return float64(p.batch()*(4*len(p.Layout.Sizes)+8*p.largestDomain()+32) + 24*len(p.Layout.Sizes))
}

// NewDrawer needs a sampler that was configured for draws.
func (s *Sampler) NewDrawer() *Drawer {
	n := s.program.batch()
	return &Drawer{
		Sampler:  s,
		Values:   slices.Collect(slices.Chunk(make([]int32, n*len(s.program.Layout.Sizes)), n)),
		index:    make([]int32, n),
		uniform:  make([]float64, n),
		top:      make([]float64, n),
		planes:   make([]float64, n*s.program.largestDomain()),
		gathered: make([]float64, n),
	}
}

// Draw makes a new batch, and returns its size. If sums is not nil, each draw adds
// an estimate of each variable's distribution to it.
func (d *Drawer) Draw(sums [][]float64) int {
	at := d.index
	clear(at) // the last step leaves one particle, with no frontier
	for k, step := range slices.Backward(d.program.steps) {
		d.stream.Uniform(d.uniform)
		for i, u := range d.uniform {
			e := d.history.layers[k].back(at[i], u)
			at[i] = e.parent
			d.Values[step.variable][i] = e.value
			if sums != nil {
				sums[step.variable][e.value]++
			}
		}
	}
	for v, sampled := range d.program.Layout.Sampled {
		if !sampled {
			d.drawExactly(int32(v), sums)
		}
	}
	return len(at)
}

// weigh sets a plane for each value of v to its probability in each draw.
func (d *Drawer) weigh(v int32) (planes [][]float64) {
	n := len(d.index)
	room := d.planes[:n*d.program.Layout.Sizes[v]]
	clear(room)
	planes = slices.Collect(slices.Chunk(room, n))
	inputs, _ := d.program.Bucket(v)
	for _, t := range inputs {
		clear(d.index)
		for _, u := range t.Scope[:len(t.Scope)-1] {
			stride := int32(d.program.Layout.Sizes.Stride(t.Scope, u))
			for i, value := range d.Values[u] {
				d.index[i] += stride * value
			}
		}
		for value, plane := range planes {
			vec.Gather(d.gathered, t.Log[value:], d.index)
			vec.AddScaled(plane, 1, d.gathered, plane)
		}
	}
	vec.Fill(d.top, -math.MaxFloat64)
	for _, plane := range planes {
		vec.Larger(d.top, d.top, plane)
	}
	total := d.gathered
	clear(total)
	for _, plane := range planes {
		vec.AddScaled(plane, -1, d.top, plane)
		vec.Exp(plane, plane, 0)
		vec.AddScaled(total, 1, plane, total)
	}
	for _, plane := range planes {
		vec.Div(plane, plane, total)
	}
	return planes
}

// drawExactly draws v from its conditional distribution, in each draw of the batch.
func (d *Drawer) drawExactly(v int32, sums [][]float64) {
	values := d.Values[v]
	left := d.uniform
	d.stream.Uniform(left)
	for value, plane := range d.weigh(v) {
		for i, chance := range plane {
			if left[i] > 0 && chance > 0 { // if rounding leaves some over, the last possible value has it
				values[i] = int32(value)
			}
			left[i] -= chance
		}
		if sums != nil {
			sum, _ := vec.Sums(plane)
			sums[v][value] += sum
		}
	}
}
