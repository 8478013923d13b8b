package testutil

import (
	"flag"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

// Property checks a property on the same cases every time, unless the
// -rapid.seed flag asks for others. There are 100, or 10 under -short.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	setFlags()
	rapid.Check(t, property)
}

// setFlags changes rapid's defaults, once for all the tests that may run in parallel.
var setFlags = sync.OnceFunc(func() {
	setDefault("rapid.seed", "1")
	setDefault("rapid.nofailfile", "true")
	if testing.Short() {
		setDefault("rapid.checks", "50") // of which rapid then draws a fifth
	}
})

func setDefault(name, value string) {
	f := flag.Lookup(name)
	if f.Value.String() != f.DefValue {
		return
	}
	if err := f.Value.Set(value); err != nil {
		panic(err)
	}
}
