// Compare runs every factor as vector code, as a method and as a twin.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"strconv"

	"example.com/user/bound"
	"example.com/user/hazard"
	"example.com/user/input"
	"example.com/user/model"
	"example.com/user/twin"
	"github.com/smcgraph/smcgraph/framework/kernel"
)

// Each round has new fields for the model, and new particles. Short blocks are
// where a branch is taken by all of the particles or by none.
var rounds = []struct {
	length                 int
	wildFields, wildStates float64
}{
	{1, 0, 0}, {1, 0.3, 0.3}, {2, 0, 0.5}, {3, 0.3, 0}, {7, 0.1, 0.1}, {8, 0.5, 0.1},
	{16, 0.2, 0}, {33, 0, 0}, {37, 0, 0.5}, {64, 0, 0.1}, {69, 0, 0.05},
}

type failure struct {
	Factor int
	Detail string
}

var report struct {
	Scalar                           []int
	Tight, Loose, Special, Unbounded int
	Failures                         []failure
	Hazards                          map[string]map[int]bool // the factors that met each
}

func main() {
	seed, err := strconv.ParseUint(os.Args[1], 10, 64)
	if err != nil {
		log.Fatal(err)
	}
	report.Hazards = map[string]map[int]bool{}
	block := kernel.NewBlock(128, 4, 4)
	failed := map[int]bool{}
	for k, round := range rounds {
		fields := func() *input.Source { return input.New(seed, uint64(2*k), round.wildFields) }
		m := model.New(fields())
		b := bench{
			Block:  block,
			spec:   m.SMCKernel().Spec,
			twin:   twin.New(fields()),
			index:  k % 7,
			source: input.New(seed, uint64(2*k+1), round.wildStates),
		}
		b.Len = round.length
		b.Remember()
		for i, f := range b.spec.Factors {
			if k == 0 && f.Scalar == nil {
				report.Scalar = append(report.Scalar, i)
			}
			err := b.compare(i)
			if err == nil && b.Len < 8 { // again, with what the block remembers
				err = b.compare(i)
			}
			if err != nil && !failed[i] {
				failed[i] = true
				detail := fmt.Sprintf("body%d, index %d, block of %d: %v\nmodel: %s", i, b.index, b.Len, err, m.Describe())
				report.Failures = append(report.Failures, failure{i, detail})
			}
		}
	}
	if err := json.NewEncoder(os.Stdout).Encode(report); err != nil {
		log.Fatal(err)
	}
}

type bench struct {
	*kernel.Block
	spec    kernel.Spec
	twin    *twin.Model
	source  *input.Source
	index   int
	columns []kernel.Column
}

func (b *bench) draw(f kernel.Function) {
	b.columns = nil
	for _, state := range f.Over {
		c := kernel.Column{Data: make([]float64, b.spec.States[state].Words*b.Len), Stride: b.Len}
		for i := range b.Len {
			model.Draw[state](b.source, c, i)
		}
		b.columns = append(b.columns, c)
	}
}

func (b *bench) describe(f kernel.Function, i int) (inputs []string) {
	for k, state := range f.Over {
		inputs = append(inputs, b.spec.States[state].Format(b.columns[k], i))
	}
	return inputs
}

// run calls a block function on a copy of the columns, which it must not change.
func (b *bench) run(function func(*kernel.Block, int, *kernel.Total)) (values []float64, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panicked: %v", p)
		}
	}()
	args := b.Bind(len(b.columns))
	for k, c := range b.columns {
		args[k] = kernel.Column{Data: slices.Clone(c.Data), Stride: c.Stride}
	}
	var total kernel.Total
	if b.index%2 == 0 {
		total.Reset(slices.Repeat([]float64{math.NaN()}, b.Len))
	} else {
		total.Resume(make([]float64, b.Len))
	}
	b.Literal = true
	function(b.Block, b.index, &total)
	for k, c := range b.columns {
		if !slices.EqualFunc(args[k].Data, c.Data, sameBits) {
			return nil, fmt.Errorf("changed argument %d", k)
		}
	}
	return total.Values(), nil
}

func (b *bench) compare(factor int) error {
	f := b.spec.Factors[factor]
	if f.Scalar == nil {
		f.Scalar = f.Value // which still checks the twin
	}
	b.draw(f)
	want, err := b.run(f.Scalar)
	if err != nil {
		return fmt.Errorf("the method %w", err)
	}
	got, err := b.run(f.Value)
	if err != nil {
		var inputs [][]string
		for i := range b.Len {
			inputs = append(inputs, b.describe(f, i))
		}
		return fmt.Errorf("vector code %w\ninputs: %v\nscalar: %v", err, inputs, want)
	}
	hazard.Met = hazard.Log{}
	for i := range want {
		bound.Reset()
		value := b.twin.Value(factor, b.Block, b.index, i)
		limit := bound.Of(bound.Regroup(value))
		count(value, limit)
		if !math.IsInf(limit, 1) {
			note(factor, "NaN", math.IsNaN(value))
			note(factor, "+Inf", math.IsInf(value, 1))
			note(factor, "-Inf", math.IsInf(value, -1))
		}
		near := math.IsInf(limit, 1) || bound.Same(got[i], value) || math.Abs(got[i]-value) <= limit
		if !near || !bound.Same(value, want[i]) {
			return fmt.Errorf("particle %d\ninputs: %v\nvector: %v\nscalar: %v\ntwin:   %v ± %.3g",
				i, b.describe(f, i), got[i], want[i], value, limit)
		}
	}
	index, division := hazard.Met.Index, hazard.Met.Division
	note(factor, "integer overflow", hazard.Met.Overflow)
	note(factor, "bad index in part of a block", index.Unsafe && index.Safe)
	note(factor, "bad index in all of a block", index.Unsafe && !index.Safe)
	note(factor, "zero divisor in part of a block", division.Unsafe && division.Safe)
	note(factor, "zero divisor in all of a block", division.Unsafe && !division.Safe)
	return nil
}

func note(factor int, name string, met bool) {
	if report.Hazards[name] == nil {
		report.Hazards[name] = map[int]bool{}
	}
	if met {
		report.Hazards[name][factor] = true
	}
}

func count(value, limit float64) {
	switch {
	case math.IsInf(limit, 1):
		report.Unbounded++
	case math.IsNaN(value) || math.IsInf(value, 0):
		report.Special++
	case limit <= 1e-11*(1+math.Abs(value)):
		report.Tight++
	default:
		report.Loose++
	}
}

func sameBits(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }
