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
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - name: Lint, test, and recompute the paper from its published pulses
        run: .ci/run

  reproduce:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - name: Restore the last run, so that only what has changed is remade
        uses: actions/cache@v6
        with:
          key: run-${{ github.sha }}
          restore-keys: run-
          path: |
            .rqoc
            .snakemake
            figures/*
            !figures/published
            results/*
            !results/published
      - name: Rerun the searches, and compare them with the snapshot
        run: ./reproduce verify
      - name: Upload the figures, tables and report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: reproduction
          path: |
            figures/
            !figures/published/
            results/tables/
            results/logs/
            results/manifest.json
            results/report.html
