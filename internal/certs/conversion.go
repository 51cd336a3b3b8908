package certs

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"github.com/spsauth/spsauth/internal/cmdline"
)

// ConversionError is about a PKCS#12 file that openssl may read though this package cannot, such as
// one in BER or with a SHA-384 MAC.
type ConversionError struct {
	file   string // empty if it is not known
	legacy bool   // OpenSSL 3 has its cipher only with -legacy
}

func needsConversion(der []byte) *ConversionError {
	const pkcs12Ciphers = "\x06\x0a\x2a\x86\x48\x86\xf7\x0d\x01\x0c\x01" // an OID without its last number
	uses := func(number byte) bool { return bytes.Contains(der, append([]byte(pkcs12Ciphers), number)) }
	rc4AndRC2 := []byte{1, 2, 5, 6}
	return &ConversionError{legacy: slices.ContainsFunc(rc4AndRC2, uses)}
}

func (e *ConversionError) Error() string {
	return "the PKCS#12 (.pfx) file is of an unsupported kind, is damaged or lacks a key; " +
		"convert it, and give the new file: " + e.command()
}

// Sentences returns the cause and the fix. The fix ends in a command, so nothing may follow it.
func (e *ConversionError) Sentences() (cause, fix string) {
	return "The PKCS#12 (.pfx) file is of an unsupported kind, is damaged or lacks a key.",
		"Convert it, and give the new file: " + e.command()
}

// command keeps the key encrypted: openssl asks for a passphrase.
func (e *ConversionError) command() string {
	file := cmp.Or(e.file, "client.p12")
	command := cmdline.Command{"openssl", "pkcs12", "-aes256", "-in", file, "-out", file + ".pem"}
	if e.legacy {
		command = append(command, "-legacy")
	}
	return command.String()
}

// NameFile tells an error of [Identity] the path that some of its data came from. The first file
// that holds PKCS#12 goes into the command of a [ConversionError].
func NameFile(err error, path string, data []byte) {
	conversion, ok := errors.AsType[*ConversionError](err)
	if !ok || conversion.file != "" {
		return
	}
	objects, _ := findObjects(data)
	if slices.ContainsFunc(objects, func(o object) bool { return o.kind == kindPKCS12 }) {
		conversion.file = path
	}
}
