// Package released holds what the last release offered, so that none of it is taken away by accident.
// Its test checks the commands and flags, and .ci/released checks the exported Go names.
package released
