package chart

// A Mark is a way to draw a series.
type Mark int

// The marks.
const (
	Points Mark = iota // with a bar from Low to High
	Joined             // the same, and a line through them
	Line               // with a band from Low to High
	Level              // a line across the plot at Y[0], with a band
	Box                // at X[0]: the median, quartiles and range of Y
)

// A Series has a Y for each X, and perhaps an interval. A Y of −Inf is marked at
// the bottom edge, and any other value that the axes cannot show is left out.
type Series struct {
	Name            string // for the legend, if not empty
	Mark            Mark
	Colour          Colour
	Dashed          bool
	X, Y, Low, High []float64
}

// Add adds a point with an interval.
func (s *Series) Add(x, y, low, high float64) {
	s.X = append(s.X, x)
	s.Y = append(s.Y, y)
	s.Low = append(s.Low, low)
	s.High = append(s.High, high)
}

// AddEstimate adds a point with an interval of two standard errors either way.
func (s *Series) AddEstimate(x, y, stdErr float64) { s.Add(x, y, y-2*stdErr, y+2*stdErr) }

// Count returns from, from+gap, …: n numbers.
func Count(n int, from, gap float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = from + gap*float64(i)
	}
	return x
}
