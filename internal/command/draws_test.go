package command

import (
	"os"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

func checkFile(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s has %q, and not %q: %v", path, got, want, err)
	}
}

func TestNamesStayTextInDraws(t *testing.T) {
	got := drawsHeader([]string{"=1", "mean"}, []string{"a,\"b\"\n", "=1+1"})
	if string(got) != ".chain,.iteration,.draw,b_=1,mean,\"x[a,\"\"b\"\"\n]\",x[=1+1]\n" {
		t.Errorf("got %q", got)
	}
}

func TestDrawsGoOnFromAMark(t *testing.T) {
	t.Chdir(t.TempDir())
	open := func() *drawsFile { return testutil.Must(openDraws("d", 5, []byte("header\n"))) }
	d := open()
	testutil.Check(t, "first", d.write(0, 0, []float64{0.5}, []float64{1}))
	mark := testutil.Must(d.mark())
	testutil.Check(t, "lost", d.write(0, 1, []float64{0.123456789}, []float64{2}))
	if err := d.abandon(); err == nil || !strings.Contains(err.Error(), "d.partial") {
		t.Error(err)
	}

	// They are found in the partial file at first, and in the finished one after that.
	for range 2 {
		d = open()
		testutil.Check(t, "rewind", d.rewind(mark))
		testutil.Check(t, "second", d.write(1, 2, []float64{-1}, []float64{3}))
		testutil.Check(t, "finish", d.finish())
		checkFile(t, "d", "header\n1,1,1,0.5,1\n2,3,8,-1,3\n")
	}

	testutil.Check(t, "change", os.WriteFile("d", []byte("header\n1,1,1,0.5,2\n"), 0o600))
	d = open()
	defer d.abandon()
	if err := d.rewind(mark); err == nil || !strings.Contains(err.Error(), "neither d.partial nor d has") {
		t.Error(err)
	}
}
