name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          # The oldest on offer, since a binary needs a C library as new as its builder's.
          - { os: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          # With the C runtime linked in, it starts on a Windows that has no Visual C++ package.
          - { os: windows-latest, target: x86_64-pc-windows-msvc, flags: -C target-feature=+crt-static }
          - { os: macos-latest, target: aarch64-apple-darwin }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      CARGO_INCREMENTAL: 0
      RUSTFLAGS: ${{ matrix.flags }}
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
      - uses: dtolnay/rust-toolchain@stable
        with:
          targets: ${{ matrix.target }}
      - run: cargo build --release --locked --target "$TARGET"
      - name: Try the binary
        run: |
          test "$("target/$TARGET/release/chessbyte" --version)" = "chessbyte ${GITHUB_REF_NAME#v}"
          test "$("target/$TARGET/release/chessbyte" perft 5)" = 4865609
      - name: Pack it
        run: |
          name=chessbyte-$GITHUB_REF_NAME-$TARGET
          mkdir "$name" packed
          cp -R CHANGELOG.md LICENSE README.md docs "$name"
          if [[ $RUNNER_OS == Windows ]]; then
            cp "target/$TARGET/release/chessbyte.exe" "$name"
            7z a "packed/$name.zip" "$name"
          else
            cp "target/$TARGET/release/chessbyte" "$name"
            tar -czf "packed/$name.tar.gz" "$name"
          fi
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: packed/*

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: packed
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" packed/* --repo "$GITHUB_REPOSITORY" --draft --notes "See CHANGELOG.md."
        env:
          GH_TOKEN: ${{ github.token }}
