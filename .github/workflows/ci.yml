name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: .ci/run

  lowest-versions:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install uv && uv venv
      - name: Install each direct dependency at its lower bound, and current tools beside them
        run: |
          uv pip compile pyproject.toml --extra cluster --resolution lowest-direct -o "$RUNNER_TEMP/lowest.txt"
          uv pip install -c "$RUNNER_TEMP/lowest.txt" -e ".[dev]"
      - run: .venv/bin/pytest

  index-checks:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install -e ".[dev]"
      - name: Run the kernels' tests with index checks, which take effect only in a fresh compilation
        run: NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR="$RUNNER_TEMP/kernels" pytest tests/heuristics
