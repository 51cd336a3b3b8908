# RADIUS checks the passwords; users and groups stay on the appliance.
method:
  selection: radius
  authentication_protocol: pap
  servers:
    - address: radius1.example.com
      port: 1812
      shared_secret: {env: RADIUS1_SECRET}
    - address: 192.0.2.32
      port: 1812
      shared_secret: {env: RADIUS2_SECRET}
backend:
  selection: local
require_commitlog: false
