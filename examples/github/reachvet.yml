# Copy this to .github/workflows/reachvet.yml.
name: reachvet

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read
  security-events: write # to upload SARIF

jobs:
  prove:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: stable
      - name: Install Z3 and reachvet
        run: |
          sudo apt-get update
          sudo apt-get install -y z3
          go install github.com/reachvet/reachvet/cmd/reachvet@latest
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
