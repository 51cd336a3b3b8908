package certs

import (
	"encoding/base64"
)

func bare(der []byte) string { return base64.StdEncoding.EncodeToString(der) }
