# All checks on Linux x86-64, and the symbolic tests on the platforms where dd has no CUDD.
name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  all:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install -y --no-install-recommends pocl-opencl-icd
      - run: bash .ci/run

  portable:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest, ubuntu-24.04-arm]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install ".[plot,dask]" hypothesis pandas pytest pytest-xdist
      - run: symapsp solve hanoi:20 --verify
      - if: runner.os != 'Windows'
        run: python -m pytest -n 2 -q tests/symapsp
      - if: runner.os == 'Windows'  # without the tests that fork or send signals
        run: >-
          python -m pytest -n 2 -q tests/symapsp
          --ignore tests/symapsp/research --ignore tests/symapsp/cli/test_tsp_command.py
