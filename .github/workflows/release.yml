name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  checks:
    uses: ./.github/workflows/checks.yml

  build:
    strategy:
      matrix:
        include:
          # Linked by Zig against an old C library, it starts on systems older than its builder.
          - { os: ubuntu-latest, target: x86_64-unknown-linux-gnu, glibc: "2.17" }
          # With the C runtime linked in, it starts on a Windows that has no Visual C++ package.
          - { os: windows-latest, target: x86_64-pc-windows-msvc, flags: -C target-feature=+crt-static, suffix: .exe }
          - { os: macos-latest, target: aarch64-apple-darwin }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      CARGO_INCREMENTAL: 0
      RUSTFLAGS: ${{ matrix.flags }}
      TARGET: ${{ matrix.target }}
      BINARY: target/${{ matrix.target }}/release/chessbyte${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v5
      # The version that the checks use.
      - uses: dtolnay/rust-toolchain@master
        with:
          toolchain: "1.95"
          targets: ${{ matrix.target }}
      - if: ${{ !matrix.glibc }}
        run: cargo build --release --locked --target "$TARGET"
      - if: matrix.glibc
        env:
          GLIBC: ${{ matrix.glibc }}
        run: |
          python3 -m venv "$RUNNER_TEMP/zig"
          "$RUNNER_TEMP/zig/bin/pip" install cargo-zigbuild==0.24.0
          PATH=$RUNNER_TEMP/zig/bin:$PATH cargo zigbuild --release --locked --target "$TARGET.$GLIBC"
          newest=$(objdump -T "$BINARY" | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -n 1)
          test "$newest" = "GLIBC_$GLIBC"
      - name: Try the binary
        run: |
          test "$("$BINARY" --version)" = "chessbyte ${GITHUB_REF_NAME#v}"
          "$BINARY" perft 4 --suite perft/awkward.epd
      - run: .ci/pack "$TARGET" "$BINARY"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: packed/*

  publish:
    needs: [checks, build]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: packed
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" packed/* --repo "$GITHUB_REPOSITORY" --draft --notes "See CHANGELOG.md."
        env:
          GH_TOKEN: ${{ github.token }}
