# Certificates from a CA list that exists on the appliance; admin keeps a password.
method:
  selection: x509
  trusted_ca: {name: staff-ca}
  username_attribute: commonName
  admin_fallback: true
backend:
  selection: local
require_commitlog: false
