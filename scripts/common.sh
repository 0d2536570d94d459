# shellcheck shell=bash
# Sourced by the other scripts, which then run from the top of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

PG_CONFIG=${PG_CONFIG:-pg_config}
TARGET=$(realpath -m "${CARGO_TARGET_DIR:-target}")
# shellcheck disable=SC2034
VERSION=$(sed -n "s/^default_version = '\(.*\)'/\1/p" pgbody.control)
PATH=$PATH:$HOME/.cargo/bin:/usr/sbin:/sbin
export TARGET

fail() {
    echo "$0: $*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Makes a folder that others may read, and refuses one that somebody else has put there.
own_folder() {
    if [ -L "$1" ] || { [ -e "$1" ] && [ ! -O "$1" ]; }; then fail "$1 is not yours"; fi
    (umask 022 && mkdir -p "$1")
}

pg_major() {
    "$PG_CONFIG" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/'
}

# Always the whole workspace with the same features, so that no dependency is compiled twice.
workspace_cargo() {
    PGRX_PG_CONFIG_PATH=$(command -v "$PG_CONFIG") \
        cargo "$1" --release --locked --workspace --no-default-features --features "pgbody/pg$(pg_major)" "${@:2}"
}
