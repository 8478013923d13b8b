package kernel

import "github.com/smcgraph/smcgraph/internal/vec"

// A Total is a running sum for each particle of a block. While it is the same
// for all of them it is held as one number, and costs no vector work.
type Total struct {
	shared float64
	values []float64
	varies bool // whether values is part of the sum
}

// Reset sets the total to zero, with buffer as its storage.
func (t *Total) Reset(buffer []float64) { *t = Total{values: buffer} }

// Resume sets the total to the contents of buffer, which it goes on to update.
func (t *Total) Resume(buffer []float64) { *t = Total{values: buffer, varies: true} }

// Add adds c.
func (t *Total) Add(c float64) { t.shared += c }

// AddScaled adds a·x.
func (t *Total) AddScaled(a float64, x []float64) {
	if t.varies {
		vec.AddScaled(t.values, a, x, t.values)
		return
	}
	vec.Affine(t.values, a, x, t.shared)
	t.shared = 0
	t.varies = true
}

// AddProduct adds a·x·y.
func (t *Total) AddProduct(a float64, x, y []float64) {
	if t.varies {
		vec.AddProduct(t.values, a, x, y, t.values)
		return
	}
	vec.Product(t.values, a, x, y)
	t.varies = true
}

// Shared returns the total, if it is known to be the same for all particles.
func (t *Total) Shared() (total float64, ok bool) { return t.shared, !t.varies }

// Values brings the storage up to date and returns it. The caller may add to it.
func (t *Total) Values() []float64 {
	if !t.varies {
		vec.Fill(t.values, t.shared)
	} else if t.shared != 0 {
		vec.Affine(t.values, 1, t.values, t.shared)
	}
	t.shared = 0
	t.varies = true
	return t.values
}
