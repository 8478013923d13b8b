package pace

import (
	"fmt"
	"sync"
	"time"
)

// A Cost is what a unit of work asks of a budget.
type Cost struct {
	Pieces       int
	SetUp, Piece time.Duration // the least that the set-up takes, and each piece
	Share        float64       // of the spare time, for each piece; only the ratios matter
}

// A Divider hands out time to pieces as they begin, so that later ones make up
// for the errors of earlier ones. Its numbers are seconds, and its times count
// from the start of the budget.
type Divider struct {
	budget    Budget
	workers   float64
	least     float64 // when the pieces would end if they had no spare time
	leastRate float64 // of time to share, so that a stall does not starve the last pieces

	mutex            sync.Mutex
	reserved, shares float64 // of the pieces to come: the least that they cost, and their shares
	running          float64 // pieces
	ends             float64 // the sum of the times at which those should end
}

// Divide shares what is left of the budget among some units.
func (b Budget) Divide(workers int, costs []Cost) *Divider {
	d := &Divider{budget: b, workers: float64(workers)}
	tasks := 0.0 // that can go side by side
	for _, c := range costs {
		count := float64(c.Pieces)
		d.reserved += c.SetUp.Seconds() + count*c.Piece.Seconds()
		d.shares += count * c.Share
		if c.Pieces > 0 || c.SetUp > 0 {
			tasks += max(1, count)
		}
	}
	now := d.now()
	if tasks > 0 {
		d.least = now + d.reserved/min(d.workers, tasks)
	}
	if d.shares > 0 {
		d.leastRate = max(0, d.spare(now)) / d.shares / 2
	}
	return d
}

// Check refuses units that would overrun the leeway even with no spare time.
func (d *Divider) Check() error {
	if d.least > (1+Leeway)*d.budget.Time.Seconds() {
		return fmt.Errorf("%w: it needs about %v", ErrTooLittleTime, Brief(duration(d.least*1e9)))
	}
	return nil
}

func (d *Divider) now() float64 { return time.Since(d.budget.Start).Seconds() }

// spare returns the workers' time that is neither given out nor reserved.
func (d *Divider) spare(now float64) float64 {
	givenOut := d.ends - now*d.running
	return (d.budget.Time.Seconds()-now)*d.workers - givenOut - d.reserved
}

// EndSetUp frees the time that was reserved for the set-up of a unit.
func (d *Divider) EndSetUp(c Cost) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.reserved -= c.SetUp.Seconds()
}

// Spend does one piece of a unit, and tells it when it should end. It may be called from several goroutines.
func (d *Divider) Spend(c Cost, piece func(end time.Time) error) error {
	end := d.begin(c)
	defer d.finish(end)
	return piece(d.budget.Start.Add(duration(end * 1e9)))
}

func (d *Divider) begin(c Cost) (end float64) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	now := d.now()
	rate := max(d.leastRate, d.spare(now)/max(d.shares, c.Share))
	// Only a piece that begins near the deadline may pass it, and not by much.
	deadline := d.budget.Time.Seconds()
	latest := max(deadline, min(now+deadline/50, late*deadline))
	end = min(now+c.Piece.Seconds()+c.Share*rate, latest)

	d.reserved -= c.Piece.Seconds()
	d.shares -= c.Share
	d.running++
	d.ends += end
	return end
}

func (d *Divider) finish(end float64) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.running--
	d.ends -= end
}
