// Package benchmarks measures the samplers beside their baselines. It holds only
// benchmarks; docs/performance.md has the commands and the figures.
package benchmarks
