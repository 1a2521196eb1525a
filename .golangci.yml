version: "2"
run:
  tests: true
  timeout: 10m
linters:
  default: standard
  enable: [depguard, errorlint, misspell, nolintlint, unconvert]
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    # The layering of docs/architecture.md: what each part must know nothing of.
    depguard:
      rules:
        libraries:
          files: ["${base-path}/ovsdb/**", "${base-path}/openflow/**", "!$test"]
          deny:
            - {pkg: ovngo/schema, desc: the database and OpenFlow know nothing of OVN}
            - {pkg: ovngo/northd, desc: the database and OpenFlow know nothing of OVN}
            - {pkg: ovngo/controller, desc: the database and OpenFlow know nothing of OVN}
            - {pkg: ovngo/internal/lang, desc: the database and OpenFlow know nothing of OVN}
        schema:
          files: ["${base-path}/schema/**"]
          deny:
            - {pkg: ovngo/northd, desc: the schemas know nothing of their users}
            - {pkg: ovngo/controller, desc: the schemas know nothing of their users}
        northd:
          files: ["${base-path}/northd/**"]
          deny:
            - {pkg: ovngo/openflow, desc: northd ends at the Southbound database}
            - {pkg: ovngo/controller, desc: northd ends at the Southbound database}
            - {pkg: "net$", desc: northd reaches databases through ovsdb.Source alone}
        controller:
          files: ["${base-path}/controller/**"]
          deny:
            - {pkg: ovngo/northd, desc: the controller starts at the Southbound database}
            - {pkg: ovngo/schema/nb, desc: the controller starts at the Southbound database}
        commands:
          files: ["${base-path}/cmd/**"]
          deny:
            - {pkg: ovngo/openflow, desc: commands hold no networking logic}
            - {pkg: ovngo/internal/lang, desc: commands hold no networking logic}
            - {pkg: ovngo/internal/engine, desc: commands hold no networking logic}
        e2e:
          files: ["${base-path}/e2e/**"]
          deny:
            - {pkg: ovngo/internal, desc: end-to-end tests see the product from outside}
            - {pkg: ovngo/northd, desc: end-to-end tests see the product from outside}
            - {pkg: ovngo/controller, desc: end-to-end tests see the product from outside}
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
