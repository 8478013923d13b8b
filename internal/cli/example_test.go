package cli_test

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/smcgraph/smcgraph/internal/cli"
)

// A pair of spins has Z = (2π)²·I0(β).
func ExampleCommand() {
	var out bytes.Buffer
	smc := cli.Command()
	smc.SetOut(&out)
	smc.SetArgs([]string{"xy", "--size", "1x2", "--boundary", "free", "--beta", "1.1", "--json"})
	err := smc.Execute()
	fmt.Println(strings.Contains(out.String(), "3.95804"), err)
	// Output: true <nil>
}
