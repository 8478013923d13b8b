package paper_test

import (
	"context"
	"fmt"
	"io"

	"github.com/smcgraph/smcgraph/internal/paper"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func ExampleStudy_Run() {
	study := paper.Study{Scale: paper.Quick, Names: []string{"lda-small"}}
	report := testutil.Must(study.Run(context.Background()))
	fmt.Println(report.Sections[0].Name, report.Sections[0].WriteCSV(io.Discard))
	// Output: lda-small <nil>
}
