# Sourced by the scripts that build for a browser. `cargo_web COMMAND` is cargo for that target.

source "$(dirname "${BASH_SOURCE[0]}")/prepare.sh"

WEB_TARGET=wasm32-unknown-unknown
# The browser build has its own target directory, so that it and the desktop build do not wait for each other.
WEB_TARGET_DIR=$CARGO_TARGET_DIR/browser
# Link-time optimisation needs bitcode in every library. It is slow, so only the last step turns it on.
export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS=-Cembed-bitcode=yes

has_web_target() {
    [[ -d $(rustc --print target-libdir --target $WEB_TARGET 2>/dev/null) ]]
}

has_debian_compiler() {
    [[ -x /usr/bin/cargo-clippy && -d $(/usr/bin/rustc --print sysroot 2>/dev/null)/lib/rustlib/src/rust/library ]] &&
        command -v wasm-ld-22 >/dev/null
}

if ! has_web_target && ! has_debian_compiler; then
    timeout 120 rustup target add $WEB_TARGET 2>/dev/null || install_missing rustc-web cargo-web rust-web-src rust-web-clippy lld-22
fi

if has_web_target; then
    cargo_web() {
        CARGO_TARGET_DIR=$WEB_TARGET_DIR cargo "$1" --locked --profile web --target $WEB_TARGET "${@:2}"
    }
elif has_debian_compiler; then
    # Debian's second compiler builds the standard library from its source.
    cargo_web() {
        PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$WEB_TARGET_DIR \
            CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22 \
            /usr/bin/cargo "$1" --locked --profile web --target $WEB_TARGET -Zbuild-std=std,panic_abort "${@:2}"
    }
else
    echo "Rust's target for browsers could not be installed. To install it: rustup target add $WEB_TARGET" >&2
    exit 2
fi

# Installs the linter, the type checker and the browser driver.
install_web_tools() {
    command -v npm >/dev/null || install_missing nodejs npm
    [[ web/node_modules/.package-lock.json -nt web/package-lock.json ]] || npm ci --prefix web --no-audit --no-fund
}
