# Builds the packages for Linux, Windows and macOS, and keeps them with the run. It publishes nothing.
# Untried: linters have checked it, but it has never been run on GitHub.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  # The wheel and the archive for Linux, and the archive for Windows.
  from-linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - run: rustup update stable && rustup default stable
      - run: scripts/package
      - run: scripts/test-python dist/*.whl
      - uses: actions/upload-artifact@v7
        with:
          name: from-linux
          path: dist/slewlab-*

  # The other wheels, and the archives for macOS, each on its own system.
  native:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
          - { runner: macos-15, target: aarch64-apple-darwin, archive: macos-arm64 }
          - { runner: macos-15-intel, target: x86_64-apple-darwin, archive: macos-x86_64 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 180
    env:
      TARGET: ${{ matrix.target }}
      ARCHIVE: ${{ matrix.archive }}
      MACOSX_DEPLOYMENT_TARGET: "11.0"
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup update stable && rustup default stable
      - name: Build the wheel
        run: |
          pip install 'maturin==1.16.*'
          python scripts/packaging/licences.py slewlab-python "$TARGET" python/LICENCES.txt
          maturin build --manifest-path python/Cargo.toml --release --target "$TARGET" --out dist
      - name: Test what needs no Linux
        run: |
          pip install "$(echo dist/*.whl)[gym,pandas]" --requirement python/tests/requirements.txt
          pytest --import-mode importlib python/tests/test_{scenes,command,laws,loops,released}.py
      - name: Load it beside pyarrow, which has a mimalloc of its own
        run: |
          pip install pyarrow
          python -c "import pyarrow, slewlab; print(pyarrow.table(dict(slewlab.Scene.open('flip').fly()['none'])).shape)"
      - name: Build the archive
        if: matrix.archive
        run: |
          cargo build --locked --release --target "$TARGET"
          name=$("target/$TARGET/release/slewlab" --version | tr ' ' -)-$ARCHIVE
          mkdir "$name"
          cp "target/$TARGET/release/slewlab" python/LICENCES.txt scripts/packaging/README.txt "$name"
          tar -czf "dist/$name.tar.gz" "$name"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist

  gather:
    needs: [from-linux, native]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
          path: dist
      - run: cd dist && sha256sum slewlab-* > SHA256SUMS
      - uses: actions/upload-artifact@v7
        with:
          name: slewlab
          path: dist
