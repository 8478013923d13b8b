// Package benchmarks measures the samplers beside their baselines, and tests the
// baselines and the standard errors. docs/internals/performance.md has the command and the figures.
package benchmarks
