//go:build !linux

package particles

import "math"

// MachineBytes returns +Inf, since the machine's memory is unknown.
func MachineBytes() float64 { return math.Inf(1) }

func allocate[T float64 | int32](n int) (buffer []T, free func()) { return make([]T, n), func() {} }
