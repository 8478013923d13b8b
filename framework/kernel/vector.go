package kernel

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// Fill returns c for every particle.
func (b *Block) Fill(c float64) []float64 {
	t := b.Temp()
	vec.Fill(t, c)
	return t
}

// Affine returns a·x + c.
func (b *Block) Affine(a float64, x []float64, c float64) []float64 {
	t := b.Temp()
	vec.Affine(t, a, x, c)
	return t
}

// AddScaled returns a·x + y.
func (b *Block) AddScaled(a float64, x, y []float64) []float64 {
	t := b.Temp()
	vec.AddScaled(t, a, x, y)
	return t
}

// Product returns a·x·y.
func (b *Block) Product(a float64, x, y []float64) []float64 {
	t := b.Temp()
	vec.Product(t, a, x, y)
	return t
}

// AddProduct returns a·x·y + z.
func (b *Block) AddProduct(a float64, x, y, z []float64) []float64 {
	t := b.Temp()
	vec.AddProduct(t, a, x, y, z)
	return t
}

// Div returns x/y.
func (b *Block) Div(x, y []float64) []float64 {
	t := b.Temp()
	vec.Div(t, x, y)
	return t
}

// Sqrt returns √x.
func (b *Block) Sqrt(x []float64) []float64 {
	t := b.Temp()
	vec.Sqrt(t, x)
	return t
}

// Exp returns e^x.
func (b *Block) Exp(x []float64) []float64 {
	t := b.Temp()
	vec.Exp(t, x, 0)
	return t
}

// Log returns the natural logarithm of x.
func (b *Block) Log(x []float64) []float64 {
	t := b.DistLog(x)
	if b.Literal {
		for i := range t {
			t[i] = math.Log(x[i])
		}
	}
	return t
}

// DistLog is Log as package dist takes it, which Literal does not change.
func (b *Block) DistLog(x []float64) []float64 {
	t := b.Temp()
	vec.Log(t, x)
	return t
}

// ScalarLog is math.Log, and is also right for subnormal numbers.
func (b *Block) ScalarLog(x float64) float64 {
	if b.Literal {
		return math.Log(x)
	}
	return vec.ScalarLog(x)
}

// Sin returns the sine of x.
func (b *Block) Sin(x []float64) []float64 {
	t := b.Temp()
	vec.SinCos(t, b.Temp(), x)
	return t
}

// Cos returns the cosine of x.
func (b *Block) Cos(x []float64) []float64 {
	t := b.Temp()
	vec.SinCos(b.Temp(), t, x)
	return t
}
