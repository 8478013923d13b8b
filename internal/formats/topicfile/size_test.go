//go:build unix

package topicfile

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// The file is sparse, so it takes no room.
func TestAFileIsRefusedByItsSize(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "f", stateHeader+strings.Repeat("0 NA 0 0 ant 0\n", 200))
	if err := os.Truncate("f", maxModelBytes+1); err != nil {
		t.Skip(err)
	}
	_, err := ReadTopics("f", TopicOptions{})
	wantError(t, err, "f: the file holds more than the limit of 8 GiB of text")
	_, err = ReadVocabulary("f")
	wantError(t, err, "f: the file holds more than the limit of 1 GiB of text")
	if alpha, err := ReadAlpha("f"); err != nil || !slices.Equal(alpha, []float64{.5, .25}) {
		t.Errorf("the header alone is needed, but got %v, %v", alpha, err)
	}
	docs, err := OpenDocuments("f", DocumentOptions{Vocabulary: animals})
	if err != nil {
		t.Fatal("documents have no limit, but got ", err)
	}
	docs.Close()
}
