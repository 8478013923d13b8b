package ledger

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"regexp"
	"strconv"
)

// Format is the version of the files that this release writes. It reads that and every earlier one.
const Format = 1

const (
	magic        = `{"smcgraph":"job","format":`
	maxBytes     = 1 << 30 // of the units in a file
	maxFileBytes = 2<<30 - 1
	maxUnits     = 1 << 30
	unitOverhead = 40 // bytes around a unit's value
)

// checkSize refuses units that would be too large for a file.
func checkSize(bytes float64) error {
	if bytes > maxBytes {
		return fmt.Errorf("the job's file would hold %.2f GiB, and the limit is 1 GiB: use more shards, or fewer runs",
			bytes/maxBytes)
	}
	return nil
}

func (j job) clone() job {
	parts := make([]*part, len(j.Parts))
	for i, p := range j.Parts {
		parts[i] = new(*p)
		parts[i].Units = maps.Clone(p.Units)
	}
	j.Parts = parts
	return j
}

func write(w io.Writer, j job) (int64, error) {
	body, err := json.Marshal(j)
	if err != nil {
		return 0, err
	}
	if len(body) > maxFileBytes-256 {
		return 0, errors.New("the job's file would be larger than 2 GiB: split its calls among several jobs")
	}
	head := fmt.Appendf(nil, `%s%d,"sha256":"%x","job":`, magic, Format, sha256.Sum256(body))
	return io.Copy(w, io.MultiReader(bytes.NewReader(head), bytes.NewReader(body), bytes.NewReader([]byte("}\n"))))
}

func readFile(path string) (job, error) {
	file, err := os.Open(path)
	if err != nil {
		return job{}, err
	}
	defer file.Close()
	return read(path, file)
}

var (
	version = regexp.MustCompile(`^` + regexp.QuoteMeta(magic) + `(\d+),`)
	header  = regexp.MustCompile(version.String() + `"sha256":"([0-9a-f]{64})","job":`)

	// The second form is a file whose keys have been sorted or reversed.
	reformatted = regexp.MustCompile(`"smcgraph"|"job":\s*\{\s*"(labels|parts)"`)
)

// readContent looks at the start before it reads the rest, so that a large file of another kind is refused at once.
func readContent(name string, r io.Reader) ([]byte, error) {
	var content bytes.Buffer
	if _, err := io.CopyN(&content, r, 256); err != nil && err != io.EOF {
		return nil, unreadable(name, err)
	}
	if err := checkStart(content.Bytes()); err != nil {
		return nil, fmt.Errorf("%s %w", name, err)
	}
	if sizeOf(r) > maxFileBytes {
		return nil, tooLarge(name)
	}
	if _, err := content.ReadFrom(io.LimitReader(r, maxFileBytes)); err != nil {
		return nil, unreadable(name, err)
	}
	if content.Len() > maxFileBytes {
		return nil, tooLarge(name)
	}
	return content.Bytes(), nil
}

func read(name string, r io.Reader) (j job, err error) {
	content, err := readContent(name, r)
	if err != nil {
		return j, err
	}
	body, err := unseal(bytes.TrimRight(content, " \t\r\n"))
	if err != nil {
		return j, fmt.Errorf("%s %w", name, err)
	}
	if err := json.Unmarshal(body, &j); err != nil {
		return j, fmt.Errorf("%s is damaged: %w", name, err)
	}
	if err := j.check(); err != nil {
		return j, fmt.Errorf("%s is damaged: %w", name, err)
	}
	return j, nil
}

// sizeOf returns the length of a file, or 0 if that is unknown.
func sizeOf(r io.Reader) int64 {
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil {
			return info.Size()
		}
	}
	return 0
}

func unreadable(name string, err error) error {
	return fmt.Errorf("cannot read %s: %w", name, cause(err))
}

func tooLarge(name string) error {
	return fmt.Errorf("%s is larger than any job's file, which has at most 2 GiB", name)
}

var errCutOff = errors.New("is cut off")

func checkStart(start []byte) error {
	switch match := version.FindSubmatch(start); {
	case len(start) == 0:
		return fmt.Errorf("%w: it is empty", errCutOff)
	case match != nil:
		if format, _ := strconv.Atoi(string(match[1])); format > Format {
			return fmt.Errorf("has format %s, and this release reads up to %d: use a newer one", match[1], Format)
		} else if format == 0 {
			return errors.New("is damaged: there is no format 0")
		}
		return nil
	case bytes.HasPrefix([]byte(magic), bytes.TrimRight(start, "0123456789")):
		return errCutOff
	case reformatted.Match(bytes.ReplaceAll(start, []byte{0}, nil)):
		return errors.New("is damaged: its start has been changed, as by an editor or another encoding")
	}
	return errors.New("is not a checkpoint or a shard")
}

// unseal returns the job within a file, if its checksum is right.
func unseal(content []byte) ([]byte, error) {
	if match := header.FindSubmatch(content[:min(len(content), 256)]); match != nil {
		body, closed := bytes.CutSuffix(content[len(match[0]):], []byte("}"))
		if closed && fmt.Sprintf("%x", sha256.Sum256(body)) == string(match[2]) {
			return body, nil
		}
	}
	decoder := json.NewDecoder(bytes.NewReader(content))
	switch err := decoder.Decode(new(json.RawMessage)); {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, fmt.Errorf("%w after %d bytes", errCutOff, len(content))
	case err == nil && decoder.InputOffset() < int64(len(content)):
		return nil, fmt.Errorf("is damaged: something follows the job, after byte %d", decoder.InputOffset())
	}
	return nil, errors.New("is damaged: its checksum is wrong")
}

// validCount lets only the last part of a job be uncounted.
func validCount(count int, last bool) bool {
	if count == Uncounted {
		return last
	}
	return count >= 0 && count <= maxUnits
}

// check refuses what no release writes.
func (j *job) check() error {
	for i, p := range j.Parts {
		if p == nil || p.Units == nil || !validCount(p.Count, i == len(j.Parts)-1) {
			return fmt.Errorf("part %d has no units, or no count", i)
		}
	}
	if err := j.Shard.check(); err != nil {
		return err
	}
	for i, first := range j.firsts()[:len(j.Parts)] {
		p := j.Parts[i]
		for number := range p.Units {
			inRange := number >= 0 && (p.Count == Uncounted || number < p.Count)
			if !inRange || !j.Shard.owns(first, number) {
				return fmt.Errorf("unit %d of part %d does not belong in it", number, i)
			}
		}
	}
	return nil
}
