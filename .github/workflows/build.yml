name: Build

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  package:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95
      - run: rustup target add x86_64-apple-darwin aarch64-apple-darwin
        if: runner.os == 'macOS'
      - run: cargo test
      - run: cargo xtask package
      - uses: actions/upload-artifact@v4
        with:
          name: zonal-${{ matrix.system }}
          path: target/zonal-*.*
