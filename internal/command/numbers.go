package command

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A numberList is a flag of numbers that shows all their digits, so that a job's labels tell any two lists apart.
type numberList struct {
	pflag.Value
	numbers *[]float64
}

// AddNumbers adds a flag whose value is numbers, separated by commas.
func AddNumbers(flags *pflag.FlagSet, numbers *[]float64, name string, value []float64, usage string) {
	flags.Float64SliceVar(numbers, name, value, usage)
	f := flags.Lookup(name)
	f.Value = numberList{f.Value, numbers}
	f.DefValue = f.Value.String()
}

func (l numberList) String() string {
	var all []string
	for _, x := range *l.numbers {
		all = append(all, strconv.FormatFloat(x, 'g', -1, 64))
	}
	return strings.Join(all, ",")
}

// explainNumber rewords the error of a flag whose value is no number of its type.
func explainNumber(_ *cobra.Command, err error) error {
	invalid, isValue := errors.AsType[*pflag.InvalidValueError](err)
	number, isNumber := errors.AsType[*strconv.NumError](err)
	if !isValue || !isNumber {
		return err
	}
	cause := "give a whole number, in digits"
	switch {
	case errors.Is(err, strconv.ErrRange):
		cause = "that is far out of range"
	case number.Func == "ParseFloat":
		cause = "give a number, such as 0.5"
	case number.Func == "ParseUint":
		cause = "give a whole number from 0, in digits"
	case number.Func == "ParseBool":
		return err
	}
	return fmt.Errorf("--%s is %q: %s", invalid.GetFlag().Name, number.Num, cause)
}
