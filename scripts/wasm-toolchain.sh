#!/usr/bin/env bash
# Makes a Rust toolchain with the wasm32 target, clippy and rustfmt from Debian 12's packages, for machines where
# `rustup target add wasm32-unknown-unknown` cannot download. Nothing is installed system-wide.
#   eval "$(scripts/wasm-toolchain.sh DIR)"   then use cargo and wasm-pack as usual
set -euo pipefail
dir=$(realpath -m "${1:?usage: wasm-toolchain.sh DIR}")
usr=$dir/root/usr
work=$dir/work
target=wasm32-unknown-unknown
libs=$usr/lib/x86_64-linux-gnu:$usr/lib:$dir/root/lib/x86_64-linux-gnu

unpack_packages() {
  # Package lists of our own: the system's may be missing or old, and updating them needs root.
  local apt=(-o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)")
  local std llvm packages missing
  mkdir -p "$work/lists/partial" "$work/cache" "$dir/root"
  cd "$work"
  apt-get "${apt[@]}" -qq update
  std=$(apt-cache "${apt[@]}" depends libstd-rust-web-dev | grep -o 'libstd-rust-web-[0-9.]*[0-9]' | sed -n 1p)
  llvm=$(apt-cache "${apt[@]}" depends "$std" | grep -o 'libllvm[0-9]*' | sed -n 1p)
  packages=(rustc-web "$std" libstd-rust-web-dev cargo-web rust-web-src rust-web-clippy rustfmt-web "$llvm"
    "lld-${llvm#libllvm}")
  # The libraries that these need and the machine lacks. A line with "[" is an upgrade of one that it has.
  mapfile -t missing < <(apt-get "${apt[@]}" --simulate --no-install-recommends install "${packages[@]}" |
    sed -n 's/^Inst \(lib[^ ]*\) (.*/\1/p')
  apt-get "${apt[@]}" -qq download "${packages[@]}" "${missing[@]}"
  for deb in *.deb; do dpkg-deb -x "$deb" "$dir/root"; done
  ln -sf "$usr"/lib/llvm-*/bin/lld "$usr/bin/rust-lld"
}

# Debian ships no wasm32 standard library for this compiler. Its source paths end up in panic messages, hence the remap.
build_standard_library() {
  local vendor=("$usr"/src/rustc-*/library/vendor)
  if [ ! -d "${vendor[0]}" ]; then
    echo "Debian's rustc-web is too old. Add bookworm-security to apt's sources." && exit 1
  fi
  mkdir -p "$work/std/src" "$usr/lib/rustlib/$target/lib"
  cd "$work/std"
  : >src/lib.rs
  printf '[package]\nname="empty"\nversion="0.0.0"\nedition="2021"\n[profile.release]\npanic="abort"\n' >Cargo.toml
  PATH=$usr/bin:$PATH LD_LIBRARY_PATH=$libs RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target \
    CARGO_ENCODED_RUSTFLAGS=$'-Cembed-bitcode=yes\x1f'"--remap-path-prefix=$dir=/rust" \
    cargo build --release --offline --target $target -Zbuild-std=std,panic_abort,test \
    --config 'source.crates-io.replace-with="vendored"' \
    --config "source.vendored.directory=\"${vendor[0]}\""
  find target/$target/release \( -name '*.rlib' -o -name '*.rmeta' \) ! -name 'libempty*' \
    -exec cp {} "$usr/lib/rustlib/$target/lib/" \;
}

if [ ! -e "$dir/ready" ]; then
  echo "Making a Rust toolchain in $dir, once." >&2
  rm -rf "$work" "$dir/root"
  (unpack_packages) >&2
  (build_standard_library) >&2
  rm -rf "$work"
  touch "$dir/ready"
fi
printf 'export PATH=%q:"$PATH" LD_LIBRARY_PATH=%q\n' "$usr/bin" "$libs"
