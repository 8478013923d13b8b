package command

import (
	"errors"
	"io"
	"os"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

func TestAnOutputIsReplacedOnlyByAWholeOne(t *testing.T) {
	t.Chdir(t.TempDir())
	testutil.Check(t, "write", os.WriteFile("out", []byte("the old answer"), 0o600))
	for _, c := range []struct {
		failure error
		want    string
	}{{errors.New("cut short"), "the old answer"}, {nil, "new"}} {
		f := testutil.Must(CreateOutput("output", "out"))
		err := f.Finish(func(w io.Writer) error {
			io.WriteString(w, "new")
			return c.failure
		})
		f.Discard()
		if !errors.Is(err, c.failure) {
			t.Error(err)
		}
		checkFile(t, "out", c.want)
		if files := testutil.Must(os.ReadDir(".")); len(files) != 1 {
			t.Errorf("the folder has %v", files)
		}
	}
}
