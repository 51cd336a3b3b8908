package userfile

import "io"

// ReadAllUpTo is [ReadAll] for a kind of file that has a limit of its own, in bytes.
func ReadAllUpTo(r io.Reader, limit int) ([]byte, error) { return readUpTo(r, limit) }

// ReadFileUpTo is [ReadFile] for such a file.
func ReadFileUpTo(path string, limit int) ([]byte, error) {
	data, err := readPathUpTo(path, limit)
	if err != nil {
		return nil, namedError(path, err)
	}
	return data, nil
}
