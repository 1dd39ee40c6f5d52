# Copy this to the root of your module; `golangci-lint custom` then builds ./custom-gcl.
version: v2.15.0
plugins:
  - module: github.com/reachvet/reachvet
    import: github.com/reachvet/reachvet/analyzer/plugin
    version: latest # better: a release, so that everyone gets the same answers
