package audit

// table has every rule.
func table() []rule {
	return []rule{{
		id:      "certificate-expiry",
		title:   "No CA or client certificate ends soon",
		demands: demands{byDefault: {}},
		check:   certificateExpiry,
	}}
}
