name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - name: Lint, test, and regenerate the paper
        run: .ci/run
      - name: Upload the figures, tables and report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: reproduction
          path: |
            figures/
            !figures/published/
            results/tables/
            results/logs/
            results/manifest.json
            results/report.html
