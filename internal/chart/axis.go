package chart

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

// An Axis spans the values that are drawn against it.
type Axis struct {
	Label   string
	Log     bool      // values that are not positive are then left out
	Whole   bool      // ticks only at whole numbers
	Names   []string  // of the positions 0, 1, …, instead of numbers
	Include []float64 // values to span even if nothing is drawn there
}

// finite leaves out the largest numbers too, so that an axis has room beyond any that it shows.
func finite(x float64) bool { return math.Abs(x) <= 1e250 }

func (a Axis) shows(x float64) bool { return finite(x) && (x > 1e-250 || !a.Log) }

// span returns limits with some room around the values.
func (a Axis) span(values []float64) (low, high float64) {
	if a.Names != nil {
		return -0.5, float64(len(a.Names)) - 0.5
	}
	values = slices.DeleteFunc(slices.Concat(values, a.Include), func(x float64) bool { return !a.shows(x) })
	if len(values) == 0 {
		values = []float64{1}
	}
	low, high = slices.Min(values), slices.Max(values)
	if a.Log {
		room := max(1.1, math.Pow(high, 0.04)/math.Pow(low, 0.04))
		return low / room, high * room
	}
	room := 0.04 * (high - low)
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case a.Whole:
		room = max(room, 0.5)
	case high-low <= 1e-11*size+1e-300: // rounding is not worth showing
		room = 1e-3 * max(1, size)
	}
	return low - room, high + room
}

// place returns where a value lies along the axis. gonum's own logarithmic scale
// is not used, since it misplaces the label and shrinks the plot to make room.
func (a Axis) place(x float64) float64 {
	if a.Log {
		return math.Log(x)
	}
	return x
}

func (a Axis) apply(to *plot.Axis, values []float64) {
	low, high := a.span(values)
	ticks := a.ticks(low, high)
	for i := range ticks {
		ticks[i].Value = a.place(ticks[i].Value)
	}
	to.Min, to.Max = a.place(low), a.place(high)
	to.Tick.Marker = plot.ConstantTicks(ticks)
}

func (a Axis) ticks(low, high float64) (ticks []plot.Tick) {
	if a.Log && high/low > 5 {
		return logTicks(low, high)
	}
	least := (high - low) / 7
	if a.Whole {
		least = max(least, 1)
	}
	gap := roundGap(least)
	power := math.Floor(math.Log10(gap) + 0.01)
	size := math.Floor(math.Log10(max(math.Abs(low), math.Abs(high))))
	for i := math.Ceil(low / gap); i*gap <= high; i++ {
		x := i * gap
		if x == 0 {
			x = 0 // and not −0
		}
		label := strconv.FormatFloat(x, 'f', int(max(0, -power)), 64)
		if size > 8 || size < -4 {
			label = strconv.FormatFloat(x, 'g', int(size-power)+1, 64)
		}
		ticks = append(ticks, plot.Tick{Value: x, Label: label})
	}
	return ticks
}

// roundGap returns the smallest gap between ticks, from least up, that is 1, 2 or 5 times a power of ten.
func roundGap(least float64) float64 {
	gap := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{2, 2.5, 2} {
		if gap < least {
			gap *= factor
		}
	}
	return gap
}

func logTicks(low, high float64) (ticks []plot.Tick) {
	first, last := int(math.Floor(math.Log10(low))), int(math.Log10(high))
	factors := []float64{1}
	if high/low < 200 {
		factors = []float64{1, 2, 5}
	}
	for power := first; power <= last; power += 1 + (last-first)/10 {
		for _, factor := range factors {
			if x := factor * math.Pow10(power); low <= x && x <= high {
				ticks = append(ticks, plot.Tick{Value: x, Label: strconv.FormatFloat(x, 'g', 6, 64)})
			}
		}
	}
	return ticks
}
