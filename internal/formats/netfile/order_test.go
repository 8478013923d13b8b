package netfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestDialectsAndTheirDoubts(t *testing.T) {
	const (
		// The child's first state has the probabilities .1 to .6, with the second parent changing fastest.
		table = "[0.1 0.9 0.2 0.8 0.3 0.7 0.4 0.6 0.5 0.5 0.6 0.4]}] []"
		roots = "2 .5 .5\n3 .2 .3 .5\n"
		plain = "BAYES\n3\n2 3 2\n3\n1 0\n1 1\n3 0 1 2\n" + roots
		pgmpy = plain + "12 .1 .4 .2 .5 .3 .6 .9 .6 .8 .5 .7 .4"
		agrum = "BAYES\n3\n2 3 2\n3\n1 0   # a\n1 1   # b\n3 0 1 2   # c\n" + roots +
			"12 .1 .9 .4 .6 .2 .8 .5 .5 .3 .7 .6 .4"
		age   = "variable age { type discrete [ 2 ] { (0, 40], (40, 90] }; }\n"
		prior = "probability ( age ) { table 0.25, 0.75; }\n"
		sick  = "variable sick { type discrete [ 2 ] { no, yes };\nproperty \"observed yes\" ; }\n" +
			"probability ( sick | age ) { ((40, 90]) 0.6, 0.4; ((0, 40]) 0.9, 0.1; }\n"
		inGBK = "variable \xcc\xec { type discrete [ 1 ] { a }; }\nprobability ( \xcc\xec ) { table 1; }\n"
	)
	for _, test := range []struct {
		file     string
		settings Settings
		want     string
	}{
		{pgmpy, Settings{}, "give --table-order first-fastest"},
		{pgmpy, Settings{TableOrder: firstFastest}, table},
		{pgmpy, Settings{TableOrder: lastFastest}, "0.7 0.4]}] []"},
		{agrum, Settings{}, "give --table-order first-parent-fastest"},
		{agrum, Settings{TableOrder: firstParentFastest}, table},
		{"c made by hand\n" + plain + "c\n12 .1 .9 .2 .8 .3 .7 .4 .6 .5 .5 .6 .4", Settings{}, table},
		{"BAYES 2 2 2 2 1 0 2 1 0 2 .25 .75 4 .9 .6 .1 .4", Settings{}, "}] []"}, // the child is listed first
		{age + prior + sick, Settings{}, `give --observe with "sick=yes"`},
		{age + "It's \"from\" a book; see p. 3\n" + prior + sick, Settings{OwnEvidence: true}, "[0.9 0.1 0.6 0.4]}] []"},
		{age + prior + "default 0.5, 0.5;\n", Settings{}, "does not start a block"},
		{age + prior, Settings{TableOrder: lastFastest}, "does not apply to a BIF file"},
		{inGBK, Settings{}, "it was read as Windows-1252"},
		{inGBK, Settings{Encoding: "gbk"}, "[{天 1 [a]}] [{[0] [1]}] []"},
		{inGBK, Settings{Encoding: "utf-8"}, "f:1: the text is not in the encoding that was named"},
		{inGBK, Settings{Encoding: "morse"}, `the encoding "morse" is unknown`},
	} {
		n, err := Read("f", strings.NewReader(test.file), test.settings)
		if got := fmt.Sprint(n, err); !strings.Contains(got, test.want) {
			t.Errorf("%q:\ngot  %s\nwant %s", test.file, got, test.want)
		}
	}
}
