package framework

import "context"

// WhyNoLookahead returns the reason that an estimate records, or "" if it has a look-ahead.
func WhyNoLookahead[X any](own Model[X], s Settings) string {
	ctx := context.Background()
	s = s.withDefaults()
	m, _, _ := bind(own, s)
	return reason(s.chooseDriver(ctx, ctx, m, need{}))
}

// WhyChainsHaveNoLookahead is the same for Sample.
func WhyChainsHaveNoLookahead[X any](own Model[X], c ChainSettings) string {
	c = c.withDefaults(sweepParticles)
	m, _, _ := bind(own, c.sampler())
	return reason(c.chooseSweep(context.Background(), m, chainNeed{runs: true, sweeps: true}))
}

func reason(c choice, err error) string {
	if err != nil {
		panic(err)
	}
	if c.why == nil {
		return ""
	}
	return c.why.Error()
}
