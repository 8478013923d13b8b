package command

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// choicesKey is the annotation that has the values that a flag may take.
const choicesKey = "choices"

// Offer tells the shell's completion the values of a flag.
func Offer(cmd *cobra.Command, flag string, choices ...string) {
	complete := cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, complete))
}

// Restrict offers the values of a flag, and has the command refuse any other.
func Restrict(cmd *cobra.Command, flag string, choices ...string) {
	Offer(cmd, flag, choices...)
	cobra.CheckErr(cmd.Flags().SetAnnotation(flag, choicesKey, choices))
}

// checkChoices refuses the first flag whose value is not one that it is restricted to.
func checkChoices(cmd *cobra.Command) (err error) {
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if choices := f.Annotations[choicesKey]; choices != nil && err == nil {
			err = OneOf(f.Name, f.Value.String(), choices...)
		}
	})
	return err
}

// OneOf refuses a flag's value if it is not among the choices.
func OneOf(flag, value string, choices ...string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("--%s is %q: choose from %s", flag, value, strings.Join(choices, ", "))
}
