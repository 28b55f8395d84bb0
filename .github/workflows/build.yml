name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2022, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: packaging/test.sh
      - if: runner.os != 'Linux'
        env:
          PYTHONUTF8: "1" # the tests read their samples without naming an encoding
          QT_QPA_PLATFORM: offscreen # or two workers' windows would take the keyboard from each other
          QT_QPA_FONTDIR: ${{ runner.os == 'Windows' && 'C:\Windows\Fonts' || '/System/Library/Fonts' }}
        run: |
          python -m pip install --prefer-binary --editable ".[test]"
          python -m pytest --numprocesses 2 --dist loadgroup

  build:
    if: github.event_name != 'pull_request'
    strategy:
      fail-fast: false
      matrix:
        # The oldest Linux, since a bundle needs the glibc that built it. Later Windows images have no NSIS.
        os: [ubuntu-22.04, windows-2022, macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: packaging/build.sh
      - uses: actions/upload-artifact@v4
        with:
          name: msa-gui-${{ matrix.os }}
          path: dist/msa-gui[-_]*
          if-no-files-found: error
          compression-level: 0
