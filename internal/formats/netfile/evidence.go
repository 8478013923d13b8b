package netfile

import (
	"io"
	"slices"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// An Observation is the state of one variable. Both are counted from 0.
type Observation struct{ Variable, State int }

// A number is a whole number and its line.
type number struct{ value, line int }

// ReadEvidence reads a UAI evidence file for variables of the given sizes. It holds the number of
// observations, and a variable and a state for each. The older form starts with the number of samples,
// which must be 1. It has an even count of numbers and the newer an odd one, so neither reads as the other.
func ReadEvidence(name string, r io.Reader, sizes []int) ([]Observation, error) {
	in := newInput(name, r, 0)
	numbers, err := in.numbers()
	if err != nil {
		return nil, err
	}
	if isManySamples(numbers) {
		return nil, in.errorf(numbers[0].line, "the file holds %d samples of evidence; give one at a time", numbers[0].value)
	}
	if len(numbers)%2 == 0 && numbers[0].value == 1 {
		numbers = numbers[1:]
	}
	count, pairs := numbers[0], numbers[1:]
	if len(pairs)%2 != 0 || len(pairs)/2 != count.value {
		return nil, in.errorf(count.line, "the number of observations is %d, but %d numbers follow it; "+
			"give a variable and a state for each, and check that the file is not cut off",
			count.value, len(pairs))
	}
	observations := make([]Observation, 0, count.value)
	for pair := range slices.Chunk(pairs, 2) {
		v, state := pair[0], pair[1]
		if v.value >= len(sizes) {
			return nil, in.errorf(v.line, "there is no variable %d; the model has %d, counted from 0", v.value, len(sizes))
		}
		if state.value >= sizes[v.value] {
			return nil, in.errorf(state.line, "variable %d has no state %d; its states are 0 to %d",
				v.value, state.value, sizes[v.value]-1)
		}
		observations = append(observations, Observation{v.value, state.value})
	}
	return observations, nil
}

// numbers reads the whole of an evidence file. It returns at least one number.
func (in *input) numbers() ([]number, error) {
	var numbers []number
	for word := in.word(); word != ""; word = in.word() {
		value, ok := text.Whole(word)
		if !ok {
			return nil, in.errorf(in.line(), "%s is not a whole number; "+
				"an evidence file has the number of observations, then a variable and a state for each, counted from 0",
				text.Quote(word))
		}
		if len(numbers) == 2*MaxVariables+2 {
			return nil, in.errorf(in.line(), "the file has more than the limit of %d observations", MaxVariables)
		}
		numbers = append(numbers, number{value, in.line()})
	}
	if len(numbers) == 0 || in.err != nil {
		return nil, in.errorf(0, "the file is empty; write 0 for no evidence")
	}
	return numbers, nil
}

// isManySamples recognises the older form with more than one sample. If the numbers
// also read as the newer form, each sample must start a line.
func isManySamples(numbers []number) bool {
	samples := 0
	at := 1          // where the next sample starts, with its number of observations
	ownLines := true // each sample starts a line
	for at < len(numbers) && numbers[at].value < len(numbers) {
		samples++
		ownLines = ownLines && numbers[at].line > numbers[at-1].line
		at += 1 + 2*numbers[at].value
	}
	if samples <= 1 || samples != numbers[0].value || at != len(numbers) {
		return false
	}
	fitsNewerForm := len(numbers) == 1+2*samples
	onePerLine := numbers[len(numbers)-1].line-numbers[0].line >= len(numbers)-1
	return !fitsNewerForm || ownLines && !onePerLine
}
