# Copy this to .github/workflows/reachvet.yml.
name: reachvet

on:
  push:
    branches: [main]
  pull_request:

permissions:
  actions: read # to upload SARIF from a private repository
  contents: read
  security-events: write # to upload SARIF

# Another version of any of these may decide a proof differently, so change them on purpose.
env:
  GO_VERSION: 1.26.8
  Z3_VERSION: 4.8.12 # the one that the runner's Ubuntu has
  REACHVET_VERSION: c898f9f17ba3 # a tag or a commit

jobs:
  prove:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: ${{ env.GO_VERSION }}
      - name: Install Z3 and reachvet
        run: |
          sudo apt-get update
          sudo apt-get install -y "z3=$Z3_VERSION-*"
          go install "github.com/reachvet/reachvet/cmd/reachvet@$REACHVET_VERSION"
      - name: Keep answers between runs
        uses: actions/cache@v4
        with:
          path: ${{ runner.temp }}/reachvet
          key: reachvet-${{ github.sha }}
          restore-keys: reachvet-
      - name: Prove
        run: reachvet -cache "$RUNNER_TEMP/reachvet" -audit -sarif reachvet.sarif -html reachvet.html ./...
      - name: Show findings in code scanning
        if: ${{ !cancelled() && hashFiles('reachvet.sarif') != '' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: reachvet.sarif
      - name: Keep the report
        if: ${{ !cancelled() && hashFiles('reachvet.html') != '' }}
        uses: actions/upload-artifact@v4
        with:
          name: reachvet
          path: reachvet.html
