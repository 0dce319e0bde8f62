#!/usr/bin/env bash
# Builds the Rust crate into wasm/pkg/, installing what it lacks under ${XDG_CACHE_HOME:-~/.cache}/beamtwin/.
#   build-wasm.sh           rebuild the committed module
#   build-wasm.sh --check   check format, lint and tests, and fail if the committed module is stale; changes nothing
set -euo pipefail
case "$*" in
  "" | --check) ;;
  *) echo "usage: build-wasm.sh [--check]" >&2 && exit 2 ;;
esac

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/beamtwin
tools=$cache/cargo-tools
target=wasm32-unknown-unknown
wasm_pack_version=0.15.1
cd "$root/wasm"
export CARGO_HOME=${CARGO_HOME:-$HOME/.cargo} CARGO_TARGET_DIR=$root/wasm/target
export PATH=$tools/bin:$PATH:$CARGO_HOME/bin
unset RUSTFLAGS CARGO_ENCODED_RUSTFLAGS

has_target() { [ -d "$(rustc --print target-libdir --target $target 2>/dev/null)" ]; }

is_debian_12() { grep -qsx VERSION_CODENAME=bookworm /etc/os-release && [ "$(uname -m)" = x86_64 ]; }

# The module's bytes depend on the compiler, so Debian 12 uses the one on PATH only if it built the committed module.
find_toolchain() {
  local environment
  if has_target && rustc --version | cmp -s - pkg/compiler.txt; then
    return
  elif is_debian_12; then
    environment=$("$root/scripts/wasm-toolchain.sh" "$cache/rust-toolchain")
    eval "$environment"
  elif ! has_target; then
    echo "This needs Rust with the $target target: rustup target add $target" >&2 && exit 1
  fi
}

# Unoptimised, because they take much longer to compile than to run.
install_tool() {
  local package=$1 program=$2 version=$3
  [ "$("$program" --version 2>/dev/null)" = "$program $version" ] ||
    CARGO_TARGET_DIR=$cache/cargo-tools-build cargo install --debug --force --root "$tools" "$package@$version"
  rm -rf "$cache/cargo-tools-build"
}

# The test runner's Deno mode predates Deno 2, and Debian 12's Node 18 crashes on the tests. So Deno answers as "node".
run_tests() {
  local folder=$CARGO_TARGET_DIR/node
  mkdir -p "$folder"
  printf '#!/usr/bin/env bash\nexec deno run -A --no-config "${@: -1}"\n' >"$folder/node"
  chmod +x "$folder/node"
  PATH=$folder:$PATH CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER=wasm-bindgen-test-runner \
    cargo test --locked --target $target
}

# The module is also written as base64 in a script, the one form that every way of importing and bundling takes.
build_into() {
  local out=$1
  wasm-pack --log-level error build --target web --mode no-install --no-pack --out-dir "$out" --out-name core . -- --locked
  rm -f "$out/.gitignore"
  printf '// core_bg.wasm in base64, written by scripts/build-wasm.sh.\nconst base64: string = "%s";\nexport default base64;\n' \
    "$(base64 <"$out/core_bg.wasm" | tr -d '\n')" >"$out/core_base64.ts"
  rustc --version >"$out/compiler.txt"
  find Cargo.toml Cargo.lock src -type f | LC_ALL=C sort | xargs sha256sum | sha256sum | cut -d' ' -f1 >"$out/sources.txt"
  if grep -qaF -e "$root/" -e "$cache/" -e "$CARGO_HOME/" "$out/core_bg.wasm"; then
    echo "The module holds a path of this machine." >&2 && exit 1
  fi
}

# Panic messages name source files. Each registry's folder is named for its address, so that is remapped too.
set_flags() {
  local flags=(-Ctarget-feature=+simd128 "--remap-path-prefix=$root=/beamtwin") registry IFS=$'\x1f'
  flags+=(-Clink-arg=--keep-section=target_features) # wasm-bindgen reads it, and stripping would drop it
  flags+=("--remap-path-prefix=$(rustc --print sysroot)=/rust/sysroot")
  for registry in "$CARGO_HOME"/registry/src/*; do flags+=("--remap-path-prefix=$registry=/crates"); done
  export CARGO_ENCODED_RUSTFLAGS="${flags[*]}"
}

find_toolchain
install_tool wasm-pack wasm-pack $wasm_pack_version
install_tool wasm-bindgen-cli wasm-bindgen "$(sed -n 's/^wasm-bindgen = "=\(.*\)"$/\1/p' Cargo.toml)"
cargo fetch --quiet --locked
set_flags
fresh=$CARGO_TARGET_DIR/pkg
rm -rf "$fresh"

if [ "$*" != --check ]; then
  build_into "$fresh"
  mkdir -p pkg
  cp "$fresh"/* pkg/
  echo "Built wasm/pkg/core_bg.wasm: $(wc -c <pkg/core_bg.wasm) bytes"
  exit
fi

cargo fmt --check
cargo clippy --quiet --locked --target $target --all-targets -- -D warnings
run_tests
build_into "$fresh"
compared=.
if ! cmp -s {pkg,"$fresh"}/compiler.txt; then
  echo "wasm/pkg/ was built by $(cat pkg/compiler.txt), so only the sources that it was built from are compared."
  compared=sources.txt
fi
if ! diff -rq {pkg,"$fresh"}/$compared; then
  echo "wasm/pkg/ is stale: run 'deno task wasm' and commit it." >&2 && exit 1
fi
echo "wasm/pkg/ is current."
