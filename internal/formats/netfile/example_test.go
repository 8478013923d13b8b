package netfile_test

import (
	"fmt"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/netfile"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func ExampleRead() {
	const pair = "MARKOV\n2\n2 2\n1\n2 0 1\n4\n1 2 3 4\n"
	network := testutil.Must(netfile.Read("pair.uai", strings.NewReader(pair), netfile.Settings{}))
	fmt.Println(len(network.Variables), network.Factors)
	// Output: 2 [{[0 1] [1 2 3 4]}]
}
