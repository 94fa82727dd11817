# shellcheck shell=bash
# Makes `cargo build --target wasm32-unknown-unknown` work in this checkout.

wasm_target=wasm32-unknown-unknown

has_wasm_target() {
  ls "$(rustc "$@" --print target-libdir --target $wasm_target 2>/dev/null)"/libstd-*.rlib >/dev/null 2>&1
}

# For machines that cannot reach rustup's servers: Debian ships a compiler with its library's source.
build_wasm_std_from_debian() {
  say "rustup cannot download $wasm_target, so Debian's Rust will be installed system-wide and its library built for it"
  apt_install rustc-web cargo-web rust-web-src rust-web-llvm rust-web-clippy rustfmt-web lld-22
  rustup toolchain list | grep -q '^debian' || rustup toolchain link debian /usr

  local scratch libdir=/usr/lib/rustlib/$wasm_target/lib
  scratch=$(mktemp -d)
  (
    cd "$scratch" || exit 1
    cargo +debian init --quiet --lib --vcs none --name placeholder
    # Link-time optimisation needs the bitcode.
    RUSTFLAGS=-Cembed-bitcode=yes RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target \
      cargo +debian build --quiet --release --target $wasm_target -Zbuild-std=std,panic_abort
  )
  as_root mkdir -p "$libdir"
  as_root find "$scratch/target/$wasm_target/release" \( -name '*.rlib' -o -name '*.rmeta' \) \
    ! -name 'libplaceholder*' -exec cp {} "$libdir" \;
  rm -rf "$scratch"
}

ensure_wasm_target() {
  have cargo || fail "Rust is missing. Install it from https://rustup.rs and run this again."
  has_wasm_target && return 0
  have rustup || fail "this Rust has no $wasm_target target, and there is no rustup to add it."
  if ! has_wasm_target +debian; then
    say "Adding the $wasm_target target"
    if ! have apt-get; then
      rustup target add $wasm_target && return 0
      fail "rustup could not add $wasm_target. Check the connection, and run this again."
    fi
    # Debian has another way, so a download that hangs is given up.
    timeout 120 rustup target add $wasm_target && return 0
    build_wasm_std_from_debian
  fi
  rustup override set debian
}
