package topicfile_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/smcgraph/smcgraph/internal/formats/topicfile"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func ExampleOpenDocuments() {
	dir := testutil.Must(os.MkdirTemp("", "documents"))
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "held-out.ldac")
	if err := os.WriteFile(path, []byte("2 0:2 3:1\n"), 0o600); err != nil {
		log.Fatal(err)
	}
	documents := testutil.Must(topicfile.OpenDocuments(path, topicfile.DocumentOptions{Words: 4}))
	defer documents.Close()
	fmt.Println(documents.Format(), testutil.Must(documents.Next()).Words)
	// Output: lda-c [0 0 3]
}
