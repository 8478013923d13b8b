// Package manual has only tests, which check the manual's Go snippets and links.
//
// The manual's commands and whole programs take longer to run, so the module
// in the folder release tests those.
package manual
