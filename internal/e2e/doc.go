// Package e2e tests the built binary as people use it: in a terminal, and with signals. The tests need a
// Unix pseudo-terminal, and connect only to servers that they start. Those with the servers tag also
// need other programs, which docs/contributing.md lists.
package e2e
