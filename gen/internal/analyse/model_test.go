package analyse_test

import (
	"fmt"
	"go/scanner"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/gen/internal/analyse"
	"github.com/smcgraph/smcgraph/gen/internal/stagetest"
)

const methods = `
func (*M) bell(x float64) float64                  { return -x * x }
func (*M) line(x float64) float64                  { return x }
func (*M) kink(x float64) float64                  { return -math.Abs(x) }
func (*M) pair(i int, x, y float64) float64        { return -x*x*x*x - y*y }
func (*M) many(k int, xs ...float64) float64       { return xs[k] }
func (*M) gamma() dist.Gamma                       { return dist.Gamma{Shape: 2, Rate: 1} }
func (*M) step(x float64) dist.Normal              { return dist.Normal{Mu: x, Sigma: 1} }
func (*M) pull(a dist.Angle) float64               { return a.Cos }
func (*M) odds(k int) float64                      { return float64(k) }
func (*M) count(c framework.Cells, k int)          { c.Add(k, 1) }
func (*M) urn(c framework.Cells, k int) float64    { return c.At(k) + 1 }
`

// analysed returns the model M with the given fields, each written as "Name Kind[type] tag", and its mistakes.
// The first field is on line 3, and the first method three lines after the last field.
func analysed(fields ...string) (*analyse.Model, scanner.ErrorList) {
	source := "\n//smc:model\ntype M struct {"
	for _, field := range fields {
		words := strings.Fields(field)
		source += fmt.Sprintf("%s framework.%s `smc:%q`\n", words[0], words[1], words[2])
	}
	var problems scanner.ErrorList
	models := analyse.File(stagetest.File(source+"}\n"+methods), &problems)
	return models[0], problems
}

func sound(t *testing.T, fields ...string) *analyse.Model {
	t.Helper()
	m, problems := analysed(fields...)
	if problems != nil {
		t.Fatalf("%v: %v", fields, problems)
	}
	return m
}

func names(fields []*analyse.Field) (list []string) {
	for _, f := range fields {
		list = append(list, f.Name)
	}
	return list
}

const (
	realX = "X State[float64] latent"
	intK  = "K State[int] latent"
	bell  = "Bell Factor[float64] on=X,log=bell"
)

func TestTagsAreResolved(t *testing.T) {
	m := sound(t,
		"Total Sum over=Pair,term=pair", // before what it names
		realX, intK,
		"Pair Factor[float64] on=X+X,log=pair",
		"Many Factor[float64] on=K+X...,weight=many",
		"Next Proposal[float64] for=X,given=X,dist=step",
		"Ahead Multiplier[float64] for=X,given=X,log=bell",
		"Counts Tally[int] of=K,add=count",
		"Urn Factor[int] on=K,weight=urn,reads=Counts",
		"Spare Factor[int] -",
	)
	total, x, k, pair, many := m.Fields[0], m.Fields[1], m.Fields[2], m.Fields[3], m.Fields[4]
	next, ahead, counts, urn := m.Fields[5], m.Fields[6], m.Fields[7], m.Fields[8]
	twoOfX := []analyse.Slot{{State: x}, {State: x}}
	for claim, holds := range map[string]bool{
		"- leaves a field out":           slices.Equal(names(m.Of(analyse.Factor)), []string{"Pair", "Many", "Urn"}),
		"indices count within a kind":    k.Index == 1 && urn.Index == 2 && counts.Index == 0,
		"on= gives the scope":            slices.Equal(pair.Scope, twoOfX),
		"... repeats":                    slices.Equal(many.Scope, []analyse.Slot{{State: k}, {State: x, Repeats: true}}),
		"an extra int is the index":      pair.Function.Indexed && !many.Function.Indexed,
		"weight= is told from log=":      many.Function.Weight && !pair.Function.Weight,
		"only fixed scopes are lifted":   pair.Function.Vector != nil && many.Function.Vector == nil,
		"a sum goes where its factor is": total.Placed == pair && slices.Equal(total.Scope, twoOfX),
		"a proposal ends in its state":   next.For == x && slices.Equal(next.Scope, twoOfX),
		"what is drawn is no parameter":  next.Function.Dist && len(next.Function.Params()) == 1,
		"nor is what is to come":         len(ahead.Scope) == 2 && len(ahead.Function.Args) == 1,
		"a tally adds":                   counts.Function.Adds && counts.Placed == nil,
		"a linear weight is an urn":      urn.Function.Tally == counts && urn.Function.Urn != nil,
	} {
		if !holds {
			t.Errorf("it is false that %s", claim)
		}
	}
}

func TestProposalsAreDerived(t *testing.T) {
	const (
		line  = "Line Factor[float64] on=X,log=line"
		kink  = "Kink Factor[float64] on=X,log=kink"
		gamma = "Gamma Factor[float64] on=X,dist=gamma"
	)
	for want, fields := range map[string][]string{
		"Normal[Bell Line]":        {realX, bell, kink, line},
		"from[Gamma]":              {realX, line, gamma}, // a line alone makes no normal
		"Normal[Step] from[Step]":  {realX, "Step Factor[float64] on=X+X,dist=step"},
		"Normal[Bell] from[Gamma]": {realX, bell, gamma},
		"VonMises[Pull]":           {"A State[dist.Angle] latent", "Pull Factor[dist.Angle] on=A,log=pull"},
		"Finite[Odds]":             {intK, "Odds Factor[int] on=K,weight=odds"},
		"Finite[] Normal[Bell]":    {intK, realX, bell},
		"":                         {realX, bell, "Own Proposal[float64] for=X,dist=gamma"},
	} {
		var derived []string
		for _, p := range sound(t, fields...).Of(analyse.Proposal) {
			if p.Derived && p.From != nil {
				derived = append(derived, fmt.Sprint("from", names(p.From)))
			} else if p.Derived {
				derived = append(derived, fmt.Sprintf("%s%v", p.Family, names(p.Adapt)))
			}
		}
		if got := strings.Join(derived, " "); got != want {
			t.Errorf("%v: got %q, want %q", fields, got, want)
		}
	}
}

func TestCoefficientsAreFoundByPosition(t *testing.T) {
	m := sound(t, realX, "Pair Factor[float64] on=X+X,log=pair", "Ahead Lookahead[float64] for=X,given=X,log=bell")
	if c := m.Of(analyse.Factor)[0].Function.Coefficients; len(c) != 2 || c[0] != nil || !c[1].Quadratic.Is(-1) {
		t.Errorf("−x⁴ − y² has the coefficients %v", c)
	}
	if c := m.Of(analyse.Lookahead)[0].Function.Coefficients; len(c) != 1 || !c[0].Quadratic.Is(-1) {
		t.Errorf("the look-ahead −x² has the coefficients %v", c)
	}
}

// The tests of smcgen hold the whole text of every message.
func TestEachMistakeIsReportedOnceAtItsLine(t *testing.T) {
	const ofField, ofBell, ofKink = 5, 8, 10 // lines
	for _, c := range []struct {
		field string
		line  int
		text  string
	}{
		{"Y State[float64] latent=yes", ofField, "latent takes no value"},
		{"Y State[[]int] latent", ofField, "a state cannot hold a []int"},
		{"Y State[[513]float64] latent", ofField, "takes 4104"},
		{"Y State[float64] latent", ofField, "no proposal can be derived for Y"},
		{"F Factor[float64] on=X,lg=bell", ofField, `unknown key "lg"`},
		{"F Factor[float64] on=X,on=X,log=bell", ofField, "on is given twice"},
		{"F Factor[float64] log=bell", ofField, "the tag lacks on="},
		{"F Factor[float64] on=X,log=bell,weight=bell", ofField, "exactly one of"},
		{"F Factor[float64] on=Z,log=bell", ofField, `"Z", which is not a State of M (it has X)`},
		{"F Factor[float64] on=X...+X...,log=bell", ofField, "only one state"},
		{"F Factor[int] on=X,log=bell", ofField, "must be a framework.Factor[float64]"},
		{"F Factor[float64] on=X,log=absent", ofField, "add func (*M) absent(float64) float64"},
		{"F Factor[float64] on=X+X,log=kink", ofKink, "kink has the wrong signature for F"},
		{"F Factor[float64] on=X+X,dist=bell", ofBell, "bell returns float64, which is not a distribution"},
		{"P Proposal[float64] for=X,from=Bell", ofField, "P cannot draw from Bell"},
		{"P Proposal[float64] for=X,adapt=Bell,given=X", ofField, "go only with dist="},
	} {
		_, problems := analysed(realX, bell, c.field)
		if len(problems) != 1 || problems[0].Pos.Line != c.line || !strings.Contains(problems[0].Msg, c.text) {
			t.Errorf("%s: got %v, want %q on line %d", c.field, problems, c.text, c.line)
		}
	}
}

func TestMistakesAreCollected(t *testing.T) {
	const source = `
//smc:modle
type A struct { X framework.State[bool] "smc:\"latent\"" }

//smc:model
type B struct { X framework.State[bool] }

//smc:model
var c int
`
	var problems scanner.ErrorList
	analyse.File(stagetest.File(source), &problems)
	problems.Sort()
	var got []string
	for _, p := range problems {
		what, _, _ := strings.Cut(p.Msg, ": ")
		got = append(got, fmt.Sprint(p.Pos, " ", what))
	}
	want := []string{
		"model.go:2:1 unknown directive //smc:modle",
		"model.go:3:6 A has smc tags but is not marked",
		"model.go:6:17 X has no smc tag",
		"model.go:8:1 //smc:model marks nothing",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestExplain(t *testing.T) {
	m := sound(t, realX, intK, bell, "Kink Factor[float64] on=X,log=kink", "Many Factor[float64] on=K+X...,log=many")
	const want = `model.go:3: M
  X
    drawn by a normal, adapted to Bell (derived)
  K
    drawn by enumeration of its domain, adapted to Many (derived)
  Bell
    vector code
  Kink
    in the weight: its logarithm is not a quadratic in X
    vector code
  Many
    many is called for each particle: it takes any number of variables
`
	if got := m.Explain(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
