package command

import (
	"io"
	"os"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// ProgressBar returns a callback that draws on standard error, or nil if that
// is not a terminal, and a function that erases the bar.
func ProgressBar(cmd *cobra.Command, label string) (report func(done float64), erase func()) {
	file := cmd.ErrOrStderr()
	if !isTerminal(file) {
		return nil, func() {}
	}
	const ticks = 1000
	bar := progressbar.NewOptions(ticks,
		progressbar.OptionSetWriter(file), progressbar.OptionSetDescription(label), progressbar.OptionClearOnFinish())

	// A bar that cannot be drawn is no reason to stop.
	report = func(done float64) { _ = bar.Set(int(done * ticks)) }
	erase = func() { _ = bar.Clear() }
	return report, erase
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
