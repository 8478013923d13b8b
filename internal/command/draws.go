package command

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"hash"
	"io"
	"os"
	"strconv"
	"strings"
)

// A drawsFile is a CSV file of draws, in the form of R's posterior package. It
// is written under a name that ends in .partial, so that a failure neither
// destroys an earlier file nor passes for a whole one.
type drawsFile struct {
	path     string
	file     *os.File
	header   []byte
	perChain int
	row      []byte

	out  *bufio.Writer // nil until the file is begun or rewound
	sum  hash.Hash     // of what has been written
	size int64
}

// openDraws keeps what the partial file has, since a checkpoint may go on from it.
func openDraws(path string, perChain int, header []byte) (*drawsFile, error) {
	name := path + partialEnding
	mode := os.O_RDWR | os.O_CREATE
	if old, err := os.Stat(path); err == nil && !old.Mode().IsRegular() { // such as a pipe
		name = path
		mode = os.O_WRONLY
	}
	file, err := os.OpenFile(name, mode, 0o666)
	if err != nil {
		return nil, err
	}
	return &drawsFile{path: path, file: file, header: header, perChain: perChain, sum: sha256.New()}, nil
}

func drawsHeader(parameters, ids []string) []byte {
	names := []string{".chain", ".iteration", ".draw"}
	for _, name := range parameters {
		if strings.IndexAny(name, "=+-@\t\r.") == 0 { // a spreadsheet would run it, or R reserve it
			name = "b_" + name
		}
		names = append(names, name)
	}
	for _, id := range ids {
		names = append(names, "x["+id+"]")
	}
	var header bytes.Buffer
	_ = csv.NewWriter(&header).WriteAll([][]string{names}) // a buffer cannot fail
	return header.Bytes()
}

func (d *drawsFile) isStream() bool { return d.file.Name() == d.path }

func (d *drawsFile) underWay() bool { return d.out != nil }

// begin starts the file afresh, unless it is under way.
func (d *drawsFile) begin() error {
	if d.underWay() {
		return nil
	}
	d.out = bufio.NewWriter(d.file)
	if !d.isStream() {
		if err := d.file.Truncate(0); err != nil {
			return err
		}
	}
	return d.put(d.header)
}

func (d *drawsFile) put(text []byte) error {
	d.sum.Write(text)
	d.size += int64(len(text))
	_, err := d.out.Write(text)
	return err
}

// write adds a row. The chain and the index count from 0.
func (d *drawsFile) write(chain, index int, parameters, nodes []float64) error {
	if err := d.begin(); err != nil {
		return err
	}
	d.row = d.row[:0]
	for _, n := range [...]int{chain + 1, index + 1, chain*d.perChain + index + 1} {
		d.row = append(strconv.AppendInt(d.row, int64(n), 10), ',')
	}
	for _, values := range [...][]float64{parameters, nodes} {
		for _, value := range values {
			d.row = append(strconv.AppendFloat(d.row, value, 'g', -1, 64), ',')
		}
	}
	d.row[len(d.row)-1] = '\n'
	return d.put(d.row)
}

// mark syncs the file, and returns its length and its SHA-256.
func (d *drawsFile) mark() (string, error) {
	if err := d.begin(); err != nil {
		return "", err
	}
	if err := d.out.Flush(); err != nil {
		return "", err
	}
	if d.isStream() {
		return d.currentMark(), nil
	}
	return d.currentMark(), d.file.Sync()
}

func (d *drawsFile) currentMark() string { return fmt.Sprintf("%d %x", d.size, d.sum.Sum(nil)) }

// rewind cuts the file back to a mark.
func (d *drawsFile) rewind(mark string) error {
	if mark == "" {
		return d.begin()
	}
	if !d.readUpTo(mark, d.file) {
		if err := d.restore(mark); err != nil {
			return err
		}
	}
	d.out = bufio.NewWriter(d.file)
	if _, err := d.file.Seek(d.size, io.SeekStart); err != nil {
		return err
	}
	return d.file.Truncate(d.size)
}

// readUpTo takes the size and the sum from the start of a file, and reports whether they are those of the mark.
func (d *drawsFile) readUpTo(mark string, file *os.File) bool {
	length, _, _ := strings.Cut(mark, " ")
	size, _ := strconv.ParseInt(length, 10, 64)
	d.sum.Reset()
	d.size, _ = io.Copy(d.sum, io.NewSectionReader(file, 0, size))
	return d.currentMark() == mark
}

// restore copies the draws up to a mark from the file of their own name, where they are if the job had finished.
func (d *drawsFile) restore(mark string) error {
	lost := fmt.Errorf("neither %s nor %s has the draws that the checkpoint goes on from: "+
		"put the file back, or remove the checkpoint to start again", d.file.Name(), d.path)
	whole, err := os.Open(d.path)
	if err != nil {
		return lost
	}
	defer whole.Close()
	if !d.readUpTo(mark, whole) {
		return lost
	}
	_, err = io.CopyN(d.file, whole, d.size)
	return err
}

// finish closes the file, if there is one, and gives it its name.
func (d *drawsFile) finish() error {
	if d == nil {
		return nil
	}
	unbegun := d.begin()
	unflushed := d.out.Flush()
	unclosed := d.file.Close()
	if err := errors.Join(unbegun, unflushed, unclosed); err != nil || d.isStream() {
		return err
	}
	return os.Rename(d.file.Name(), d.path)
}

// abandon closes the file, if there is one, after a failure. Its error says where any new draws are.
func (d *drawsFile) abandon() error {
	if d == nil {
		return nil
	}
	if d.underWay() {
		d.out.Flush()
		d.file.Close()
		return fmt.Errorf("the draws so far are in %s", d.file.Name())
	}
	info, err := d.file.Stat()
	d.file.Close()
	if err == nil && info.Size() == 0 && !d.isStream() {
		os.Remove(d.file.Name())
	}
	return nil
}
