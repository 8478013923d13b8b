package paper_test

import (
	"context"
	"fmt"
	"io"

	"github.com/smcgraph/smcgraph/internal/paper"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func ExampleJob_Run() {
	report := testutil.Must(paper.Job{Scale: paper.Quick, Names: []string{"lda-small"}}.Run(context.Background()))
	fmt.Println(report.Sections[0].Name, report.Sections[0].WriteCSV(io.Discard))
	// Output: lda-small <nil>
}
