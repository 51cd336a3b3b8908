package certs

import (
	"encoding/base64"
	"regexp"
	"strings"

	"github.com/spsauth/spsauth/internal/userfile"
)

var (
	// The cipher fixes the length of the IV, which tells where the body starts once newlines are gone.
	legacyHeader = regexp.MustCompile(
		`^Proc-Type:4,ENCRYPTEDDEK-Info:(DES[A-Z0-9-]*,[[:xdigit:]]{16}|AES[A-Z0-9-]*,[[:xdigit:]]{32})`)
)

// textObjects finds the PEM blocks in text, or reads all of it as base64.
// encoding/pem needs intact lines and skips damaged blocks in silence, so it is not used.
func textObjects(text string) []object {
	if strings.Contains(text, "PuTTY-User-Key-File-") {
		return []object{{kind: kindSSHKey}}
	}
	var objects []object
	open, position := "", 0
	for _, at := range userfile.PEMBoundary.FindAllStringSubmatchIndex(text, -1) {
		before := text[position:at[0]]
		begins := text[at[2]:at[3]] == "BEGIN"
		label := userfile.Compact(text[at[4]:at[5]])
		position = at[1]
		switch {
		case begins && open == "":
			objects = append(objects, bareObjects(before)...)
		case !begins && open == label:
			objects = append(objects, blockObjects(label, before)...)
		default:
			objects = append(objects, damagedBlock(open+label))
		}
		open = ""
		if begins {
			open = label
		}
	}
	if open != "" {
		return append(objects, damagedBlock(open))
	}
	return append(objects, bareObjects(text[position:])...)
}

// bareObjects reads text outside any block, which is a comment unless it is base64 of a known object.
func bareObjects(text string) []object {
	der, ok := decodeBase64(userfile.Compact(text))
	if !ok || !isBinary(der) {
		return nil
	}
	objects, _ := binaryObjects(der)
	return objects
}

// blockObjects goes by a block's content, since labels are often edited by hand.
func blockObjects(label, body string) []object {
	switch {
	case strings.HasSuffix(label, "PARAMETERS"):
		return nil
	case label == "OPENSSHPRIVATEKEY":
		return []object{{kind: kindSSHKey}}
	}
	body = userfile.Compact(body)
	header := legacyHeader.FindStringSubmatch(body)
	if header != nil {
		if der, ok := decodeBase64(body[len(header[0]):]); ok {
			return []object{{kind: kindLegacyKey, der: der, dekInfo: header[1]}}
		}
	}
	der, ok := decodeBase64(body)
	objects, rest := binaryObjects(der)
	if label == "TRUSTEDCERTIFICATE" && len(objects) > 0 {
		// OpenSSL appends its own trust settings.
		objects, rest = objects[:1], nil
	}
	if !ok || len(objects) == 0 || len(rest) > 0 || objects[0].kind == kindDamaged {
		return []object{damagedBlock(label)}
	}
	return objects
}

func damagedBlock(label string) object {
	if strings.Contains(label, "PRIVATEKEY") {
		return object{kind: kindDamagedKey}
	}
	return object{kind: kindDamaged}
}

// decodeBase64 does not insist on padding, which a double click leaves out of a selection.
func decodeBase64(text string) ([]byte, bool) {
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(text, "="))
	return data, err == nil
}
