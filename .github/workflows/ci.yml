# This workflow has not run on GitHub yet, so nothing has yet been tested on a native ARM64 runner.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  everything:
    name: .ci/run on Debian 12
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    container:
      image: debian:12
      # The scripts make network namespaces and root file systems of their own.
      options: --privileged --init
    steps:
      - name: Install what a desktop Debian has already
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends ca-certificates curl git libicu72 procps python3 xz-utils
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: logs-and-screenshots
          path: |
            artifacts/tests.log
            artifacts/board-test/logs
            artifacts/report

  # An emulator has neither a real core's NEON unit nor its weak ordering of memory between threads.
  arm64:
    name: Tests on native ARM64
    runs-on: ubuntu-24.04-arm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: dotnet test
      - name: Publish, check the kernels, and run a node that must allocate nothing
        shell: bash
        run: |
          . scripts/lib.sh
          publish arm64
          artifacts/linux-arm64/ncc-node bench --check
          artifacts/linux-arm64/ncc-node run --config boards/virtual.json --windows 200 --output jsonl |
            tail -n 1 | jq --exit-status '.allocatedBytes == 0 and .idle > 0 and .occupied > 0'
