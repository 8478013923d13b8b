package text

import (
	"fmt"
	"testing"
)

// readNumbers reads cells as lines 1, 2, ... of a table with the given separator.
func readNumbers(sep separator, cells ...string) ([]float64, error) {
	table := Table{lines: &Lines{name: "f"}, sep: sep}
	numbers := table.Numbers()
	for i, cell := range cells {
		if err := numbers.Add(i+1, "x", cell); err != nil {
			return nil, err
		}
	}
	return numbers.Values()
}

func TestNumbers(t *testing.T) {
	for _, test := range []struct {
		sep   separator
		cells []string
		want  string
	}{
		{comma, []string{"1", "+2.", "-.5", "1E3", "2.5e-1", "007"}, "[1 2 -0.5 1000 0.25 7]"},
		{comma, []string{"\u22121", "\u00a02\u00a0", "1e\u22122"}, "[-1 2 0.01]"},
		{semicolon, []string{"1,5", "-0,250", "1,234e1"}, "[1.5 -0.25 12.34]"},
		{semicolon, []string{"1\u00a0234,5", "1'234", "1.234,5"}, "[1234.5 1234 1234.5]"},
		{semicolon, []string{"1,234", "1.234", "0,5"}, "[1.234 1234 0.5]"},
		{semicolon, []string{"1,234", "1.234", "0.5"}, "[1234 1.234 0.5]"},
		{tab, []string{"1.234", "0.123"}, "[1.234 0.123]"},
		{tab, []string{"1,234", "1234,567"}, "[1.234 1234.567]"},
		{tab, []string{"1,234", "1,000,000"}, "[1234 1e+06]"},
		{comma, []string{"1.234"}, "[1.234]"},
		{spaces, []string{"1.234"}, "[1.234]"},
		{spaces, []string{"1.234", "2,5"}, "[1234 2.5]"},
		{comma, []string{"1", "1,234"},
			`f:2: "1,234" is ambiguous, and no other number shows the decimal mark; ` +
				`write 1234 for thousands or 1,2340 for a decimal`},
		{semicolon, []string{"-1.234"},
			`f:1: "-1.234" is ambiguous, and no other number shows the decimal mark; ` +
				`write -1234 for thousands or -1.2340 for a decimal`},
		{tab, []string{"1.234"},
			`f:1: "1.234" is ambiguous, and no other number shows the decimal mark; ` +
				`write 1234 for thousands or 1.2340 for a decimal`},
		{tab, []string{"1.5", "2,5"},
			`f:2: x "2,5" and "1.5" on line 1 use different decimal marks; use a point throughout, or a comma throughout`},
		{comma, []string{"-Inf"}, `f:1: x "-Inf" is not finite; give a finite number`},
		{comma, []string{"1.5e999"}, `f:1: x "1.5e999" is not finite; give a finite number`},
	} {
		values, err := readNumbers(test.sep, test.cells...)
		got := fmt.Sprint(values)
		if err != nil {
			got = err.Error()
		}
		if got != test.want {
			t.Errorf("%q between %s:\ngot  %s\nwant %s", test.cells, test.sep, got, test.want)
		}
	}
}

func TestNotNumbers(t *testing.T) {
	for _, cell := range []string{
		"", "-", ".", "e5", "1e", "--1", "1-", "(1)", "5%", "0x10", "1_000", "1 2", "1,23,4", "1.2.3", "12.01.2019", "NA",
	} {
		_, err := readNumbers(comma, cell)
		want := fmt.Sprintf("f:1: x %q is not a number; write it like -1234.5", cell)
		if fmt.Sprint(err) != want || IsNumber(cell) {
			t.Errorf("%q: got %v, and IsNumber is %t", cell, err, IsNumber(cell))
		}
	}
}

// A space before a numeral takes it off the short way through parseNumeral.
func TestPlainNumeralsReadLikeOthers(t *testing.T) {
	numerals := []string{""}
	for i := 0; len(numerals[i]) < 5; i++ {
		for _, c := range "09.eE+-" {
			numerals = append(numerals, numerals[i]+string(c))
		}
	}
	for _, s := range numerals {
		got, gotOK := parseNumeral(s, '.')
		if want, wantOK := parseNumeral(" "+s, '.'); got != want || gotOK != wantOK {
			t.Errorf("%q: got %v, %v; want %v, %v", s, got, gotOK, want, wantOK)
		}
	}
}
