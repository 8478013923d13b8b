// Package smctest checks a model from a Go test, with one call for each check:
//
//	func TestModel(t *testing.T) {
//		m := NewLevel(0.3, -0.2, 1.1)
//		smctest.Generated(t, m)
//		smctest.Proposals(t, m)
//		smctest.Unbiased(t, m, exactLogZ)
//		smctest.Invariant(t, m)
//		smctest.NoAllocations(t, m)
//	}
//
// Give them a small instance, of some tens of variables at most. A check that
// needs an order or another seed takes settings as a last argument. Faults go to
// t.Error, and what could not be checked goes to t.Log.
//
// Seeds are fixed. A statistical check fails on a correct model for at most about
// one seed in a million; for [Unbiased] and [Invariant] that assumes weights
// without a very heavy tail. docs/reference/smctest.md says what each can and cannot see.
package smctest
