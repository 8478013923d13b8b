package engine

import "math"

const log2Pi = 1.8378770664093454836

func finiteNumber(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
