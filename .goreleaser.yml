version: 2

project_name: spsauth

before:
  hooks:
    - rm -rf .generated
    - env SOURCE_DATE_EPOCH={{ .CommitTimestamp }} go run ./internal/packaging .generated

builds:
  - env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: ["-s -w -X main.version={{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    files:
      - LICENSE
      - README.md
      - docs
      - { src: .generated/man1/*, dst: man1 }
      - { src: .generated/completions/*, dst: completions }

nfpms:
  - formats: [deb, rpm]
    maintainer: Spsauth maintainers <maintainers@users.noreply.spsauth.example>
    description: |-
      Terminal editor for the login settings of One Identity SPS
      It edits password, RADIUS and X.509 login on a local or LDAP user database.
      It was built from the vendor's documentation, has not met a real appliance,
      and is not the vendor's product.
    license: MIT
    section: admin
    mtime: "{{ .CommitDate }}"
    contents:
      - { src: .generated/man1/*, dst: /usr/share/man/man1/ }
      - { src: .generated/completions/spsauth.bash, dst: /usr/share/bash-completion/completions/spsauth }
      - { src: .generated/completions/spsauth.fish, dst: /usr/share/fish/vendor_completions.d/spsauth.fish }
      - { src: .generated/completions/_spsauth, dst: /usr/share/zsh/vendor-completions/_spsauth, packager: deb }
      - { src: .generated/completions/_spsauth, dst: /usr/share/zsh/site-functions/_spsauth, packager: rpm }
      - { dst: /usr/share/doc/spsauth, type: dir }
      - { src: README.md, dst: /usr/share/doc/spsauth/README.md }
      - { src: docs, dst: /usr/share/doc/spsauth/docs, type: tree }
      # The README links to this copy. Each system also wants one in a place of its own.
      - { src: LICENSE, dst: /usr/share/doc/spsauth/LICENSE }
      - { src: LICENSE, dst: /usr/share/doc/spsauth/copyright, packager: deb }
      - { dst: /usr/share/licenses/spsauth, type: dir, packager: rpm }
      - { src: LICENSE, dst: /usr/share/licenses/spsauth/LICENSE, type: license, packager: rpm }

checksum:
  name_template: checksums.txt
  algorithm: sha256

# The files are only built. Nothing is uploaded, so a release needs neither a token nor a forge.
release:
  disable: true
