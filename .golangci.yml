version: "2"

run:
  build-tags: [servers]

linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  exclusions:
    presets: [std-error-handling]
  settings:
    # The package table of docs/architecture.md. In lax mode the longer match wins, so each rule
    # denies the whole module and allows its exceptions. Test files may import any package.
    depguard:
      rules:
        model:
          list-mode: lax
          files: ["**/model/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/internal/certparse
          deny: &module
            - pkg: github.com/spsauth/spsauth
              desc: see the package table in docs/architecture.md
        sps:
          list-mode: lax
          files: ["**/sps/*.go", "!$test"]
          deny: *module
        ui:
          list-mode: lax
          files: ["**/ui/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
          deny: *module
        userfile:
          list-mode: lax
          files: ["**/internal/userfile/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
          deny: *module
        passcmd:
          list-mode: lax
          files: ["**/internal/passcmd/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/userfile
          deny: *module
        cmdline:
          list-mode: lax
          files: ["**/internal/cmdline/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
          deny: *module
        signals:
          list-mode: lax
          files: ["**/internal/signals/*.go", "!$test"]
          deny: *module
        backlog:
          list-mode: lax
          files: ["**/internal/backlog/*.go", "!$test"]
          deny: *module
        certs:
          list-mode: lax
          files: ["**/internal/certs/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/userfile
            - github.com/spsauth/spsauth/internal/certparse
            - github.com/spsauth/spsauth/internal/cmdline
          deny: *module
        certparse:
          list-mode: lax
          files: ["**/internal/certparse/*.go", "!$test"]
          deny: *module
        pki:
          list-mode: lax
          files: ["**/internal/pki/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/certparse
          deny: *module
        settings:
          list-mode: lax
          files: ["**/internal/settings/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/certs
            - github.com/spsauth/spsauth/internal/userfile
          deny: *module
        impact:
          list-mode: lax
          files: ["**/internal/impact/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/pki
          deny: *module
        outline:
          list-mode: lax
          files: ["**/internal/outline/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
          deny: *module
        store:
          list-mode: lax
          files: ["**/internal/store/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
          deny: *module
        directory:
          list-mode: lax
          files: ["**/internal/directory/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/certs
            - github.com/spsauth/spsauth/internal/certparse
            - github.com/spsauth/spsauth/internal/pki
            - github.com/spsauth/spsauth/internal/cmdline
          deny: *module
        people:
          list-mode: lax
          files: ["**/internal/people/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/directory
          deny: *module
        audit:
          list-mode: lax
          files: ["**/internal/audit/*.go", "!**/screens/**", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/certparse
            - github.com/spsauth/spsauth/internal/directory
            - github.com/spsauth/spsauth/internal/impact
            - github.com/spsauth/spsauth/internal/people
            - github.com/spsauth/spsauth/internal/pki
          deny: *module
        export:
          list-mode: lax
          files: ["**/internal/export/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/ui
            - github.com/spsauth/spsauth/internal/people
          deny: *module
        probe:
          list-mode: lax
          files: ["**/internal/probe/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/certs
            - github.com/spsauth/spsauth/internal/directory
            - github.com/spsauth/spsauth/internal/certparse
            - github.com/spsauth/spsauth/internal/pki
            - github.com/spsauth/spsauth/internal/cmdline
          deny: *module
        appliance:
          list-mode: lax
          files: ["**/internal/appliance/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/sps
            - github.com/spsauth/spsauth/internal/impact
            - github.com/spsauth/spsauth/internal/store
          deny: *module
        compat:
          list-mode: lax
          files: ["**/internal/compat/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/sps
            - github.com/spsauth/spsauth/internal/appliance
          deny: *module
        setup:
          list-mode: lax
          files: ["**/internal/setup/*.go", "!**/screens/**", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/certs
            - github.com/spsauth/spsauth/internal/directory
            - github.com/spsauth/spsauth/internal/people
            - github.com/spsauth/spsauth/internal/probe
            - github.com/spsauth/spsauth/internal/userfile
            - github.com/spsauth/spsauth/internal/pki
          deny: *module
        sim:
          list-mode: lax
          files: ["**/internal/sim/*.go", "**/internal/sim/servers/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/directory
            - github.com/spsauth/spsauth/internal/probe
            - github.com/spsauth/spsauth/internal/sim
            - github.com/spsauth/spsauth/internal/certparse
          deny: *module
        workflow:
          list-mode: lax
          files: ["**/internal/workflow/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/sps
            - github.com/spsauth/spsauth/internal/appliance
            - github.com/spsauth/spsauth/internal/audit
            - github.com/spsauth/spsauth/internal/certs
            - github.com/spsauth/spsauth/internal/directory
            - github.com/spsauth/spsauth/internal/impact
            - github.com/spsauth/spsauth/internal/outline
            - github.com/spsauth/spsauth/internal/passcmd
            - github.com/spsauth/spsauth/internal/people
            - github.com/spsauth/spsauth/internal/probe
            - github.com/spsauth/spsauth/internal/settings
            - github.com/spsauth/spsauth/internal/setup
            - github.com/spsauth/spsauth/internal/store
            - github.com/spsauth/spsauth/internal/userfile
            - github.com/spsauth/spsauth/internal/cmdline
          deny: *module
        workflow-has-no-terminal:
          list-mode: lax
          files: ["**/internal/workflow/*.go", "!$test"]
          deny:
            - pkg: charm.land
              desc: a front end asks and draws
            - pkg: golang.org/x/term
              desc: a front end asks and draws
        screens:
          list-mode: lax
          files: ["**/screens/**", "!$test"]
          deny:
            - pkg: github.com/spsauth/spsauth/internal/cli
              desc: the front ends share the workflow, not each other
            - pkg: github.com/spsauth/spsauth/internal/sim
              desc: only the commands start the simulator
        # Only the root, which wires them, may import a screen. A new folder is covered without being named.
        screens-are-apart:
          list-mode: lax
          files: ["**/screens/internal/**", "!$test"]
          allow:
            - github.com/spsauth/spsauth/screens/internal/shell
            - github.com/spsauth/spsauth/screens/internal/workspace
            - github.com/spsauth/spsauth/screens/internal/widget
            - github.com/spsauth/spsauth/screens/internal/accounts
          deny:
            - pkg: github.com/spsauth/spsauth/screens
              desc: a screen imports no other screen; ask the navigator for an intent
        cli:
          list-mode: lax
          files: ["**/internal/cli/**", "!$test"]
          deny:
            - pkg: github.com/spsauth/spsauth/screens
              desc: main hands cli the function that starts the screens

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
