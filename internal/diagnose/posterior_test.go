package diagnose

import (
	"math"
	"testing"
)

// The answers are those of R's posterior 1.4.0 (mean, sd, mcse_mean, quantile,
// ess_bulk, ess_tail and rhat) for the same series, which are whole numbers so
// that both languages produce them exactly.
func TestAgreesWithPosterior(t *testing.T) {
	for _, c := range []struct {
		name                    string
		chains, draws           int
		phi, shift, scale, grid float64
		want                    Summary
	}{
		{"independent", 4, 100, 0, 0, 0, 1, Summary{
			Mean: -4712.925, SD: 58910.3343762, StdErr: 2790.15670719,
			Q05: -89394.65, Median: -4969.5, Q95: 88421.25,
			BulkESS: 437.47249363, TailESS: 373.488009052, RHat: 0.997047784746,
		}},
		{"odd length", 3, 101, 0.75, 0, 0, 1, Summary{
			Mean: -11343.1221122, SD: 80692.8460715, StdErr: 13129.5385164,
			Q05: -141296.9, Median: -8731, Q95: 115267,
			BulkESS: 37.8645245529, TailESS: 73.2387323433, RHat: 1.07026680072,
		}},
		{"one chain", 1, 250, 0.5, 0, 0, 1, Summary{
			Mean: -6252.036, SD: 64417.3894168, StdErr: 6707.22176487,
			Q05: -107633.35, Median: -1709, Q95: 101411.45,
			BulkESS: 90.5872867499, TailESS: 111.646289522, RHat: 0.996335534927,
		}},
		{"antithetic", 4, 200, -0.875, 0, 0, 1, Summary{
			Mean: -887.95625, SD: 120270.257146, StdErr: 2495.64608681,
			Q05: -202677.75, Median: 770.5, Q95: 198964.65,
			BulkESS: 2322.47198959, TailESS: 336.997129945, RHat: 1.01213021081,
		}},
		{"shifted", 4, 401, 0.5, 60000, 0, 1, Summary{
			Mean: 86901.3216958, SD: 95776.5900502, StdErr: 34063.9798557,
			Q05: -71475.4, Median: 87395.5, Q95: 242600.7,
			BulkESS: 8.0265301854, TailESS: 60.6635748347, RHat: 1.45895847618,
		}},
		{"rescaled", 4, 150, 0.25, 0, 2, 1, Summary{
			Mean: -25264.23, SD: 274129.836107, StdErr: 15681.4550336,
			Q05: -508238.15, Median: -10471.5, Q95: 429678.25,
			BulkESS: 322.253786495, TailESS: 76.3913170413, RHat: 1.31825796504,
		}},
		{"ties", 4, 121, 0.75, 0, 0, 50000, Summary{
			Mean: -0.838842975207, SD: 1.73230763891, StdErr: 0.195179955577,
			Q05: -4, Median: -1, Q95: 2,
			BulkESS: 80.9213190201, TailESS: 106.484357617, RHat: 1.01583402852,
		}},
		{"slow", 2, 1000, 0.9921875, 0, 0, 1, Summary{
			Mean: -272499.7945, SD: 513015.962579, StdErr: 291392.256373,
			Q05: -1138977.85, Median: -253024, Q95: 488795.6,
			BulkESS: 3.30852005306, TailESS: 17.2781912718, RHat: 1.65119690368,
		}},
		{"seven draws", 4, 7, 0, 0, 0, 1, Summary{
			Mean: -16912.2857143, SD: 55090.828713, StdErr: 15903.3523937,
			Q05: -90216.6, Median: -24654.5, Q95: 68756.1,
			BulkESS: 12, TailESS: 12, RHat: 1.10316621638,
		}},
		{"thirteen draws", 4, 13, 0.5, 0, 0, 1, Summary{
			Mean: -18937.5192308, SD: 64291.8565915, StdErr: 11606.6408784,
			Q05: -113840.45, Median: -28522.5, Q95: 91441.05,
			BulkESS: 31.9817485725, TailESS: 47.5839653304, RHat: 1.09299366638,
		}},
	} {
		state, x := int64(1), 0.0
		got := summaryOf(t, c.chains, c.draws, ample, func(chain, draw int) float64 {
			if draw == 0 {
				x = 0
			}
			state = state * 16807 % 2147483647
			x = math.Trunc(c.phi*x) + float64(state%200001-100000)
			return math.Floor((x*(1+c.scale*float64(chain)) + c.shift*float64(chain)) / c.grid)
		})
		checkSummary(t, c.name, got, c.want)
	}
}
