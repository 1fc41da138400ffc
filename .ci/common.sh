# Sourced by every script here: it moves to the repository's root, and defines what they share.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Compilers and tools that the scripts fetch. It outlives a checkout.
tools=${XDG_CACHE_HOME:-$HOME/.cache}/envcfg-ci
features=$(sed -n 's/^full = \[\(.*\)\]/\1/p' envcfg/Cargo.toml | tr -d '",')

step() {
  printf '\n== %s\n' "$*"
  "$@"
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

update_package_lists() {
  [ -n "${lists_are_fresh:-}" ] || step as_root apt-get update -qq
  lists_are_fresh=1
}

# Installs those of the given Debian packages that are missing.
need() {
  local package missing=()
  for package; do
    [ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  update_package_lists
  step as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Makes `cargo` and `rustc` Debian's, of a version such as 1.85, or `newest`. They are unpacked and not
# installed, since two versions cannot be installed together.
use_debian_rust() {
  local home=$tools/rust-$1
  [ -e "$home/complete" ] || unpack_debian_rust "${1/newest/}" "$home"
  # shellcheck disable=SC2046
  need $(cat "$home/complete")
  export PATH=$home/usr/bin:$PATH LD_LIBRARY_PATH=$home/usr/lib/x86_64-linux-gnu:$home/usr/lib
  export CARGO_TARGET_DIR=$PWD/target/rust-$1 CARGO_INCREMENTAL=0
  step rustc --version
}

unpack_debian_rust() {
  local version packages
  update_package_lists
  version=$(apt-cache madison rustc-web | awk -v start="$1" 'substr($3, 1, length(start)) == start "" { print $3 }' | sort -V | tail -n 1)
  [ -n "$version" ] || { echo "Debian offers no rustc-web $1" >&2; exit 1; }
  packages=({rustc-web,cargo-web,rust-web-src,libstd-rust-web-dev,"libstd-rust-web-${version%.*+*}"}"=$version")
  rm -rf "$2" && mkdir -p "$2"
  (cd "$2" && apt-get download -qq "${packages[@]}" && for deb in *.deb; do dpkg -x "$deb" .; done && rm ./*.deb)
  # The shared libraries that they link.
  apt-cache depends "${packages[@]}" | awk '$1 == "Depends:" && $2 ~ /^lib/ && $2 !~ /rust/ { print $2 }' | sort -u >"$2/complete"
}
