package ledger

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// A Source is the file of a shard.
type Source struct {
	Name string
	Open func() (io.ReadCloser, error)
}

type namedJob struct {
	job
	name string
}

// Merge returns the ledger of a whole job from its shards, in any order. The
// error names each one that is missing, repeated, unfinished or of another job.
func Merge(sources ...Source) (*Ledger, error) {
	if len(sources) == 0 {
		return nil, errors.New("there are no shards to merge")
	}
	var shards []*namedJob
	var faults []error
	for _, source := range sources {
		if j, err := source.read(); err != nil {
			faults = append(faults, err)
		} else {
			shards = append(shards, &namedJob{j, source.Name})
		}
	}
	if faults == nil {
		shards, faults = largestGroup(shards)
		faults = append(faults, findGaps(shards)...)
	}
	if faults != nil {
		const most = 20
		if len(faults) > most {
			faults = append(faults[:most], fmt.Errorf("and %d more", len(faults)-most))
		}
		return nil, errors.Join(faults...)
	}
	return join(shards), nil
}

func (s Source) read() (job, error) {
	r, err := s.Open()
	if err != nil {
		return job{}, err
	}
	defer r.Close()
	return read(s.Name, r)
}

// largestGroup returns the shards of the job that most of them are of, by index.
func largestGroup(shards []*namedJob) (group []*namedJob, foreign []error) {
	// Those that have got furthest say most about their job.
	shards = slices.Clone(shards)
	slices.SortStableFunc(shards, func(a, b *namedJob) int { return cmp.Compare(b.reach(), a.reach()) })
	var groups [][]*namedJob
	for _, s := range shards {
		i := slices.IndexFunc(groups, func(g []*namedJob) bool { return s.differ(&g[0].job) == "" })
		if i < 0 {
			groups = append(groups, []*namedJob{s})
		} else {
			groups[i] = append(groups[i], s)
		}
	}
	group = slices.MaxFunc(groups, func(a, b []*namedJob) int { return cmp.Compare(len(a), len(b)) })
	first := group[0]
	for _, other := range groups {
		if other[0] == first {
			continue
		}
		for _, s := range other {
			difference := cmp.Or(s.differ(&first.job), otherModel)
			foreign = append(foreign, fmt.Errorf("%s is of another job than %s: %s", s.name, first.name, difference))
		}
	}
	slices.SortStableFunc(group, func(a, b *namedJob) int { return cmp.Compare(a.Shard.Index, b.Shard.Index) })
	return group, foreign
}

// reach counts the parts that have begun, and again those that have a count.
func (j *job) reach() int {
	if j.endsUncounted() {
		return 2*len(j.Parts) - 1
	}
	return 2 * len(j.Parts)
}

func (j *job) endsUncounted() bool {
	return len(j.Parts) > 0 && j.Parts[len(j.Parts)-1].Count == Uncounted
}

// findGaps is given shards of one job, by index.
func findGaps(shards []*namedJob) (faults []error) {
	furthest := slices.MaxFunc(shards, func(a, b *namedJob) int { return cmp.Compare(a.reach(), b.reach()) })
	for i, s := range shards {
		shard := s.Shard.describe()
		if i > 0 && shards[i-1].Shard == s.Shard {
			faults = append(faults, fmt.Errorf("%s is repeated, in %s and %s", shard, shards[i-1].name, s.name))
		} else if s.reach() < max(1, furthest.reach()) || !s.finished() {
			faults = append(faults, fmt.Errorf("%s has not finished %s: repeat its command", s.name, shard))
		}
	}
	if err := findMissing(shards, furthest.Shard.Count); err != nil {
		faults = append(faults, err)
	}
	return faults
}

// findMissing names the shards from 1 to count that are not among the given ones, which are by index.
func findMissing(shards []*namedJob, count int) error {
	var ranges []string
	missing := 0
	next := 1
	skipTo := func(index int) {
		switch {
		case index == next+1:
			ranges = append(ranges, fmt.Sprint(next))
		case index > next:
			ranges = append(ranges, fmt.Sprintf("%d-%d", next, index-1))
		}
		missing += max(0, index-next)
		next = index + 1
	}
	for _, s := range shards {
		skipTo(s.Shard.Index)
	}
	skipTo(count + 1)
	switch missing {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("shard %s/%d is missing", ranges[0], count)
	}
	return fmt.Errorf("shards %s of %d are missing", strings.Join(ranges, ","), count)
}

func (j *job) finished() bool {
	for i, first := range j.firsts()[:len(j.Parts)] {
		if !j.Parts[i].finished(j.Shard, first) {
			return false
		}
	}
	return true
}

// join takes the plans and the note from shard 1.
func join(shards []*namedJob) *Ledger {
	l := &Ledger{name: shards[0].name, job: shards[0].job}
	l.job.Shard = whole
	if len(shards) > 1 {
		l.name = "the merge of " + l.name
	}
	for _, s := range shards[1:] {
		for i, p := range l.job.Parts {
			maps.Copy(p.Units, s.Parts[i].Units)
			p.Seconds += s.Parts[i].Seconds
		}
	}
	l.bytes = l.job.unitBytes()
	return l
}
