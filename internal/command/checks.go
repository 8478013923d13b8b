package command

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"
)

// Positive refuses a count below 1, which the library would take for its default.
func Positive(cmd *cobra.Command, names ...string) error {
	for _, name := range given(cmd, names) {
		if n, err := cmd.Flags().GetInt(name); err == nil && n < 1 {
			return fmt.Errorf("--%s is %d: it must be at least 1", name, n)
		}
	}
	return nil
}

// PositiveNumbers is the same for flags that need not be whole.
func PositiveNumbers(cmd *cobra.Command, names ...string) error {
	for _, name := range given(cmd, names) {
		if x, err := cmd.Flags().GetFloat64(name); err == nil && !(x > 0 && x <= math.MaxFloat64) {
			return fmt.Errorf("--%s is %g: it must be a positive number", name, x)
		}
	}
	return nil
}

// PositiveTime is the same for --time.
func PositiveTime(cmd *cobra.Command) error {
	if !cmd.Flags().Changed("time") {
		return nil
	}
	if limit, err := cmd.Flags().GetDuration("time"); err == nil && limit <= 0 {
		return fmt.Errorf("--time is %v: it must be positive", limit)
	}
	return nil
}

// NeedFiles refuses an empty name.
func NeedFiles(cmd *cobra.Command, names ...string) error {
	for _, name := range given(cmd, names) {
		if cmd.Flags().Lookup(name).Value.String() == "" {
			return fmt.Errorf("--%s needs the name of a file", name)
		}
	}
	return nil
}

// Without refuses flags that cannot apply. The reason ends the sentence "--flag does not apply".
func Without(cmd *cobra.Command, reason string, names ...string) error {
	if wrong := given(cmd, names); len(wrong) > 0 {
		return fmt.Errorf("--%s does not apply %s", wrong[0], reason)
	}
	return nil
}

// given returns those of the flags that are on the command line.
func given(cmd *cobra.Command, names []string) (found []string) {
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			found = append(found, name)
		}
	}
	return found
}
