// Package slow marks the examples' slow tests.
package slow

import "testing"

// Skip skips a test under -short.
func Skip(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}
