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
    # denies the whole module and allows its exceptions. Test files may also import the simulator.
    depguard:
      rules:
        model:
          list-mode: lax
          files: ["**/model/*.go", "!$test"]
          deny: &module
            - pkg: github.com/spsauth/spsauth
              desc: see the package table in docs/architecture.md
        model-tests:
          list-mode: lax
          files: ["**/model/*_test.go"]
          allow:
            - github.com/spsauth/spsauth/internal/sim
            - github.com/spsauth/spsauth/model
          deny: *module
        sps:
          list-mode: lax
          files: ["**/sps/*.go", "!$test"]
          deny: *module
        sps-tests:
          list-mode: lax
          files: ["**/sps/*_test.go"]
          allow:
            - github.com/spsauth/spsauth/internal/sim
            - github.com/spsauth/spsauth/sps
          deny: *module
        ui:
          list-mode: lax
          files: ["**/ui/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
          deny: *module
        ui-tests:
          list-mode: lax
          files: ["**/ui/*_test.go"]
          allow:
            - github.com/spsauth/spsauth/internal/sim
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/ui
          deny: *module
        appliance:
          list-mode: lax
          files: ["**/internal/appliance/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/sps
            - github.com/spsauth/spsauth/internal/store
          deny: *module
        appliance-tests:
          list-mode: lax
          files: ["**/internal/appliance/*_test.go"]
          allow:
            - github.com/spsauth/spsauth/internal/appliance
            - github.com/spsauth/spsauth/internal/sim
            - github.com/spsauth/spsauth/internal/store
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/sps
          deny: *module
        store:
          list-mode: lax
          files: ["**/internal/store/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
          deny: *module
        store-tests:
          list-mode: lax
          files: ["**/internal/store/*_test.go"]
          allow:
            - github.com/spsauth/spsauth/internal/sim
            - github.com/spsauth/spsauth/internal/store
            - github.com/spsauth/spsauth/model
          deny: *module
        input:
          list-mode: lax
          files: ["**/internal/input/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
          deny: *module
        input-tests:
          list-mode: lax
          files: ["**/internal/input/*_test.go"]
          allow:
            - github.com/spsauth/spsauth/internal/input
            - github.com/spsauth/spsauth/internal/sim
            - github.com/spsauth/spsauth/model
          deny: *module
        probe:
          list-mode: lax
          files: ["**/internal/probe/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
          deny: *module
        probe-tests:
          list-mode: lax
          files: ["**/internal/probe/*_test.go"]
          allow:
            - github.com/spsauth/spsauth/internal/probe
            - github.com/spsauth/spsauth/internal/sim
            - github.com/spsauth/spsauth/model
          deny: *module
        setup:
          list-mode: lax
          files: ["**/internal/setup/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/probe
            - github.com/spsauth/spsauth/internal/input
          deny: *module
        setup-tests:
          list-mode: lax
          files: ["**/internal/setup/*_test.go"]
          allow:
            - github.com/spsauth/spsauth/internal/input
            - github.com/spsauth/spsauth/internal/probe
            - github.com/spsauth/spsauth/internal/setup
            - github.com/spsauth/spsauth/internal/sim
            - github.com/spsauth/spsauth/model
          deny: *module
        sim:
          list-mode: lax
          files: ["**/internal/sim/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/internal/probe
          deny: *module
        sim-tests:
          list-mode: lax
          files: ["**/internal/sim/*_test.go"]
          allow:
            - github.com/spsauth/spsauth/internal/probe
            - github.com/spsauth/spsauth/internal/sim
            - github.com/spsauth/spsauth/model
          deny: *module
        screens:
          list-mode: lax
          files: ["**/screens/*.go", "!$test"]
          allow:
            - github.com/spsauth/spsauth/ui
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/sps
            - github.com/spsauth/spsauth/internal/appliance
            - github.com/spsauth/spsauth/internal/store
            - github.com/spsauth/spsauth/internal/input
            - github.com/spsauth/spsauth/internal/probe
            - github.com/spsauth/spsauth/internal/setup
          deny: *module
        screens-tests:
          list-mode: lax
          files: ["**/screens/*_test.go"]
          allow:
            - github.com/spsauth/spsauth/internal/appliance
            - github.com/spsauth/spsauth/internal/input
            - github.com/spsauth/spsauth/internal/probe
            - github.com/spsauth/spsauth/internal/setup
            - github.com/spsauth/spsauth/internal/sim
            - github.com/spsauth/spsauth/internal/store
            - github.com/spsauth/spsauth/model
            - github.com/spsauth/spsauth/screens
            - github.com/spsauth/spsauth/sps
            - github.com/spsauth/spsauth/ui
          deny: *module
        cli:
          list-mode: lax
          files: ["**/internal/cli/*.go"]
          deny:
            - pkg: github.com/spsauth/spsauth/screens
              desc: main hands cli the function that starts the screens

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
