//go:build unix

package graphfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The file is sparse, so it takes no room.
func TestAFileIsRefusedByItsSize(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "g"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if err := file.Truncate(1<<30 + 1); err != nil {
		t.Skip(err)
	}
	for _, format := range []string{"", "inla", "gal", "edges"} {
		_, err := ReadNeighbours("g", file, format)
		if fmt.Sprint(err) != "g: the file holds more than the limit of 1 GiB of text" {
			t.Errorf("%q: got %v", format, err)
		}
		file.Seek(0, 0)
	}
}

func TestNeighboursWithNoRecordCountAsNodes(t *testing.T) {
	defer func(old limits) { defaultLimits = old }(defaultLimits)
	defaultLimits.nodes = 3
	_, err := ReadNeighbours("g", strings.NewReader("3\na 2\nb c\nb 2\nd e\n"), "gal")
	if fmt.Sprint(err) != "g:5: the graph has more than the limit of 3 nodes" {
		t.Error(err)
	}
}
