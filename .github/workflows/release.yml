name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  compile:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        include:
          - { target: x86_64-unknown-linux-gnu, file: beamtwin-linux-x86_64 }
          - { target: aarch64-unknown-linux-gnu, file: beamtwin-linux-aarch64 }
          - { target: x86_64-apple-darwin, file: beamtwin-macos-x86_64 }
          - { target: aarch64-apple-darwin, file: beamtwin-macos-aarch64 }
          - { target: x86_64-pc-windows-msvc, file: beamtwin-windows-x86_64.exe }
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with: { deno-version: 2.9.6 }
      - run: deno task compile --route native --target ${{ matrix.target }} --output dist/${{ matrix.file }}
      - name: Test the binary that this machine can run
        if: matrix.target == 'x86_64-unknown-linux-gnu'
        run: deno task test tests/binary/standalone.test.ts
        env:
          BEAMTWIN_BINARY: dist/${{ matrix.file }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.file }}
          path: dist/${{ matrix.file }}
          if-no-files-found: error

  publish:
    needs: compile
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: { path: dist, merge-multiple: true }
      - run: sha256sum beamtwin-* > SHA256SUMS
        working-directory: dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
