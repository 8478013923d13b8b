package ledger

import (
	"bytes"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

// A limit on the size of files fails a write part of the way, as a full disk does.
func TestAFullDiskKeepsTheLastCheckpoint(t *testing.T) {
	path := filepath.Join(t.TempDir(), "job.json")
	l := must(Open(path, Shard{}, nil))
	work(t, l, 1, 2)
	testutil.Check(t, "close", l.Close())
	before := testutil.Must(os.ReadFile(path))

	var old syscall.Rlimit
	testutil.Check(t, "limit", syscall.Getrlimit(syscall.RLIMIT_FSIZE, &old))
	half := syscall.Rlimit{Cur: uint64(len(before) / 2), Max: old.Max}
	testutil.Check(t, "limit", syscall.Setrlimit(syscall.RLIMIT_FSIZE, &half))
	l = must(Open(path, Shard{}, nil))
	testutil.Must(Next[string, Floats](l, "squares", Labels{"part": "0"}))
	_ = testutil.Must(Next[string, Floats](l, "squares", Labels{"part": "1"})).Put(true, map[int]Floats{2: {4}})
	err := l.Close()
	testutil.Check(t, "limit", syscall.Setrlimit(syscall.RLIMIT_FSIZE, &old))

	wantError(t, err, "which is left as it was: file too large")
	files := testutil.Must(os.ReadDir(filepath.Dir(path)))
	if len(files) != 1 || !bytes.Equal(testutil.Must(os.ReadFile(path)), before) {
		t.Errorf("the folder has changed, to %v", files)
	}
}
