package lda

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

var keptDocuments = [][]int32{{0, 1, 0}, {}, {1, 1, 0, 1}, {0}, {1, 0, 0, 0, 1}, {1, 1}}

// inJob describes the scores and their total. It ends the context after some documents.
func inJob(
	t *testing.T, j framework.JobSettings, m *Model, s Settings, stopAfter int, documents [][]int32,
) (text string, r *Result, err error) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s.Job = testutil.Must(framework.OpenJob(j))
	r, err = m.Score(ctx, Documents(documents...), s, func(score Score) error {
		text += fmt.Sprintln(score)
		stopAfter--
		if stopAfter == 0 {
			cancel()
			return ctx.Err()
		}
		return nil
	})
	testutil.Check(t, "close", s.Job.Close())
	return text + describe(r), r, err
}

func describe(r *Result) string {
	if r == nil {
		return ""
	}
	r.Elapsed = 0
	return fmt.Sprint(*r)
}

func checkpoint(t *testing.T) framework.JobSettings {
	return framework.JobSettings{Checkpoint: filepath.Join(t.TempDir(), "job")}
}

func TestResumedAndMergedScoresHaveTheSameBits(t *testing.T) {
	for _, s := range []Settings{
		{Proportions: true, AlwaysLookahead: true}, {Method: LRS}, {Method: Exact}, {Particles: 2, Runs: 1},
	} {
		r, all := scores(pair(), s, keptDocuments...)
		want := ""
		for _, score := range all {
			want += fmt.Sprintln(score)
		}
		want += describe(r)

		j := checkpoint(t)
		if _, r, err := inJob(t, j, pair(), s, 3, keptDocuments); !errors.Is(err, context.Canceled) || r.Documents != 3 {
			t.Fatal(r, err)
		}
		if got, _, err := inJob(t, j, pair(), s, -1, keptDocuments); got != want {
			t.Errorf("resumed: %v\ngot  %s\nwant %s", err, got, want)
		}

		var files []string
		for _, i := range []int{3, 1, 4, 2} {
			j = checkpoint(t)
			j.Shard = framework.Shard{Index: i, Count: 4}
			files = append(files, j.Checkpoint)
			if _, _, err := inJob(t, j, pair(), s, -1, keptDocuments); !errors.Is(err, framework.ErrShard) {
				t.Fatal(err)
			}
		}
		got := ""
		r = testutil.Must(Stored(testutil.Must(framework.MergeShards(files...)), func(score Score) error {
			got += fmt.Sprintln(score)
			return nil
		}))
		got += describe(r)
		if got != want {
			t.Errorf("merged:\ngot  %s\nwant %s", got, want)
		}
	}
}

func TestOtherDocumentsOrTopicsAreRefused(t *testing.T) {
	changed := slices.Clone(keptDocuments)
	changed[1] = []int32{0}
	other := testutil.Must(New([][]float64{{0.9, 0.1}, {0.2, 0.80001}}, 0.5))
	for i, c := range []struct {
		model     *Model
		stopAfter int
		documents [][]int32
	}{
		{pair(), 3, changed},
		{pair(), 3, keptDocuments[:2]},
		{pair(), -1, keptDocuments[:5]},
		{pair(), -1, append(keptDocuments[:6:6], nil)},
		{other, 3, keptDocuments},
	} {
		j := checkpoint(t)
		inJob(t, j, pair(), Settings{}, c.stopAfter, keptDocuments)
		before := testutil.Must(os.ReadFile(j.Checkpoint))
		_, _, err := inJob(t, j, c.model, Settings{}, -1, c.documents)
		after := testutil.Must(os.ReadFile(j.Checkpoint))
		if err == nil || !strings.Contains(err.Error(), "is of another job") || !bytes.Equal(before, after) {
			t.Errorf("case %d: %v", i, err)
		}
	}
}

func TestATimedJobGoesOnWithItsRuns(t *testing.T) {
	j, s := checkpoint(t), Settings{Time: 500 * time.Millisecond, Workers: 1}
	if testing.Short() {
		s.Time = 150 * time.Millisecond
	}
	before, first, err := inJob(t, j, pair(), s, 5, keptDocuments)
	if errors.Is(err, framework.ErrTooLittleTime) {
		t.Skip("the machine is too slow: ", err)
	}
	s.Start = time.Now().Add(-time.Hour) // so that a new job would be refused
	after, second, err := inJob(t, j, pair(), s, -1, keptDocuments)
	finished := before[:strings.LastIndex(before, "\n")]
	if err != nil || second.Documents != 6 || len(second.Runs) != len(first.Runs) ||
		!strings.HasPrefix(after, finished) {
		t.Errorf("%v\nbefore %s\nafter  %s", err, before, after)
	}
}
