package testutil

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Property checks a property on the same cases every time, unless the
// -rapid.seed flag asks for others.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			Check(t, name, f.Value.Set(value))
		}
	}
	rapid.Check(t, property)
}
