# OpenLDAP or another POSIX directory, over STARTTLS.
method:
  selection: passwd
backend:
  selection: ldap
  schema:
    selection: posix
    username_attribute: uid
    membership_check:
      enabled: true
      member_uid_attribute: memberUid
    memberof_check:
      enabled: false
    user_dn_in_groups:
      - object_class: groupOfNames
        attribute: member
  servers:
    - host: ldap.example.com
      port: 389
  encryption:
    selection: starttls
    server_certificate_check:
      enabled: true
      server_certificate_ca: {file: directory-ca.pem} # a sample: put your own CA there
    client_authentication:
      enabled: false
  bind_dn: cn=sps,ou=Services,dc=example,dc=com
  bind_password: {env: LDAP_PASSWORD}
  user_base_dn: ou=People,dc=example,dc=com
  group_base_dn: ou=Groups,dc=example,dc=com
require_commitlog: false
