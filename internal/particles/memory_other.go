//go:build !linux

package particles

func allocate[T float64 | int32](n int) (buffer []T, free func()) { return make([]T, n), func() {} }
