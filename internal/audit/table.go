package audit

// The headings of the manual's page.
const (
	aboutOutages  = "What will break logins"
	aboutAccess   = "Who can get in"
	aboutSettings = "Settings"
)

const (
	needsPeople = "`--people`."
	needsACLs   = "The ACLs and, under LDAP, `--people`."
)

// table has every rule. The ids are fixed, since scripts name them.
func table() []rule {
	return []rule{
		{
			id:    "certificate-expiry",
			title: "No CA or client certificate ends soon",
			topic: aboutOutages,
			failsIf: "A CA or client certificate that a login depends on ends within `--warn-days`, or has ended. " +
				"A CA does not count if its renewal, with the same name and key, is beside it.",
			needs:   "Under X.509 login, the privilege to read Policies.",
			demands: demands{byDefault: {}},
			check:   certificateExpiry,

			onExpiry: true,
		},
		{
			id:      "server-certificate-expiry",
			title:   "No directory server's certificate ends soon",
			topic:   aboutOutages,
			failsIf: "A certificate that a directory server presents ends within `--warn-days`, or has ended.",
			needs:   needsPeople,
			demands: demands{byDefault: {}},
			check:   serverCertificateExpiry,

			onExpiry: true,
		},
		{
			id:    "bind-password-expiry",
			title: "The service account does not end soon",
			topic: aboutOutages,
			failsIf: "The service account or its password ends within `--warn-days`, or has ended. " +
				"Active Directory tells this in `msDS-UserPasswordExpiryTimeComputed` and `accountExpires`, " +
				"and OpenLDAP in its password policy.",
			needs:   needsPeople,
			demands: demands{byDefault: {}},
			check:   bindPasswordExpiry,

			onExpiry: true,
		},
		{
			id:    "redundant-servers",
			title: "Logins outlast the loss of one server",
			topic: aboutOutages,
			failsIf: "There is only one LDAP server, or only one RADIUS server. " +
				"Each target of an SRV name counts as a server.",
			needs: "`--people`, to look an SRV name up.",
			demands: demands{
				byDefault: {},
				disa:      {controls: []string{"DISA SRG-APP-000516-NDM-000336"}},
			},
			check: redundantServers,
		},
		{
			id:      "admin-fallback",
			title:   "admin can log in if certificates fail",
			topic:   aboutOutages,
			failsIf: "X.509 login has no admin fallback.",
			demands: demands{byDefault: {}},
			check:   adminFallback,
		},
		{
			id:      "unconfirmed-commit",
			title:   "No commit was left unconfirmed",
			topic:   aboutOutages,
			failsIf: "A commit from this machine waited for a confirmation, and was never kept or undone.",
			needs:   "This machine's history of commits to the appliance.",
			demands: demands{byDefault: {}},
			check:   unconfirmedCommit,
		},
		{
			id:      "named-administrator",
			title:   "Someone besides admin can write AAA",
			topic:   aboutAccess,
			failsIf: "Nobody but `admin` can log in and write AAA.",
			needs:   needsACLs,
			demands: demands{
				byDefault: {},
				pci:       {controls: []string{"PCI DSS 8.2.2"}},
			},
			check: namedAdministrator,
		},
		{
			id:      "unclaimed-group",
			title:   "Every group in the ACLs exists",
			topic:   aboutAccess,
			failsIf: "An ACL row names a group that does not exist, so whoever creates it gets the privilege.",
			needs:   needsACLs,
			demands: demands{
				byDefault: {},
				nist:      {controls: []string{"NIST SP 800-53 AC-2"}},
			},
			check: unclaimedGroup,
		},
		{
			id:      "duplicate-group",
			title:   "No two groups share an ACL's name",
			topic:   aboutAccess,
			failsIf: "Two groups under the group base DN, or two local groups, have the name in an ACL row.",
			needs:   needsACLs,
			demands: demands{
				byDefault: {},
				nist:      {controls: []string{"NIST SP 800-53 AC-2"}},
			},
			check: duplicateGroup,
		},
		{
			id:      "disabled-member",
			title:   "No disabled account is in a group with access",
			topic:   aboutAccess,
			failsIf: "A disabled, expired or missing account is still in a group with access.",
			needs:   needsACLs,
			demands: demands{
				byDefault: {},
				pci:       {controls: []string{"PCI DSS 8.2.5"}},
			},
			check: disabledMember,
		},
		{
			id:    "dormant-account",
			title: "Nobody with access is dormant",
			topic: aboutAccess,
			failsIf: "Someone with access has not logged in to the directory for the time below. " +
				"That says nothing of logins to SPS. Active Directory's `lastLogonTimestamp` can be 14 days behind, " +
				"so the result is unknown for the first 14 days past the limit. " +
				"It is also unknown for local users, and for anyone whose last login the directory does not show.",
			needs: needsACLs,
			demands: demands{
				byDefault: {limit: 90, inWords: "90 days"},
				pci:       {limit: 90, inWords: "90 days", controls: []string{"PCI DSS 8.2.6"}},
				nist:      {limit: 90, inWords: "90 days", controls: []string{"NIST SP 800-53 AC-2(3)"}},
				disa:      {limit: 35, inWords: "35 days", controls: []string{"DISA SRG-APP-000025-AAA-000080"}},
			},
			check: dormantAccount,
		},
		{
			id:      "bind-account-access",
			title:   "The service account has no privilege",
			topic:   aboutAccess,
			failsIf: "The service account has a privilege on the appliance.",
			needs:   needsACLs,
			demands: demands{
				byDefault: {},
				pci:       {controls: []string{"PCI DSS 7.2.5"}},
			},
			check: bindAccountAccess,
		},
		{
			id:      "ldap-encrypted",
			title:   "LDAP is encrypted",
			topic:   aboutSettings,
			failsIf: "A directory is reached with neither TLS nor STARTTLS.",
			demands: demands{
				byDefault: {},
				pci:       {controls: []string{"PCI DSS 8.3.2"}},
				nist:      {controls: []string{"NIST SP 800-53 IA-5(1)"}},
				disa:      {controls: []string{"DISA SRG-APP-000172-NDM-000259"}},
			},
			check: ldapEncrypted,
		},
		{
			id:      "ldap-certificate-checked",
			title:   "The directory's certificate is checked",
			topic:   aboutSettings,
			failsIf: "The connection to a directory is encrypted, but the server's certificate is not checked.",
			demands: demands{byDefault: {}},
			check:   ldapCertificateChecked,
		},
		{
			id:      "password-strength",
			title:   "Passwords must be strong",
			topic:   aboutSettings,
			failsIf: "The password strength is not `strong`, which the vendor's checklist advises.",
			demands: demands{byDefault: {}},
			check:   passwordStrength,
		},
		{
			id:      "password-dictionary",
			title:   "Passwords are tested against a dictionary",
			topic:   aboutSettings,
			failsIf: "The dictionary check is off.",
			demands: demands{
				byDefault: {},
				nist:      {controls: []string{"NIST SP 800-63B 3.1.1.2"}},
				disa:      {controls: []string{"DISA SRG-APP-000845-NDM-000220"}},
			},
			check: passwordDictionary,
		},
		{
			id:      "password-history",
			title:   "Recent passwords cannot be used again",
			topic:   aboutSettings,
			failsIf: "Too few earlier passwords are remembered.",
			demands: demands{
				pci: {limit: 4, inWords: "4 or more", controls: []string{"PCI DSS 8.3.7"}},
			},
			check: passwordHistory,
		},
		{
			id:      "password-expiry",
			title:   "Password expiry is as the baseline asks",
			topic:   aboutSettings,
			failsIf: "Passwords do not expire as the baseline asks. The baselines contradict each other here.",
			demands: demands{
				pci:  {limit: 90, inWords: "1 to 90 days", controls: []string{"PCI DSS 8.3.9"}},
				nist: {limit: 0, inWords: "No expiry", controls: []string{"NIST SP 800-63B 3.1.1.2"}},
				disa: {limit: 60, inWords: "1 to 60 days", controls: []string{"DISA SRG-APP-000174-AAA-000540"}},
			},
			check: passwordExpiry,
		},
		{
			id:    "password-length",
			title: "Passwords are long enough",
			topic: aboutSettings,
			failsIf: "Shorter passwords than below are allowed. " +
				"Firmware 6.2 has no field for the length, and `strong` proves none, " +
				"so the result is unknown wherever the rule applies.",
			demands: demands{
				pci:  {limit: 12, inWords: "12 characters", controls: []string{"PCI DSS 8.3.6"}},
				nist: {limit: 15, inWords: "15 characters", controls: []string{"NIST SP 800-63B 3.1.1.2"}},
				disa: {limit: 15, inWords: "15 characters", controls: []string{"DISA SRG-APP-000164-NDM-000252"}},
			},
			check: passwordLength,
		},
		{
			id:    "second-factor",
			title: "Logins need a second factor",
			topic: aboutSettings,
			failsIf: "People log in with a password. " +
				"Under RADIUS and X.509 the result is unknown, because the second factor is set up elsewhere.",
			demands: demands{
				pci:  {controls: []string{"PCI DSS 8.4.1"}},
				nist: {controls: []string{"NIST SP 800-53 IA-2(1)"}},
				disa: {controls: []string{"DISA SRG-APP-000149-NDM-000247"}},
			},
			check: secondFactor,
		},
		{
			id:    "revocation",
			title: "Each trusted CA has a revocation list",
			topic: aboutSettings,
			failsIf: "Under X.509 login, a CA of the trusted CA list names no revocation list (CRL). " +
				"The audit does not fetch the CRL.",
			needs: "The privilege to read Policies.",
			demands: demands{
				byDefault: {},
				nist:      {controls: []string{"NIST SP 800-53 IA-5(2)"}},
				disa:      {controls: []string{"DISA SRG-APP-000175-NDM-000262"}},
			},
			check: revocation,
		},
		{
			id:      "idle-timeout",
			title:   "Idle sessions end soon enough",
			topic:   aboutSettings,
			failsIf: "An idle session of the web interface lasts too long.",
			needs:   "The privilege to read `management/webinterface`, whose `timeout` is the idle time.",
			demands: demands{
				pci:  {limit: 15, inWords: "15 minutes or less", controls: []string{"PCI DSS 8.2.8"}},
				disa: {limit: 5, inWords: "5 minutes or less", controls: []string{"DISA SRG-APP-000190-NDM-000267"}},
			},
			check: idleTimeout,
		},
		{
			id:      "commit-message",
			title:   "Every change needs a message",
			topic:   aboutSettings,
			failsIf: "The configuration can be changed without a message.",
			demands: demands{
				byDefault: {},
				nist:      {controls: []string{"NIST SP 800-53 CM-3"}},
			},
			check: commitMessage,
		},
	}
}
