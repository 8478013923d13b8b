package team_test

import (
	"fmt"

	"github.com/smcgraph/smcgraph/internal/team"
)

// Results go by block, so they do not depend on which worker has it.
func ExampleTeam_Each() {
	const n = 2500
	workers, lengths := team.New(2, n), make([]int, team.Blocks(n))
	defer workers.Close()
	workers.Each(func(b team.Block) { lengths[b.Index] = b.Len() })
	fmt.Println(lengths)
	// Output: [1024 1024 452]
}
