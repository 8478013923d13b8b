package netfile

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

const (
	declarations = `network garden {
}
variable rain {
  type discrete [ 2 ] { no, yes };
}
variable wind {
  type discrete [ 3 ] { <5, 5/7.5, >=7.5 };
}
variable wet {
  type discrete [ 2 ] { no, yes };
}
`
	roots = `probability ( rain ) { table 0.8, 0.2; }
probability ( wind ) { table 0.3333, 0.3333, 0.3333; }
`
	// wetStart is line 14.
	wetStart = declarations + roots + "probability ( wet | rain, wind ) {\n"
	garden   = wetStart + `  (no, <5) 0.9, 0.1;
  (no, 5/7.5) 1, 0;
  (no, >=7.5) 1, 0;
  (yes, <5) 0.2, 0.8;
  (yes, 5/7.5) 0.3, 0.7;
  (yes, >=7.5) 0.4, 0.6;
}
`
	flatWet = "table .9 1 1 .2 .3 .4 .1 0 0 .8 .7 .6;"
)

var gardenNetwork = &Network{
	Variables: []Variable{
		{"rain", 2, []string{"no", "yes"}},
		{"wind", 3, []string{"<5", "5/7.5", ">=7.5"}},
		{"wet", 2, []string{"no", "yes"}},
	},
	Factors: []Factor{
		{[]int{0}, []float64{0.8, 0.2}},
		{[]int{1}, []float64{0.3333, 0.3333, 0.3333}},
		{[]int{0, 1, 2}, []float64{0.9, 0.1, 1, 0, 1, 0, 0.2, 0.8, 0.3, 0.7, 0.4, 0.6}},
	},
}

var gardens = []string{
	garden,
	zipped(garden),
	strings.ReplaceAll(garden, "\n", "\r\n"),
	strings.ReplaceAll(garden, "\n", ""),
	strings.ReplaceAll(garden, " ", "\n"),
	strings.ReplaceAll(garden, " ", "/* a; { \" \n*/"),
	strings.ReplaceAll(garden, ",", " "),
	strings.ReplaceAll(garden, " ", "\u00a0"),
	strings.NewReplacer(";\n}", "\n};", "variable", "VARIABLE").Replace(garden),
	wetStart + "(yes, >=7.5) .4 .6; (no, <5) .9 .1; default 1 0; (yes, <5) .2 .8; (yes, 5/7.5) .3 .7; }",
	wetStart + flatWet + "}",
	"probability (wet rain wind) {" + flatWet + "}" + roots + declarations,
	`// As JavaBayes writes it; { "
network "A garden" { //3 variables
  property "see http://host/a;b {c}" ;
  property author = O'Neill 6" tall,
     and others;
}
variable "rain" { type discrete[2] { "no" "yes" }; property position = (1, 2); }
variable "wind" { property x; type discrete[3] { "<5" "5/7.5" ">=7.5" }; }
variable "wet" { type discrete[2] { "no" "yes" }; }
probability ( "rain" ) { default 0.8 0.2 ; }
probability ( "wind" ) { () 0.3333 0.3333 0.3333 ; }
probability ( "wet" "rain" "wind" ) { property p; ` + flatWet + " }",
}

func TestBIFDialectsAgree(t *testing.T) {
	for _, file := range gardens {
		if got, err := read(file); err != nil || !reflect.DeepEqual(got, gardenNetwork) {
			t.Errorf("%q:\ngot %v, error %v", file, got, err)
		}
	}
}

func TestBIFNames(t *testing.T) {
	n := testutil.Must(read(`variable air flow? { type discrete [4] { property, very low, (1_2.5], "a, {b}; //c" }; }
variable cafe` + "\u0301" + ` { type discrete [1] { table }; }
probability ( air flow? ) { table .1 .2 .3 .4; }
probability ( café | air flow? ) { (very low) 1; ((1_2.5]) 1; ("a, {b}; //c") 1; (property) 1; }`))
	want := []Variable{
		{"air flow?", 4, []string{"property", "very low", "(1_2.5]", "a, {b}; //c"}},
		{"café", 1, []string{"table"}},
	}
	if !reflect.DeepEqual(n.Variables, want) {
		t.Errorf("got %v", n.Variables)
	}
}

func TestRowThatIsNoDistribution(t *testing.T) {
	n := testutil.Must(read(strings.Replace(garden, "0.3, 0.7", "3, 7", 1)))
	want := `f:19: the row ("yes", "5/7.5") of "wet" sums to 10, not 1; rows are used as given, so Z is not a probability`
	if !slices.Equal(n.Warnings, []string{want}) || n.Factors[2].Table[8] != 3 {
		t.Errorf("got %v", n)
	}
}

func changed(from, to string) string { return strings.Replace(garden, from, to, 1) }

var badBIF = []badFile{
	{"network x {}", "f: the network has no variables"},
	{garden + "network y {}", "f:22: a second network"},
	{garden + "probabilty (wet) {}", `f:22: "probabilty (wet)" does not start a block`},
	{garden + "}", `f:22: "}" does not start a block`},
	{garden + "\n/* note\n\n", "f:23: a comment is never closed"},
	{"network x {\n property a\n}\n", "f:2: a property is never ended"},
	{changed("garden {\n}", "garden {"), `f:2: "variable rain" is in the network block`},
	{changed("variable wind", `variable "wind`), "f:6: a quote is never closed"},
	{changed("variable wind", "variable"), "f:6: \"variable\" does not name one variable"},
	{changed("variable wind", "variable rain"), `f:6: variable "rain" is already declared on line 3`},
	{changed("type discrete [ 2 ] { no, yes };", ""), `f:3: variable "rain" has no states`},
	{changed("discrete [ 2 ] { no, yes }", "continuous"),
		`f:4: "type continuous" does not give variable "rain" a finite set`},
	{changed("[ 3 ]", "[ 4 ]"), `f:7: variable "wind" declares 4 states but lists 3`},
	{changed("[ 3 ]", "[ 99999999999999999999 ]"), "it must have from 1 to 65536"},
	{changed("no, yes", "no, no"), `f:4: variable "rain" has the state "no", which is empty or listed twice`},
	{changed("yes };\n}", "yes };"), `f:5: "variable wind" follows the states of variable "rain"`},
	{changed("0.2; }", "0.2;"), "f:13: \"probability ( wind )\" is inside the block of line 12"},
	{changed("| rain,", "| snow,"), `f:14: there is no variable "snow"; the variables are "rain", "wind", "wet"`},
	{changed("| rain, wind", `| "rain wind"`), `f:14: there is no variable "rain wind"`},
	{changed("| rain,", "| wet,"), `f:14: variable "wet" is listed twice`},
	{changed("wet | rain,", "wet, rain |"), "f:14: the probability block has 2 variables before the bar"},
	{changed("( wind )", "wind"), "f:13: the probability block names no variable in brackets"},
	{changed("( wind )", "( rain )"), `f:13: variable "rain" already has a probability block, on line 12`},
	{declarations + roots, `f:9: variable "wet" has no probability block`},
	{changed("( rain )", "( rain | wet )"),
		`f:12: the network has a cycle, in which each of these is a child of the next: "rain", "wet", "rain"`},
	{changed("(yes, <5)", "(yes, <6)"), `f:18: variable "wind" has no state "<6"; its states are "<5", "5/7.5", ">=7.5"`},
	{changed("(yes, <5)", "(no, <5)"), `f:18: the row ("no", "<5") of "wet" is already given on line 15`},
	{changed("(yes, <5)", "(yes)"), `f:18: "wet" has 2 parents, but the row`},
	{changed("(yes, <5) 0.2, 0.8;", ""), `f:14: the row ("yes", "<5") of "wet" is missing`},
	{changed("(yes, <5)", ""), `f:18: "0.2, 0.8" is not a row of "wet"`},
	{changed("0.2, 0.8;", "0.2, 0.8"), "f:18: "},
	{changed("0.2, 0.8", "0,2 0,8"), `f:18: "wet" needs 2 entries here, but has 4`},
	{changed("0.2, 0.8", "0.2, /*\n*/\n-0.8"), `f:20: the entry "-0.8" of "wet" is negative`},
	{changed("0.2, 0.8", "NaN, 0.8"), `f:18: the entry "NaN" of "wet" is not finite`},
	{wetStart + "default 1 0;\ndefault 0 1; }", `f:16: "wet" has a second default row`},
	{wetStart + "(no, <5) 1 0;\n" + flatWet + "}",
		"f:16: the row (\"no\", \"<5\") of \"wet\" is already given on line 15"},
	{wetStart + "table .9 .1 1 0 1 0 .2 .8 .3 .7 .4 .6; }",
		`f:15: the table of "wet" sums to 1 only if "wet" changes fastest`},
	{wetStart + "table .9 .1; }", `f:15: "wet" needs 12 entries here, but has 2`},
}

func TestBadBIF(t *testing.T) {
	for _, test := range badBIF {
		_, err := read(test.file)
		checkRefused(t, test, err)
	}
}

func TestEveryCutIsRefused(t *testing.T) {
	for _, file := range []string{strings.TrimSpace(garden), gardens[len(gardens)-1], modelU} {
		for end := range len(file) {
			if _, err := read(file[:end]); err == nil || !placedError.MatchString(err.Error()) {
				t.Errorf("%q: got the error %v", file[:end], err)
			}
		}
	}
}
