package kernel

import (
	"errors"
	"fmt"
	"slices"
)

// MaxDomain bounds the number of values of a finite state.
const MaxDomain = 1 << 16

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// IntegersOf describes n variables that take the listed values, or if there are
// none, those from 0 up to domain, or up to their sizes if there are those.
func IntegersOf[T integer](name string, n, domain int, listed []T, sizes []int) State {
	s := StateOf[T](name, n, domain)
	s.Sizes = sizes
	s.Err = checkSizes(sizes, n)
	if listed != nil || domain < 1 || domain > MaxDomain {
		return list(s, listed)
	}
	s.Values = make([]float64, domain)
	for k := range domain {
		if int(T(k)) != k {
			s.Err = fmt.Errorf("has a domain of %d values, but its type cannot hold %d", domain, k)
			break
		}
		Values[T]{s.Values, 1}.Set(k, T(k))
	}
	return s
}

// checkSizes checks the sizes of the domains of n variables, if there are any.
func checkSizes(sizes []int, n int) error {
	if sizes != nil && len(sizes) != n {
		return fmt.Errorf("has %d variables, but SetDomains was given %d", n, len(sizes))
	}
	if i := slices.IndexFunc(sizes, func(size int) bool { return size < 1 }); i >= 0 {
		return fmt.Errorf("has a domain of %d values for its variable %d: each needs at least 1", sizes[i], i)
	}
	return nil
}

// BoolsOf describes n variables that take the listed values, or if there are none, both.
func BoolsOf[T ~bool](name string, n, domain int, listed []T, sizes []int) State {
	if listed != nil {
		return list(StateOf[T](name, n, domain), listed)
	}
	s := list(StateOf[T](name, n, 2), []T{false, true})
	if domain != 0 && domain != 2 || sizes != nil {
		s.Err = errors.New("is of bool, and needs no SetDomain")
	}
	return s
}

// list returns the state with the given values as its domain, unless they are none or too many.
func list[T comparable](s State, values []T) State {
	if len(values) == 0 || len(values) > MaxDomain {
		return s
	}
	s.Values = make([]float64, len(values))
	s.Listed = true
	seen := map[T]bool{}
	for k, v := range values {
		if seen[v] {
			s.Err = fmt.Errorf("has %v twice among its values", v)
		}
		seen[v] = true
		Values[T]{s.Values, 1}.Set(k, v)
	}
	return s
}
