package sps

import (
	"strings"
	"testing"
)

func TestParseAddress(t *testing.T) {
	for input, want := range map[string]string{
		"SPS.Example.com":     "https://sps.example.com",
		"sps.example.com:443": "https://sps.example.com",
		"sps:08443":           "https://sps:8443",
		"HTTPS://sps.example.com/index.php?u=a@b#x": "https://sps.example.com",
		"sps.example.com/?next=http://a":            "https://sps.example.com",
		"192.0.2.10:8443/api":                       "https://192.0.2.10:8443",
		"2001:DB8::1":                               "https://[2001:db8::1]",
		"[2001:db8::1]":                             "https://[2001:db8::1]",
		"https://[2001:db8::1]:8443/":               "https://[2001:db8::1]:8443",
	} {
		for _, address := range []string{input, " " + input + "\r\n", want} {
			got, err := ParseAddress(address)
			succeed(t, err)
			equal(t, got, want)
		}
	}
}

func TestParseAddressNamesTheFixWithoutThePassword(t *testing.T) {
	for input, fix := range map[string]string{
		"":                                      "no host",
		"https:///api":                          "no host",
		"http://admin:hunter2@sps.example.com":  "use https://",
		"ssh://sps.example.com":                 "https://",
		"https://admin:hunter2@sps.example.com": "up to the @",
		"admin:hunter2/x@sps.example.com":       "up to the @",
		"admin:123#hunter2@sps.example.com":     "up to the @",
		"admin:hunter2":                         "1 to 65535",
		"sps.example.com:70000":                 "1 to 65535",
		"sps.example.com:0":                     "1 to 65535",
		"192.0.2.300":                           "neither",
		"sps example":                           "neither",
		"[2001:db8::1":                          "neither",
	} {
		_, err := ParseAddress(input)
		if err == nil || !strings.Contains(err.Error(), fix) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("ParseAddress(%q): %v", input, err)
		}
	}
}
