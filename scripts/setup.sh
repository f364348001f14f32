# shellcheck shell=bash
# Sourced by run and test. Written for bash 3.2, which macOS has.
# It leaves the working directory, standard input and standard output to the command that follows.

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd -P)
venv=$root/.venv
constraints=$root/scripts/constraints.txt

# Debian and Ubuntu packages. Of a|b, either will do, and the first is installed.
run_packages='
    libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 libx11-xcb1 libxkbcommon0 libxkbcommon-x11-0
    libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-render0
    libxcb-shape0 libxcb-shm0 libxcb-sync1 libxcb-util1 libxcb-xfixes0 libxcb-xkb1
    libwayland-client0 libwayland-cursor0 libportaudio2
    fonts-dejavu-core|fonts-noto-core fonts-noto-cjk|fonts-ipafont-gothic|fonts-ipaexfont-gothic
    fonts-freefont-ttf|fonts-noto-core
    asterisk-core-sounds-en asterisk-core-sounds-en-g722'
test_packages="$run_packages
    xvfb xauth xdotool pulseaudio pulseaudio-utils libasound2-plugins praat speech-tools chromium chromium-driver
    speech-dispatcher"

say() { printf '%s\n' "$*" >&2; }
fail() { say "$*"; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

# What a package provides counts too, since releases rename packages (libglib2.0-0t64).
missing_packages() {
    dpkg-query --show --showformat='${db:Status-Status} ${Package} ${Provides}\n' | WANTED=$1 awk -F '[ ,]+' '
        $1 == "installed" { for (i = 2; i <= NF; i++) present[$i] = 1 }
        END {
            count = split(ENVIRON["WANTED"], wanted, " ")
            for (i = 1; i <= count; i++) {
                found = 0
                for (j = split(wanted[i], choices, "|"); j > 0; j--) if (choices[j] in present) found = 1
                if (!found) { printf "%s%s", gap, choices[1]; gap = " " }
            }
        }'
}

apt_install() {
    local apt='env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=60' package
    if [ "$(id -u)" != 0 ]; then
        have sudo && sudo true || return 0
        apt="sudo $apt"
    fi
    $apt update || say 'Trying with the package lists as they are.'
    $apt install -y --no-install-recommends "$@" && return 0
    # One package that this release lacks must not keep out the others.
    for package; do
        $apt install -y --no-install-recommends "$package" || true
    done
}

ensure_packages() {
    have dpkg-query && have apt-get || return 0
    local missing failed=$venv/packages-failed
    missing=$(missing_packages "$1")
    [ -n "$missing" ] || return 0
    # Having just failed, do not ask for a password again at every start.
    if [ -z "$(find "$failed" -mmin -60 2>/dev/null)" ] || [ "$(<"$failed")" != "$missing" ]; then
        say "Installing system packages: $missing"
        # shellcheck disable=SC2086
        apt_install $missing
        missing=$(missing_packages "$1")
        [ -n "$missing" ] || return 0
        mkdir -p "$venv" && printf '%s\n' "$missing" >"$failed"
    fi
    say "Going on without some system packages. To add them, run as root: apt-get install $missing"
}

# The versions that the constraints cover come first.
find_python() {
    local name
    for name in ${PYTHON:+"$PYTHON"} python3.13 python3.12 python3.11 python3 python3.14 python; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            printf '%s\n' "$name"
            return 0
        fi
    done
    return 1
}

make_venv() {
    local python
    if ! find_python >/dev/null; then
        if have python3; then ensure_packages python3.11-venv; else ensure_packages python3-venv; fi
    fi
    python=$(find_python) || fail 'Python 3.11 or newer is needed. Install it, or give its path in PYTHON.'
    if ! "$python" -c 'import ensurepip' 2>/dev/null; then
        ensure_packages "$("$python" -c 'import sys; print("python3.%d-venv" % sys.version_info[1])')"
    fi
    say "Making $venv"
    "$python" -m venv --clear "$venv" || fail "$python cannot make a virtual environment in $venv."
}

# An environment is tied to its path, and one whose install was interrupted may hold half a package.
venv_is_sound() {
    [ ! -e "$venv/installing" ] || return 1
    [ ! -e "$venv/checkout" ] || [ "$(<"$venv/checkout")" = "$root" ] || return 1
    "$venv/bin/python" -c 'import sys, pip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null
}

pip_install() {
    (cd "$root" && "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --prefer-binary "$@")
}

install_project() {
    if "$venv/bin/python" -c 'import sys; sys.exit(sys.version_info >= (3, 14))'; then
        pip_install --constraint scripts/constraints.txt --editable ".[$1]" && return 0
        say 'The tested versions cannot be installed here. Trying the newest that fit.'
    fi
    pip_install --editable ".[$1]" && return 0
    [ "$1" = all ] || return 1
    say 'Trying without Japanese text analysis.'
    pip_install --editable ".[espeak,serve]" && return 0
    say 'Trying without espeak-ng as well.'
    pip_install --editable ".[serve]" && return 0
    say 'Trying without any extra.'
    pip_install --editable .
}

requirements() { printf '%s\n' "$root" "$(<"$root/pyproject.toml")" "$(<"$constraints")"; }

is_installed() {
    [ -x "$venv/bin/python" ] && [ -x "$venv/bin/workbench" ] && [ ! -e "$venv/installing" ] &&
        [ -f "$venv/installed-$1" ] && [ "$(<"$venv/installed-$1")" = "$(requirements)" ]
}

# The dev extra includes the others.
ensure_venv() {
    if is_installed "$1" || is_installed dev; then return 0; fi
    venv_is_sound || make_venv
    printf '%s\n' "$root" >"$venv/checkout"
    rm -f "$venv"/installed-*
    say 'Installing Python packages. The first time, this takes a few minutes.'
    touch "$venv/installing"
    if install_project "$1"; then requirements >"$venv/installed-$1"; fi
    # pip leaves an editable install uncompiled, and Python may have been told not to write bytecode itself.
    "$venv/bin/python" -m compileall -q "$root/workbench" >&2 || true
    rm "$venv/installing"
    is_installed "$1" || fail 'The Python packages could not be installed; the messages above say why.'
}

# set_up EXTRA PACKAGES
set_up() {
    # pip turns Ctrl+C into an ordinary failure, which would start the next fallback.
    trap 'exit 130' INT
    { ensure_venv "$1"; ensure_packages "$2"; } </dev/null >&2
    trap - INT
    export PATH=$venv/bin:$PATH
}
