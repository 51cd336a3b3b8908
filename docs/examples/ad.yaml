# Active Directory over TLS, with a second domain controller to fall back on.
method:
  selection: passwd
backend:
  selection: ldap
  schema:
    selection: ad
    membership_check:
      enabled: true
      nested_groups: false
    memberof_check:
      enabled: true
      memberof_user_attribute: memberOf
    user_dn_in_groups: []
  servers:
    - host: dc1.example.com
      port: 636
    - host: dc2.example.com
      port: 636
  encryption:
    selection: ssl
    server_certificate_check:
      enabled: true
      server_certificate_ca: {file: directory-ca.pem} # a sample: put your own CA there
    client_authentication:
      enabled: false
  bind_dn: svc-sps@example.com
  bind_password: {env: LDAP_PASSWORD}
  user_base_dn: ou=Staff,dc=example,dc=com
  group_base_dn: ou=Groups,dc=example,dc=com
require_commitlog: false
