// Package e2e tests the ovngo binary from outside, with real Open vSwitch and
// real packets, beside and mixed with stock OVN. Each file in scenarios is one
// test; docs/testing.md describes the language.
package e2e
