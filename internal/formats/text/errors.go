package text

import (
	"fmt"
	"strconv"
)

// Errorf returns an error that reads "name:line: cause", or "name: cause" when line is 0.
func Errorf(name string, line int, format string, args ...any) error {
	cause := fmt.Errorf(format, args...)
	if line == 0 {
		return fmt.Errorf("%s: %w", name, cause)
	}
	return fmt.Errorf("%s:%d: %w", name, line, cause)
}

// Quote puts a value from a file in quotes for an error message, and shortens a long one.
func Quote(value string) string {
	const maxRunes = 40
	runes := 0
	for i := range value {
		if runes == maxRunes {
			return strconv.Quote(value[:i] + "...")
		}
		runes++
	}
	return strconv.Quote(value)
}

// sizeName writes a number of bytes in the largest unit that divides it.
func sizeName(n int64) string {
	units := []string{"bytes", "KiB", "MiB", "GiB"}
	for len(units) > 1 && n%1024 == 0 {
		n /= 1024
		units = units[1:]
	}
	return fmt.Sprintf("%d %s", n, units[0])
}
