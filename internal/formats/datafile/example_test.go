package datafile_test

import (
	"fmt"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/datafile"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func ExampleReadTable() {
	file := strings.NewReader("id,name,cases\n7,North,3\n9,South,NA\n")
	request := datafile.Request{ID: "id", Numbers: []string{"cases"}}
	table := testutil.Must(datafile.ReadTable("areas.csv", file, request))
	fmt.Println(table.IDs, table.Columns)
	// Output: [7 9] [[3 NaN]]
}
