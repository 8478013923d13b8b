package framework_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/discrete"
)

func ExampleOpenJob() {
	folder, _ := os.MkdirTemp("", "")
	defer os.RemoveAll(folder)
	estimate := func(job *framework.Job) (*framework.Result, error) {
		return framework.Estimate(context.Background(), NewLevel(0.5, 1.5), framework.Settings{Runs: 10, Job: job})
	}

	// Each shard could be on a machine of its own, and would resume if it were killed.
	var files []string
	for i := 1; i <= 3; i++ {
		files = append(files, filepath.Join(folder, fmt.Sprint(i, ".json")))
		shard := framework.Shard{Index: i, Count: 3}
		job, err := framework.OpenJob(framework.JobSettings{Checkpoint: files[i-1], Shard: shard})
		if err != nil {
			log.Fatal(err)
		}
		if _, err := estimate(job); !errors.Is(err, framework.ErrShard) {
			log.Fatal(err)
		}
		if err := job.Close(); err != nil {
			log.Fatal(err)
		}
	}

	job, err := framework.MergeShards(files...)
	if err != nil {
		log.Fatal(err)
	}
	result, err := estimate(job)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log Z = %.1f from %d runs\n", result.LogZ, len(result.Runs))
	// Output: log Z = -3.0 from 10 runs
}

// A call describes its result with every bit, and is given a function to call now and then.
type call func(ctx context.Context, job *framework.Job, tick func()) (string, error)

func describe(r *framework.Result) string {
	if r == nil {
		return ""
	}
	r.Elapsed = 0
	return fmt.Sprintf("%+v", *r)
}

func describePosterior(p *framework.Posterior) (text string) {
	if p == nil {
		return ""
	}
	for _, s := range slices.Concat(p.Parameters, p.Quantities) {
		text += fmt.Sprintln(s.Name, s.Mean, s.SD, s.StdErr, s.Q05, s.Median, s.BulkESS, s.TailESS, s.RHat, s.Trace())
	}
	return text + fmt.Sprint(p.Warnings, p.Acceptance, p.Stride, p.Lookahead, p.Chains, p.Draws, p.Particles, p.Seed)
}

func estimateCall[X any](m framework.Model[X], s framework.Settings, marginals bool, f func(*X) float64) call {
	return func(ctx context.Context, job *framework.Job, tick func()) (string, error) {
		s.Job, s.Runs, s.Particles, s.Seed = job, 7, 40, 3
		ticking := func(x *X) float64 {
			tick()
			return f(x)
		}
		query := framework.Query[X]{Marginals: marginals, Expect: []func(*X) float64{ticking}}
		r, err := framework.Infer(ctx, m, s, query)
		return describe(r), err
	}
}

// torus is too wide for exact tables in a few megabytes.
func torus(side int, change float64) *discrete.Model {
	l := framework.Lattice{Rows: side, Columns: side, Periodic: true}
	n := &discrete.Network{Variables: slices.Repeat([]discrete.Variable{{Size: 2}}, l.Sites())}
	for i, e := range l.Edges() {
		table := []float64{2 + math.Sin(float64(i)), 1, 1, 2}
		n.Factors = append(n.Factors, discrete.Factor{Scope: e[:], Table: table})
	}
	n.Factors[5].Table[2] += change
	return testutil.Must(discrete.New(n))
}

func calls() map[string]call {
	longChain := 8401 // too long for every draw to be kept
	if testing.Short() {
		longChain = 901
	}
	springs, _ := grid(4, 0)
	first := func(x *testmodels.SpringsValues) float64 { return x.X[0] }
	hooks := func(tick func()) framework.Hooks[LevelValues] {
		measure := func(x *LevelValues, values []float64) {
			tick()
			values[0] = x.X[1]
		}
		return framework.Hooks[LevelValues]{Names: []string{"x"}, Measure: measure}
	}
	chains := func(job *framework.Job, sweeps int) framework.ChainSettings {
		return framework.ChainSettings{Job: job, Chains: 3, Sweeps: sweeps, Thin: 2, Particles: 8, Seed: 5}
	}
	shifted := framework.Parameters[*Level]{
		Names: []string{"y"},
		Start: []float64{0},
		New:   func() *Level { return NewLevel(0.5, 1.5) },
		Set:   func(m *Level, theta []float64) { m.Y[0] = theta[0] },
	}
	annealing := framework.Settings{Method: framework.AIS(framework.Adaptive(10))}
	one := func(*testmodels.ClustersValues) float64 { return 1 }
	firstSpin := func(x *discrete.ModelValues) float64 { return float64(x.X[0]) }
	return map[string]call{
		"SMC":        estimateCall(springs, framework.Settings{Lookahead: none, ESSThreshold: new(0.0)}, false, first),
		"look-ahead": estimateCall(springs, framework.Settings{}, false, first),
		"AIS":        estimateCall(springs, annealing, false, first),
		"tally":      estimateCall(testmodels.NewClusters(1, 2, 5, 6), framework.Settings{}, false, one),
		"tables":     estimateCall(torus(12, 0), framework.Settings{Memory: 2 << 20}, true, firstSpin),
		"PGAS, with a stride": func(ctx context.Context, job *framework.Job, tick func()) (string, error) {
			p, err := framework.Sample(ctx, NewLevel(0.5, 1.5), chains(job, longChain), hooks(tick))
			return describePosterior(p), err
		},
		"particle Gibbs": func(ctx context.Context, job *framework.Job, tick func()) (string, error) {
			update := func(_ *Level, x *LevelValues, theta []float64, r *dist.Rand) error {
				theta[0] = x.X[0] + r.NormFloat64()
				return nil
			}
			p, err := framework.ParticleGibbs(ctx, shifted, update, chains(job, 900), hooks(tick))
			return describePosterior(p), err
		},
		"PMMH": func(ctx context.Context, job *framework.Job, tick func()) (string, error) {
			s := chains(job, 900)
			s.BurnIn = new(600) // so that it is saved while it adapts
			logPrior := func(theta []float64) float64 {
				tick()
				return -theta[0] * theta[0]
			}
			p, err := framework.PMMH(ctx, shifted, logPrior, s, hooks(tick))
			return describePosterior(p), err
		},
	}
}

func checkpoint(t *testing.T) framework.JobSettings {
	return framework.JobSettings{Checkpoint: filepath.Join(t.TempDir(), "job")}
}

func inJob(t *testing.T, ctx context.Context, settings framework.JobSettings, c call, tick func()) (string, error) {
	job := testutil.Must(framework.OpenJob(settings))
	got, err := c(ctx, job, tick)
	testutil.Check(t, "close", job.Close())
	return got, err
}

func TestAResumedJobHasTheSameBits(t *testing.T) {
	for name, c := range calls() {
		t.Run(name, func(t *testing.T) {
			if name == "tables" { // each attempt repeats a slow set-up
				testutil.Slow(t)
			}
			var all atomic.Int64
			want := testutil.Must(c(t.Context(), nil, func() { all.Add(1) }))
			if name == "tables" && (!strings.Contains(want, "Lookahead:tables") || strings.Contains(want, "Exact:true")) {
				t.Fatal("the tables are not approximate")
			}
			settings := checkpoint(t)
			var stops, partial int
			for ; ; stops++ {
				ctx, cancel := context.WithCancel(t.Context())
				var ticks atomic.Int64
				got, err := inJob(t, ctx, settings, c, func() {
					if ticks.Add(1) > all.Load()*2/5 {
						cancel()
					}
				})
				cancel()
				if err == nil && got == want {
					break
				} else if !errors.Is(err, context.Canceled) || stops > 100 {
					t.Fatalf("after %d stops: %v\ngot  %.600s\nwant %.600s", stops, err, got, want)
				}
				partial += min(1, len(got))
			}
			got, err := inJob(t, t.Context(), settings, c, func() { t.Error("a finished job does more work") })
			if partial == 0 || err != nil || got != want {
				t.Errorf("%d stops gave %d partial results; then %v, %.600s", stops, partial, err, got)
			}
		})
	}
}

// A fuse is a context that ends once it has been looked at so many times.
type fuse struct {
	context.Context
	left   atomic.Int64
	cancel func()
}

func (f *fuse) look() context.Context {
	if f.left.Add(-1) < 0 {
		f.cancel()
	}
	return f.Context
}

func (f *fuse) Err() error            { return f.look().Err() }
func (f *fuse) Done() <-chan struct{} { return f.look().Done() }

func TestAStopDuringTheSetUpChangesNoChoice(t *testing.T) {
	for _, name := range []string{"look-ahead", "AIS"} {
		c := calls()[name]
		want := testutil.Must(c(t.Context(), nil, func() {}))
		for looks := int64(0); ; looks += 1 + looks/4 {
			ctx := new(fuse)
			settings := checkpoint(t)
			ctx.Context, ctx.cancel = context.WithCancel(t.Context())
			ctx.left.Store(looks)
			inJob(t, ctx, settings, c, func() {})
			ctx.cancel()
			if _, err := os.Stat(settings.Checkpoint); err == nil {
				if got, err := inJob(t, t.Context(), settings, c, func() {}); got != want {
					t.Errorf("%s, stopped at look %d: %v\ngot  %.300s\nwant %.300s", name, looks, err, got, want)
				}
				break
			}
		}
	}
}

// The sample has what the command's samples lack. It is as a release wrote it, and must never change.
func TestAStoredJobOfAnnealingAndPMMHStillOpens(t *testing.T) {
	path := filepath.Join(t.TempDir(), "job")
	testutil.Check(t, "copy", os.WriteFile(path, testutil.Must(os.ReadFile("testdata/stored/format1.json")), 0o600))
	job := testutil.Must(framework.OpenJob(framework.JobSettings{Checkpoint: path}))
	defer job.Close()
	for _, name := range []string{"AIS", "PMMH"} {
		_, err := calls()[name](t.Context(), job, func() { t.Error("a finished job does more work") })
		testutil.Check(t, name, err)
	}
	r, p := testutil.Must(job.Results())[0], testutil.Must(job.Posteriors(t.Context()))[0]
	got := fmt.Sprintf("%.6f %.6f %.6f", r.LogZ, p.Parameters[0].Mean, p.Acceptance)
	if got != "1.892970 0.150935 0.203333" {
		t.Error("log Z, the mean and the acceptance are", got)
	}
}

func TestMergedShardsHaveTheSameBits(t *testing.T) {
	for name, c := range calls() {
		if name == "tables" && testing.Short() {
			continue
		}
		want := testutil.Must(c(t.Context(), nil, func() {}))
		for _, count := range []int{2, 8} {
			if count > 2 && (name == "tables" || testing.Short()) { // each shard repeats the set-up
				continue
			}
			t.Run(fmt.Sprint(name, count), func(t *testing.T) {
				var files []string
				for i := count; i >= 1; i-- {
					settings := checkpoint(t)
					settings.Shard = framework.Shard{Index: i, Count: count}
					files = append(files, settings.Checkpoint)
					got, err := inJob(t, t.Context(), settings, c, func() {})
					if got != "" || !errors.Is(err, framework.ErrShard) {
						t.Fatal(got, err)
					}
				}
				job := testutil.Must(framework.MergeShards(files...))
				stored := ""
				for _, r := range testutil.Must(job.Results()) {
					stored += describe(r)
				}
				for _, p := range testutil.Must(job.Posteriors(t.Context())) {
					stored += describePosterior(p)
				}
				again := testutil.Must(c(t.Context(), job, func() { t.Error("a merged job does more work") }))
				if stored != want || again != want {
					t.Errorf("stored %.600s\nagain  %.600s\nwant   %.600s", stored, again, want)
				}
			})
		}
	}
}

func TestAnotherModelOrSettingIsRefused(t *testing.T) {
	level := func(s framework.Settings, y ...float64) call {
		return estimateCall(NewLevel(y...), s, false, func(*LevelValues) float64 { return 0 })
	}
	finite := func(change float64) call {
		zero := func(*discrete.ModelValues) float64 { return 0 }
		return estimateCall(torus(3, change), framework.Settings{}, false, zero)
	}
	base := level(framework.Settings{}, 1, 2)
	ordered := level(framework.Settings{Order: framework.Sequence(0, 1)}, 1, 2)
	annealed := level(framework.Settings{Method: framework.ASIR(framework.Linear(3))}, 1, 2)
	for _, c := range []struct {
		first, second call
		want          string
	}{
		{base, level(framework.Settings{}, 1, 2.00001), "its model or data differ"},
		{base, level(framework.Settings{}, 2, 1), "its model or data differ"},
		{base, level(framework.Settings{}, 1, 2, 3), "the content of its graph differs"},
		{base, level(framework.Settings{ESSThreshold: new(1.0)}, 1, 2), "its value for ESS threshold is 0.5, not 1"},
		{base, level(framework.Settings{Lookahead: none}, 1, 2), "its value for look-ahead is the default, not none"},
		{base, ordered, "its value for order is the default, not given"},
		{base, annealed, "its value for method is the default, not ASIR"},
		{base, calls()["PMMH"], "it holds runs, not chains"},
		{calls()["particle Gibbs"], calls()["PMMH"], "its value for sampler is the default, not PMMH"},
		{finite(0), finite(1e-5), "its model or data differ"},
	} {
		settings := checkpoint(t)
		testutil.Must(inJob(t, t.Context(), settings, c.first, func() {}))
		before := testutil.Must(os.ReadFile(settings.Checkpoint))
		_, err := inJob(t, t.Context(), settings, c.second, func() {})
		wantError(t, err, "is of another job: .*"+c.want)
		if !bytes.Equal(before, testutil.Must(os.ReadFile(settings.Checkpoint))) {
			t.Errorf("%s: the file has changed", c.want)
		}
	}
}

func TestATimedJobKeepsWhatItsPilotChose(t *testing.T) {
	limit := 2 * time.Second
	if testing.Short() {
		limit = 400 * time.Millisecond
	}
	settings := checkpoint(t)
	estimate := func(ctx context.Context, progress func(float64)) (*framework.Result, error) {
		job := testutil.Must(framework.OpenJob(settings))
		defer job.Close()
		s := framework.Settings{Time: limit, Memory: 16 << 20, Job: job, Progress: progress}
		return framework.Estimate(ctx, torus(16, 0), s)
	}
	ctx, cancel := context.WithCancel(t.Context())
	partial, err := estimate(ctx, func(done float64) {
		if done > 0.5 {
			cancel()
		}
	})
	cancel()
	if errors.Is(err, framework.ErrTooLittleTime) {
		t.Skip("the machine is too slow: ", err)
	} else if partial == nil {
		t.Fatal(err)
	}
	// Two copies of the checkpoint must end alike, however their clocks run.
	saved := testutil.Must(os.ReadFile(settings.Checkpoint))
	one := testutil.Must(estimate(t.Context(), nil))
	testutil.Check(t, "copy", os.WriteFile(settings.Checkpoint, saved, 0o600))
	two := testutil.Must(estimate(t.Context(), nil))
	samePlan := one.Particles == partial.Particles && one.UpperBound == partial.UpperBound
	if !samePlan || len(one.Runs) < len(partial.Runs) || describe(one) != describe(two) {
		t.Errorf("%d runs of %d, and then %d of %d with %v and %v",
			len(partial.Runs), partial.Particles, len(one.Runs), one.Particles, one.LogZ, two.LogZ)
	}
}

func TestDrawsAreRewoundToTheCheckpoint(t *testing.T) {
	var rows []string
	sample := func(job *framework.Job, failAt int) error {
		settings := framework.ChainSettings{Job: job, Particles: 4}
		_, err := framework.Sample(t.Context(), NewLevel(0.5, 1.5), settings, framework.Hooks[LevelValues]{
			Draw: func(d framework.Draw[LevelValues]) error {
				rows = append(rows, fmt.Sprint(d.Chain, d.Index, d.X.X))
				if len(rows) == failAt {
					return errors.New("lost")
				}
				return nil
			},
			Mark: func() (string, error) { return strconv.Itoa(len(rows)), nil },
			Rewind: func(mark string) error {
				rows = rows[:testutil.Must(strconv.Atoi("0"+mark))]
				return nil
			},
		})
		return err
	}
	testutil.Check(t, "unbroken", sample(nil, -1))
	want, settings := rows, checkpoint(t)
	rows = nil
	for _, failAt := range []int{100, 1500, 3000, -1} {
		job := testutil.Must(framework.OpenJob(settings))
		if err := sample(job, failAt); (err == nil) != (failAt < 0) || job.Close() != nil {
			t.Fatal(failAt, err)
		}
	}
	if !slices.Equal(rows, want) {
		t.Errorf("there are %d rows, and %d are wanted", len(rows), len(want))
	}
}

func TestAJobStoppedAtItsLastSaveGivesItsResult(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	settings := framework.ChainSettings{Job: testutil.Must(framework.OpenJob(framework.JobSettings{})), Sweeps: 10}
	posterior, err := framework.Sample(ctx, NewLevel(1), settings, framework.Hooks[LevelValues]{
		Names: []string{"x"}, Measure: func(x *LevelValues, values []float64) { values[0] = x.X[0] },
		Draw: func(framework.Draw[LevelValues]) error { return nil }, Rewind: func(string) error { return nil },
		Mark: func() (string, error) { cancel(); return "end", nil },
	})
	if err != nil || posterior.Draws != 10 {
		t.Errorf("got %+v, %v", posterior, err)
	}
}

func TestWhatAJobCannotKeep(t *testing.T) {
	job := func(shard framework.Shard) *framework.Job {
		return testutil.Must(framework.OpenJob(framework.JobSettings{Shard: shard}))
	}
	m, whole := NewLevel(1), framework.Shard{}
	query := framework.Query[LevelValues]{Draw: func(int, *LevelValues, float64) error { return nil }}
	_, err := framework.Infer(t.Context(), m, framework.Settings{Job: job(whole)}, query)
	wantError(t, err, "cannot keep the draws")

	hooks := framework.Hooks[LevelValues]{Draw: func(framework.Draw[LevelValues]) error { return nil }}
	_, err = framework.Sample(t.Context(), m, framework.ChainSettings{Job: job(whole)}, hooks)
	wantError(t, err, "needs Hooks.Mark and Hooks.Rewind")
	hooks.Mark = func() (string, error) { return "\x00\xff", nil }
	hooks.Rewind = func(string) error { return nil }
	_, err = framework.Sample(t.Context(), m, framework.ChainSettings{Job: job(whole), Sweeps: 10}, hooks)
	wantError(t, err, "not UTF-8 text")

	half := job(framework.Shard{Index: 1, Count: 2})
	wantError(t, failure(t, m, framework.Settings{Job: half, Time: time.Second}), "each shard would fit other sizes")
	long := NewLevel(make([]float64, 1000)...)
	wantError(t, failure(t, long, framework.Settings{Job: job(whole), Runs: 100000}), "use more shards")
	_, err = framework.OpenJob(framework.JobSettings{Shard: framework.Shard{Index: 0, Count: 2}})
	wantError(t, err, "I from 1 to N")
}
