// Package rules has the tests that hold the source to its layout and style.
package rules
