package ledger

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Labels name what a result depends on. They must agree exactly.
type Labels map[string]string

// CommandLabel names what is run. If that differs, the other labels are not worth naming.
const CommandLabel = "command"

// storable returns a copy that JSON will not change, since it quotes what is not UTF-8.
func (l Labels) storable() Labels {
	text := func(s string) string {
		if utf8.ValidString(s) {
			return s
		}
		return strconv.Quote(s)
	}
	stored := Labels{}
	for name, value := range l {
		stored[text(name)] = text(value)
	}
	return stored
}

// differ says how stored labels differ from the wanted ones, or returns "".
func (l Labels) differ(wanted Labels) string {
	var all []string
	names := slices.AppendSeq(slices.Collect(maps.Keys(l)), maps.Keys(wanted))
	slices.Sort(names)
	if l[CommandLabel] != wanted[CommandLabel] {
		names = []string{CommandLabel}
	}
	for _, name := range slices.Compact(names) {
		switch a, b := l[name], wanted[name]; {
		case a == b:
		case strings.HasPrefix(a, digestPrefix) && strings.HasPrefix(b, digestPrefix):
			all = append(all, fmt.Sprintf("the content of its %s differs", printable(name)))
		default:
			all = append(all, fmt.Sprintf("its value for %s is %s, not %s", printable(name), describe(a), describe(b)))
		}
	}
	return strings.Join(all[:min(len(all), 3)], ", and ")
}

func describe(value string) string {
	switch {
	case value == "":
		return "the default"
	case strings.HasPrefix(value, digestPrefix):
		return "given"
	}
	return printable(value)
}

func printable(s string) string {
	quoted := fmt.Sprintf("%.100q", s)
	return quoted[1 : len(quoted)-1]
}

const otherModel = "its model or data differ"

// differ compares what is known of two parts before either has begun.
func (p *part) differ(wanted *part) string {
	if p.Kind != wanted.Kind {
		return fmt.Sprintf("it holds %s, not %s", printable(p.Kind), printable(wanted.Kind))
	}
	return p.Labels.differ(wanted.Labels)
}

// differ compares two shards, as far as both have got.
func (j *job) differ(wanted *job) string {
	if difference := j.Labels.differ(wanted.Labels); difference != "" {
		return difference
	}
	for i := range min(len(j.Parts), len(wanted.Parts)) {
		a, b := j.Parts[i], wanted.Parts[i]
		if difference := a.differ(b); difference != "" {
			return difference
		}
		bothCounted := a.Count != Uncounted && b.Count != Uncounted
		if !alike(a.Checks, b.Checks) || bothCounted && (a.Count != b.Count || a.Digest != b.Digest) {
			return otherModel
		}
	}
	if j.Shard.Count != wanted.Shard.Count {
		return fmt.Sprintf("it is one of %d shards, not of %d", j.Shard.Count, wanted.Shard.Count)
	}
	return ""
}

// alike allows for the rounding of another machine.
func alike(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*(1+math.Abs(x)) })
}

// A Check sums up many numbers, which may differ by rounding from machine to machine.
// Stored checks are compared with new ones, so its formula must never change.
type Check struct {
	Sum   float64
	count uint64
}

// Add gives each place its own weight, from 1 to 2 in size, and lets no number swamp the rest.
func (c *Check) Add(x float64) {
	c.count++
	z := c.count * 0x9e3779b97f4a7c15
	z = (z ^ z>>32) * 0xbf58476d1ce4e5b9
	const signBit, exponentOfOne = 1 << 63, 1023 << 52
	fraction := z << 1 >> 12
	weight := math.Float64frombits(z&signBit | exponentOfOne | fraction)
	x = math.Asinh(x)
	if math.IsNaN(x) {
		x = 1001
	}
	c.Sum += weight * max(-1000, min(x, 1000))
}

const digestPrefix = "sha256:"

// A Digest sums up bytes and integers, which are the same on every machine.
type Digest struct {
	hash.Hash
	buffer []byte
}

// NewDigest returns an empty one.
func NewDigest() *Digest { return &Digest{Hash: sha256.New()} }

// AddList adds the length of a list, and then its items.
func AddList[T int | int32 | uint64](d *Digest, list ...T) {
	d.buffer = binary.AppendUvarint(d.buffer[:0], uint64(len(list)))
	for _, item := range list {
		d.buffer = binary.AppendUvarint(d.buffer, uint64(item))
	}
	d.Write(d.buffer)
}

// String returns the digest so far, as a label.
func (d *Digest) String() string { return digestPrefix + hex.EncodeToString(d.Sum(nil)) }
