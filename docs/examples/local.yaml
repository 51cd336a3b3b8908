# Passwords and users kept on the appliance.
method:
  selection: passwd
backend:
  selection: local
  minimum_password_strength: strong
  cracklib_enabled: true
  expiration_days: 0
  remember_previous_passwords: 10
require_commitlog: false
