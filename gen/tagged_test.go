//go:build go1.21

package gen_test

// tagged stands for a constant that another build defines differently.
const tagged = 2

// precision stands for such a type.
type precision = float64
