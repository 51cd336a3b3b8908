package compat

import (
	"strings"
	"testing"
)

func TestDocumentedNamesAreTheAppliancesAndNotAFiles(t *testing.T) {
	names := documented()
	const fields = `address admin_fallback attribute authentication_protocol backend bind_dn bind_password
		client_authentication cracklib_enabled dn enabled encryption expiration_days group_base_dn host
		member_uid_attribute memberof_check memberof_group_objectclass memberof_user_attribute membership_check method
		minimum_password_strength name nested_groups object_class port remember_previous_passwords require_commitlog
		schema selection server_certificate_ca server_certificate_check servers shared_secret trusted_ca user_base_dn
		user_dn_in_groups username_attribute value x509_identity`
	for field := range strings.FieldsSeq(fields) {
		if !names.fields[field] {
			t.Errorf("the field %s is missing", field)
		}
	}
	for selection := range strings.FieldsSeq("ad disabled fqdn ip ldap local passwd posix radius ssl starttls x509") {
		if !names.selections[selection] {
			t.Errorf("the selection %s is missing", selection)
		}
	}
	for word := range strings.FieldsSeq("keep env file pkcs12 private_key type enum properties") {
		if names.fields[word] {
			t.Errorf("%s counts as a field of the appliance", word)
		}
	}
}
