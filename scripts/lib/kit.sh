# shellcheck shell=bash
# The release kit, which scripts/run, package, test and bench share.

kit=$PWD/target/release-kit

# build_binaries PACKAGE...: release builds, with the page inside the bridge, copied into the kit.
build_binaries() {
  local name
  scripts/build-site "$kit/site"
  SMPP_WORKBENCH_SITE=$kit/site cargo build --release --locked "${@/#/--package=}"
  for name in "$@"; do
    # A running binary cannot be overwritten, but it can be replaced.
    rm -f "$kit/$name"
    cp "${CARGO_TARGET_DIR:-target}/release/$name" "$kit/$name"
  done
}

# Points the tests and benchmarks at the kit, so that they run what users get.
use_kit() {
  export WS_BRIDGE=$kit/ws-bridge SMPP_GATEWAY=$kit/smpp-gateway SITE_DIR=$kit/site NPM_DIR=$kit/npm
}
