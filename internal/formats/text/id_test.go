package text

import (
	"fmt"
	"testing"
)

func ExampleID() {
	fmt.Println(ID("Sa\u0303o\u00a0Paulo") == "S\u00e3o Paulo")
	// Output: true
}

func TestWhole(t *testing.T) {
	for cell, want := range map[string]int{"0": 0, "007": 7, "7.0": 7, "7.00": 7, "1e+05": 100000, "1.2e+07": 12000000} {
		if got, ok := Whole(cell); !ok || got != want {
			t.Errorf("Whole(%q) = %d, %t; want %d", cell, got, ok, want)
		}
	}
	for _, cell := range []string{
		"", ".", ".0", "-1", "+1", "1.5", "7.000", "1E3", "1.25e+01", "1e+99", "99999999999999999999",
	} {
		if got, ok := Whole(cell); ok {
			t.Errorf("Whole(%q) = %d; want no number", cell, got)
		}
	}
}
