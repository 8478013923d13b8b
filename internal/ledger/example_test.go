package ledger_test

import (
	"fmt"
	"log"

	"github.com/smcgraph/smcgraph/internal/ledger"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// The second of two shards has every second unit.
func Example() {
	job := testutil.Must(ledger.Open("", ledger.Shard{Index: 2, Count: 2}, nil))
	defer job.Close()
	part := testutil.Must(ledger.Next[struct{}, int](job, "squares", nil))
	if err := part.Begin(6, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Println(part.Lacking())
	err := part.Put(true, map[int]int{3: 9})
	fmt.Println(part.Lacking(), err)
	// Output:
	// [1 3 5]
	// [1 5] <nil>
}
