name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      matrix:
        node: [20, 26]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
      # The last is the default. ONNX Runtime 1.8 needs the first.
      - uses: actions/setup-python@v5
        with:
          python-version: |
            3.9
            3.11
      - run: .ci/run
        env:
          CHROMIUM: /usr/bin/google-chrome
