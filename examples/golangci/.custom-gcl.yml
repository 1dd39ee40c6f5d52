# Copy this to the root of your module; `golangci-lint custom` then builds ./custom-gcl.
version: v2.15.0
plugins:
  - module: github.com/reachvet/reachvet
    import: github.com/reachvet/reachvet/analyzer/plugin
    version: c898f9f17ba3 # a tag or a commit, so that everyone gets the same answers
