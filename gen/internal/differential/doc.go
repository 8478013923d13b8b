// Package differential tests vector code against the methods it was made from.
//
// The test writes random methods into a temporary module, runs the generator on
// them, and compares each factor's Value with its Scalar on awkward inputs. The
// tolerance for each particle comes from a twin of the method that keeps a
// running error bound, which testdata/bound states. For other methods, run
//
//	go test ./gen/internal/differential -v -seed 2 -bodies 1000 -keep dir
package differential
