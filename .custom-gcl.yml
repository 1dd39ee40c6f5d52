# `golangci-lint custom` builds bin/golangci-lint from this, with the reachvet of this checkout.
# Where it cannot clone, `go -C cmd/golangci-lint build -o ../../bin/ .` builds the same.
version: v2.15.0
name: golangci-lint
destination: ./bin
plugins:
  - module: github.com/reachvet/reachvet
    import: github.com/reachvet/reachvet/analyzer/plugin
    path: .
