// Package e2e tests the built binary as people use it: in a terminal, with signals, and beside curl.
// The tests need a Unix pseudo-terminal and curl, and connect only to simulators that they start.
package e2e
