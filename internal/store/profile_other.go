//go:build !unix

package store

// checkPrivate leaves it to the folder's permissions, which on Windows are the user's own by default.
func checkPrivate(string) error { return nil }
