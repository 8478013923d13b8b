package kernel

import (
	"fmt"
	"reflect"
	"unsafe"
)

// A State describes a field of variables.
type State struct {
	Name   string
	Len    int
	Domain int  // how many values a finite state has, or 0
	Words  int  // how many 64-bit words hold a value
	Real   bool // a value is a float64, under that name or another
	Format func(c Column, particle int) string

	Values []float64 // of a finite state: the word of each
	Sizes  []int     // if not nil, how many of them each variable has
	Listed bool      // they are not the integers from 0
	Err    error     // why the domain cannot be used
}

// StateOf describes n variables of the pointer-free type T.
func StateOf[T any](name string, n, domain int) State {
	format := func(c Column, i int) string { return fmt.Sprint(Values[T](c).At(i)) }
	isReal := reflect.TypeFor[T]().Kind() == reflect.Float64 // which no type switch can ask of a named type
	return State{Name: name, Len: n, Domain: domain, Words: words[T](), Real: isReal, Format: format}
}

func words[T any]() int {
	var v T
	return int(unsafe.Sizeof(v)+7) / 8
}

// A Column holds one variable of many particles. Each word of its type is
// stored apart, so that the fields of a struct of float64 are vectors: word w
// of particle i is Data[w*Stride+i].
type Column struct {
	Data   []float64
	Stride int
}

// Values is a Column that holds the type T.
type Values[T any] Column

// padded is a T that can be copied in whole words.
type padded[T any] struct {
	_     [0]float64
	value T
	_     [7]byte
}

// At returns the value of particle i.
func (c Values[T]) At(i int) (v T) {
	if unsafe.Sizeof(v) <= 8 {
		return *(*T)(unsafe.Pointer(&c.Data[i]))
	}
	var p padded[T]
	for w := range (unsafe.Sizeof(v) + 7) / 8 {
		*(*float64)(unsafe.Add(unsafe.Pointer(&p), 8*w)) = c.Data[i]
		i += c.Stride
	}
	return p.value
}

// Set sets the value of particle i.
func (c Values[T]) Set(i int, v T) {
	if unsafe.Sizeof(v) == 8 {
		*(*T)(unsafe.Pointer(&c.Data[i])) = v
		return
	}
	p := padded[T]{value: v}
	for w := range (unsafe.Sizeof(v) + 7) / 8 {
		c.Data[i] = *(*float64)(unsafe.Add(unsafe.Pointer(&p), 8*w))
		i += c.Stride
	}
}

// A View gives the samplers access to the fields of a model's values.
type View struct {
	States  []Slice
	Sums    []*float64
	Tallies []*[]float64
}

// A Slice converts the values of one state from and to consecutive words.
type Slice interface {
	Len() int
	Decode(words []float64) // also sets the length
	Encode(words []float64)
}

// SliceOf returns the Slice of *values.
func SliceOf[T any](values *[]T) Slice { return slice[T]{values} }

type slice[T any] struct{ values *[]T }

func (s slice[T]) Len() int { return len(*s.values) }

func (s slice[T]) Decode(data []float64) {
	size := words[T]()
	if n := len(data) / size; s.Len() != n {
		*s.values = make([]T, n)
	}
	for i := range *s.values {
		(*s.values)[i] = Values[T]{data, 1}.At(i * size)
	}
}

func (s slice[T]) Encode(data []float64) {
	size := words[T]()
	for i, v := range *s.values {
		Values[T]{data, 1}.Set(i*size, v)
	}
}

// Pick returns the values at the given indices, in a new slice.
func Pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = values[i]
	}
	return picked
}
