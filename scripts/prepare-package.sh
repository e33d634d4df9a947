# Sourced by the scripts that build the release packages. `for_linux COMMAND…` runs a command that builds for any Linux
# with glibc 2.28, and `cargo_windows COMMAND…` is cargo for Windows. Zig compiles the C, and links.
# shellcheck disable=SC2034

source "$(dirname "${BASH_SOURCE[0]}")/prepare-python.sh"

GLIBC=2.28
LINUX_TARGET=x86_64-unknown-linux-gnu
WINDOWS_TARGET=x86_64-pc-windows-gnullvm
# Each system has its own target directory, so that no build waits for another.
LINUX_TARGET_DIR=$CARGO_TARGET_DIR/linux
WINDOWS_TARGET_DIR=$CARGO_TARGET_DIR/windows
# Zig is large, so the tests' tools are kept apart from it.
PYTHON_TOOLS=$CARGO_TARGET_DIR/package-tools

install_missing "${BUILD_PACKAGES[@]}"
install_python_tools "$MATURIN" 'cargo-zigbuild==0.24.*' 'ziglang==0.17.*'

# Panic messages name source files, and should not reveal the builder's home directory.
export RUSTFLAGS="--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}/registry/src=crates"
# mimalloc embeds the date of its build, which Zig treats as an error.
export CFLAGS_x86_64_pc_windows_gnullvm=-Wno-error=date-time

# maturin's own `--zig` would name other compilers than cargo-zigbuild's, and so build everything twice.
for_linux() {
    local tool compilers=$PYTHON_TOOLS/glibc-$GLIBC
    mkdir -p "$compilers"
    for tool in cc c++; do
        [[ -x $compilers/zig-$tool ]] && continue
        printf '#!/bin/sh\nexec cargo-zigbuild zig %s -- -g -fno-sanitize=all -target x86_64-linux-gnu.%s "$@"\n' \
            $tool $GLIBC >"$compilers/zig-$tool"
        chmod +x "$compilers/zig-$tool"
    done
    CARGO_TARGET_DIR=$LINUX_TARGET_DIR CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=$compilers/zig-cc \
        CC_x86_64_unknown_linux_gnu=$compilers/zig-cc CXX_x86_64_unknown_linux_gnu=$compilers/zig-c++ "$@"
}

cargo_windows() {
    [[ -d $(rustc --print target-libdir --target $WINDOWS_TARGET) ]] || rustup target add $WINDOWS_TARGET
    CARGO_TARGET_DIR=$WINDOWS_TARGET_DIR cargo-zigbuild "$1" --locked --release --target $WINDOWS_TARGET "${@:2}"
}
