package gmrf

import (
	"errors"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/dist"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/stat/distuv"
)

// A fitter is one chain's model, with what its updates need. The mean and the
// coefficients are together the betas, of a design matrix Z with a column of ones.
type fitter struct {
	*workspace
	priors Priors

	columns, smoothed [][]float64 // of Z and of (D − W)·Z
	plain, rough      []float64   // Zᵀ·Z and Zᵀ·(D − W)·Z
	informed          []float64   // the likelihood's curvature along each column
	precision         []float64
	proposed          []float64

	likelihood         float64 // of the present x
	knownRho, knownDet float64
}

func newFitter(shared *Leroux, priors Priors) *fitter {
	m := *shared
	m.means = slices.Clone(m.means)
	n, p := len(m.means), 1+len(m.data.Covariates)
	f := &fitter{
		workspace: m.newWorkspace(),
		priors:    priors,
		informed:  make([]float64, p),
		precision: make([]float64, p*p),
		proposed:  make([]float64, n),
	}
	for c := range p {
		column, smoothed := make([]float64, n), make([]float64, n)
		for i, node := range m.data.Nodes {
			column[i] = 1
			if c > 0 {
				column[i] = node.Covariates[c-1]
			}
			_, _, curvature := m.data.likelihood(node, m.data.rough(node, 0))
			f.informed[c] += curvature * column[i] * column[i]
		}
		for _, e := range m.data.Edges {
			d := column[e[0]] - column[e[1]]
			smoothed[e[0]] += d
			smoothed[e[1]] -= d
		}
		f.columns = append(f.columns, column)
		f.smoothed = append(f.smoothed, smoothed)
	}
	for k := range p * p {
		f.plain = append(f.plain, floats.Dot(f.columns[k/p], f.columns[k%p]))
		f.rough = append(f.rough, floats.Dot(f.columns[k/p], f.smoothed[k%p]))
	}
	return f
}

// drawBetas draws from their normal distribution given x, whose precision is Zᵀ·Q·Z + I/sd².
func (f *fitter) drawBetas(x, betas []float64, r *dist.Rand) error {
	p := len(betas)
	for k := range f.precision {
		f.precision[k] = f.own*f.plain[k] + f.pair*f.rough[k]
	}
	for c := range betas {
		f.precision[c*p+c] += 1 / (f.priors.SD * f.priors.SD)
		betas[c] = f.own*floats.Dot(f.columns[c], x) + f.pair*floats.Dot(f.smoothed[c], x)
	}
	root, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: p, Stride: p, Data: f.precision})
	if !ok {
		return errors.New("the covariates are collinear, with each other or with the mean: " +
			"leave one out, or centre them")
	}
	vector := blas64.Vector{N: p, Inc: 1, Data: betas}
	blas64.Trsv(blas.Trans, root, vector)
	for c := range betas {
		betas[c] += r.NormFloat64()
	}
	blas64.Trsv(blas.NoTrans, root, vector)
	return nil
}

// drawTauAndRho moves ρ by a random walk on its log odds, with τ integrated out,
// and then draws τ from its gamma distribution.
func (f *fitter) drawTauAndRho(x []float64, rho float64, r *dist.Rand) (float64, float64) {
	nodes, edges := f.roughness(x)
	shape := f.priors.TauShape + float64(len(x))/2
	rate := func(rho float64) float64 { return f.priors.TauRate + ((1-rho)*nodes+rho*edges)/2 }
	height := func(rho, logDet float64) float64 {
		return logDet/2 - shape*math.Log(rate(rho)) + math.Log(rho*(1-rho))
	}
	if f.knownRho != rho {
		f.knownRho, f.knownDet = rho, f.logDet(rho)
	}
	for _, step := range [...]float64{2, 15 / math.Sqrt(float64(len(x))+30)} {
		next := rho / (rho + (1-rho)*math.Exp(step*r.NormFloat64()))
		logDet := f.logDet(next)
		if accept(height(next, logDet)-height(rho, f.knownDet), r) {
			rho = next
			f.knownRho, f.knownDet = next, logDet
		}
	}
	return distuv.Gamma{Alpha: shape, Beta: rate(rho), Src: r}.Rand(), rho
}

// rescale moves log τ by a random walk, and stretches x about its mean to
// match, so that only the likelihood and τ's own prior decide.
func (f *fitter) rescale(x []float64, tau float64, r *dist.Rand) float64 {
	for _, step := range [...]float64{4, 1, 4 / math.Sqrt(float64(len(x)))} {
		change := step * r.NormFloat64()
		next := tau * math.Exp(change)
		stretch := math.Exp(-change / 2)
		for i, mean := range f.means {
			f.proposed[i] = mean + stretch*(x[i]-mean)
		}
		if f.try(x, f.priors.TauShape*change-f.priors.TauRate*(next-tau), r) {
			tau = next
		}
	}
	return tau
}

// shift moves each beta by a random walk, and x along with its mean.
func (f *fitter) shift(x, betas []float64, r *dist.Rand) {
	precision := 1 / (f.priors.SD * f.priors.SD)
	for c, beta := range betas {
		next := beta + 2.4*r.NormFloat64()/math.Sqrt(f.informed[c]+precision)
		floats.AddScaledTo(f.proposed, x, next-beta, f.columns[c])
		if f.try(x, precision*(beta*beta-next*next)/2, r) {
			betas[c] = next
		}
	}
}

// try accepts or rejects the proposed x, given the log ratio of the priors.
func (f *fitter) try(x []float64, logPriors float64, r *dist.Rand) bool {
	likelihood := f.logLikelihood(f.proposed)
	if !accept(likelihood-f.likelihood+logPriors, r) {
		return false
	}
	f.likelihood = likelihood
	copy(x, f.proposed)
	return true
}
