package ledger

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

var must = testutil.Must[*Ledger]

// work does a job of two parts, of 3 and 4 units, but for the last few of the shard's units.
func work(t *testing.T, l *Ledger, data float64, undone int) {
	t.Helper()
	for index, count := range []int{3, 4} {
		p := testutil.Must(Next[string, Floats](l, "squares", Labels{"part": fmt.Sprint(index)}))
		testutil.Check(t, "verify", p.Verify([]float64{data}))
		testutil.Check(t, "begin", p.Begin(count, []float64{data}))
		lacking := p.Lacking()
		for _, i := range lacking[:len(lacking)-index*undone] {
			testutil.Check(t, "put", p.Put(true, map[int]Floats{i: {data * float64(i*i)}}))
		}
	}
}

func content(l *Ledger) []byte {
	var b bytes.Buffer
	testutil.Must(l.WriteTo(&b))
	return b.Bytes()
}

func shard(t *testing.T, name string, s Shard, labels Labels, data float64, undone int) Source {
	l := must(Open("", s, labels))
	work(t, l, data, undone)
	return source(name, content(l))
}

func source(name string, content []byte) Source {
	return Source{name, func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestShardsMergeInAnyOrder(t *testing.T) {
	for count := 1; count <= 9; count++ {
		var sources []Source
		for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(count) {
			sources = append(sources, shard(t, fmt.Sprint(i), Shard{i + 1, count}, nil, 2, 0))
		}
		var got []float64
		for _, p := range testutil.Must(All[string, Floats](must(Merge(sources...)), "squares")) {
			for i := range p.Count() {
				value, _, _ := p.Get(i)
				got = append(got, value...)
			}
		}
		if want := []float64{0, 2, 8, 0, 2, 8, 18}; !slices.Equal(got, want) {
			t.Errorf("%d shards give %v", count, got)
		}
	}
}

func TestEachShardHasItsShareOfAllTheParts(t *testing.T) {
	for index := 1; index <= 7; index++ {
		j := testutil.Must(shard(t, "", Shard{index, 7}, nil, 1, 0).read())
		if units := len(j.Parts[0].Units) + len(j.Parts[1].Units); units != 1 {
			t.Errorf("shard %d of 7 has %d of 7 units", index, units)
		}
	}
}

func TestMergeNamesEachFault(t *testing.T) {
	good := func(i int) Source { return shard(t, fmt.Sprint("s", i), Shard{i, 3}, nil, 1, 0) }
	odd := func(s Shard, labels Labels, data float64) []Source {
		return []Source{shard(t, "odd", s, labels, data, 0), good(2), good(3)}
	}
	again := shard(t, "again", Shard{1, 3}, nil, 1, 0)
	unfinished := shard(t, "odd", Shard{2, 3}, nil, 1, 1)
	notBegun := source("odd", content(must(Open("", Shard{3, 3}, nil))))
	report := source("odd", []byte(`{"format":1,"log_z":3}`))
	const foreign = "odd is of another job than s2: "
	for _, c := range []struct {
		want    string
		sources []Source
	}{
		{"shard 2/3 is missing", []Source{good(3), good(1)}},
		{"shards 2-3 of 3 are missing", []Source{good(1)}},
		{"shards 1,3 of 3 are missing", []Source{good(2)}},
		{"shard 1/3 is repeated, in s1 and again", []Source{good(1), good(2), good(3), again}},
		{"odd has not finished shard 2/3", []Source{good(1), good(3), unfinished}},
		{"odd has not finished shard 3/3", []Source{good(1), good(2), notBegun}},
		{foreign + "its value for seed is 2, not the default", odd(Shard{1, 3}, Labels{"seed": "2"}, 1)},
		{foreign + "its model or data differ", odd(Shard{1, 3}, nil, 1.0001)},
		{foreign + "it is one of 4 shards, not of 3", odd(Shard{1, 4}, nil, 1)},
		{"odd is not a checkpoint or a shard", []Source{good(1), report}},
		{"there are no shards", nil},
	} {
		_, err := Merge(c.sources...)
		wantError(t, err, c.want)
	}
	if _, err := Merge(good(1), good(2), shard(t, "rounded", Shard{3, 3}, nil, 1+1e-13, 0)); err != nil {
		t.Error("rounding makes another job: ", err)
	}
}

func finished(t *testing.T) (path string, saved []byte) {
	path = filepath.Join(t.TempDir(), "job.json")
	l := must(Open(path, Shard{}, Labels{"seed": "1"}))
	work(t, l, 1, 0)
	testutil.Check(t, "close", l.Close())
	return path, testutil.Must(os.ReadFile(path))
}

// refused checks that a file is not opened, and that its folder is left as it was.
func refused(t *testing.T, path string, content []byte, s Shard, labels Labels, want string) {
	t.Helper()
	testutil.Check(t, "write", os.WriteFile(path, content, 0o600))
	_, err := Open(path, s, labels)
	wantError(t, err, want)
	files := testutil.Must(os.ReadDir(filepath.Dir(path)))
	if len(files) != 1 || !bytes.Equal(testutil.Must(os.ReadFile(path)), content) {
		t.Errorf("%s: the folder has changed, to %v", want, files)
	}
}

func TestLabelsNeedNotBeText(t *testing.T) {
	path := filepath.Join(t.TempDir(), "job.json")
	open := func(job, part string) error {
		l, err := Open(path, Shard{}, Labels{"\xff": job})
		if err != nil {
			return err
		}
		defer l.Close()
		p, err := Next[string, Floats](l, "bytes", Labels{"name": part})
		if err != nil {
			return err
		}
		return p.Begin(1, nil)
	}
	for range 2 {
		testutil.Check(t, "open", open("caf\xe9", "\x80"))
	}
	wantError(t, open("caf\xe8", "\x80"), "of another job")
	wantError(t, open("caf\xe9", "\x81"), "of another job")
}

func TestBadCheckpointsAreRefusedAndLeftAlone(t *testing.T) {
	path, saved := finished(t)
	same := Labels{"seed": "1"}
	refused(t, path, saved, Shard{}, Labels{"seed": "2"}, "is of another job: its value for seed is 1, not 2")
	refused(t, path, saved, Shard{2, 3}, same, "it holds the whole job, not shard 2/3")
	edited := func(from, to string) []byte { return bytes.Replace(saved, []byte(from), []byte(to), 1) }
	refused(t, path, edited(`"format":1`, `"format":2`), Shard{}, same, "has format 2, and this release reads up to 1")
	refused(t, path, edited(`"count":4`, `"count":5`), Shard{}, same, "its checksum is wrong")
	refused(t, path, slices.Concat(saved, saved), Shard{}, same, "something follows the job")
	refused(t, path, append([]byte("\ufeff"), saved...), Shard{}, same, "its start has been changed")
	indented := []byte("{\n \"format\": 1,\n \"job\": {\n  \"labels\": {")
	refused(t, path, indented, Shard{}, same, "its start has been changed")
	refused(t, path, saved, Shard{}, Labels{"seed": "1", "bias": "2"}, "job: its value for bias is the default, not 2;")
	otherCommand := Labels{CommandLabel: "other", "--size": "2"}
	refused(t, path, saved, Shard{}, otherCommand, "job: its value for command is the default, not other;")
	refused(t, path, []byte("id,observed\n"), Shard{}, same, "is not a checkpoint")
	refused(t, path, saved[:len(saved)/2], Shard{}, same, "is cut off")
}

func TestEveryCutAndEveryChangedBitIsFound(t *testing.T) {
	_, saved := finished(t)
	saved = bytes.TrimSpace(saved)
	for i := range saved {
		_, err := read("f", bytes.NewReader(saved[:i]))
		wantError(t, err, "f is cut off")
		for bit := range 8 {
			changed := slices.Clone(saved)
			changed[i] ^= 1 << bit
			if _, err := read("f", bytes.NewReader(changed)); err == nil {
				t.Fatalf("bit %d of byte %d can change", bit, i)
			}
		}
	}
}

func TestACheckpointHasOneUser(t *testing.T) {
	path, _ := finished(t)
	link := filepath.Join(t.TempDir(), "link")
	if os.Symlink(path, link) != nil {
		link = path
	}
	first := must(Open(path, Shard{}, Labels{"seed": "1"}))
	_, err := Open(link, Shard{}, Labels{"seed": "1"})
	wantError(t, err, "is in use by another process")
	testutil.Check(t, "close", first.Close())
	testutil.Check(t, "reopen", must(Open(link, Shard{}, Labels{"seed": "1"})).Close())
}

func TestAUnitIsSavedWithNoFurtherCall(t *testing.T) {
	path := filepath.Join(t.TempDir(), "job.json")
	l := must(Open(path, Shard{}, nil))
	defer l.Close()
	work(t, l, 1, 0)
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(5 * time.Millisecond) {
		if j, err := readFile(path); err == nil && len(j.Parts) == 2 && j.finished() {
			return
		} else if time.Now().After(deadline) {
			t.Fatal("not saved: ", err)
		}
	}
}

func TestAJobTooLargeForAFileIsRefusedAtOnce(t *testing.T) {
	begin := func(s Shard) error {
		return testutil.Must(Next[string, Floats](must(Open("", s, nil)), "", nil)).CheckSize(1<<20, 4096)
	}
	wantError(t, begin(Shard{}), "would hold 4.00 GiB")
	testutil.Check(t, "in four shards", begin(Shard{1, 4}))
}

func TestAFileTooLargeIsRefusedUnread(t *testing.T) {
	start := fstest.MapFS{"f": {Data: []byte(magic + "1,")}}
	_, err := read("f", hugeFile{testutil.Must(start.Open("f"))})
	wantError(t, err, "larger than any job's file")
}

// A hugeFile claims a size that it does not have.
type hugeFile struct{ fs.File }

func (hugeFile) Stat() (fs.FileInfo, error) { return hugeInfo{}, nil }

type hugeInfo struct{ fs.FileInfo }

func (hugeInfo) Size() int64 { return maxFileBytes + 1 }

func TestNumbersKeepTheirBits(t *testing.T) {
	values := Floats{
		0.1, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), math.NaN(),
		5e-324, math.MaxFloat64, math.Float64frombits(1<<64 - 1),
	}
	var list Floats
	testutil.Check(t, "list", list.UnmarshalText(testutil.Must(values.MarshalText())))
	for i, x := range values {
		var one Float
		testutil.Check(t, "one", one.UnmarshalJSON(testutil.Must(Float(x).MarshalJSON())))
		want := math.Float64bits(x)
		if math.Float64bits(list[i]) != want || math.Float64bits(float64(one)) != want && !math.IsNaN(x) {
			t.Errorf("%v comes back as %v and %v", x, list[i], one)
		}
	}
}

func TestACheckSeesOneSmallChangeAndASwap(t *testing.T) {
	sum := func(change func([]float64)) []float64 {
		values, c := make([]float64, 1e6), Check{}
		for i := range values {
			values[i] = math.Sin(float64(i))
		}
		values[7], values[8] = -1e300, math.Inf(-1)
		change(values)
		for _, x := range values {
			c.Add(x)
		}
		return []float64{c.Sum}
	}
	base := sum(func([]float64) {})
	changed := sum(func(x []float64) { x[500] += 1e-4 })
	swapped := sum(func(x []float64) { x[1], x[3] = x[3], x[1] })
	if alike(base, changed) || alike(base, swapped) {
		t.Error("a change is not seen")
	}
	if !alike(base, sum(func(x []float64) {
		for i := range x {
			x[i] *= 1 + 1e-14
		}
	})) {
		t.Error("rounding is taken for a change")
	}
}

func TestADigestIsStoredAsTheFirstField(t *testing.T) {
	type fields = map[string]int
	p := testutil.Must(Next[string, fields](must(Open("", Shard{}, nil)), "", nil))
	testutil.Check(t, "begin", p.Begin(Uncounted, nil))
	testutil.Check(t, "put", p.PutWithDigest(0, fields{"a": 1}, "x"))
	testutil.Check(t, "put nothing", p.PutWithDigest(1, fields{}, "y"))
	got := fmt.Sprintf("%s %s", p.stored.Units[0].Value, p.stored.Units[1].Value)
	if got != `{"digest":"x","a":1} {"digest":"y"}` || p.DigestOf(1) != "y" || p.DigestOf(2) != "" {
		t.Errorf("stored %s, with the digests %q and %q", got, p.DigestOf(1), p.DigestOf(2))
	}
	wantError(t, p.PutWithDigest(2, nil, "z"), "must be a struct")
	wantError(t, p.PutWithDigest(2, fields{"Digest": 1}, "z"), `no field "digest"`)
}
