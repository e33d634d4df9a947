# Sourced by the other scripts: finds cargo, chooses the one target directory, and installs system packages.
# shellcheck disable=SC2034

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/slewlab/target}"

command -v cargo >/dev/null || PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
if ! command -v cargo >/dev/null; then
    echo "Slewlab is built with Rust 1.95 or later, and cargo was not found. Install it with rustup." >&2
    exit 2
fi

# nasm only makes the video encoder faster.
BUILD_PACKAGES=(g++ nasm)
WINDOW_PACKAGES=(mesa-vulkan-drivers libvulkan1 libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0)
TEST_PACKAGES=(libegl1 libgl1-mesa-dri xvfb xdotool ffmpeg parallel dbus-daemon dbus-bin at-spi2-core python3-pyatspi)

# On Debian and Ubuntu, installs those of its arguments that are missing. Elsewhere it does nothing.
install_missing() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0
    local missing=() package as_root=(env DEBIAN_FRONTEND=noninteractive)
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
    echo "Installing system packages: ${missing[*]}" >&2
    "${as_root[@]}" apt-get -qq update >&2 || true
    "${as_root[@]}" apt-get -qq -y --no-install-recommends -o DPkg::Lock::Timeout=300 install "${missing[@]}" >/dev/null ||
        echo "They could not be installed, so what follows may fail. To install them: sudo apt-get install ${missing[*]}" >&2
}
