# What every script needs: the project's root, messages, and Debian packages. Sourced, not run.

set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/cutaway

# Progress goes to standard error, which leaves standard output to the programs that the scripts run.
say() {
    printf '==> %s\n' "$*" >&2
}

fail() {
    printf 'error: %s\n' "$*" >&2
    exit 1
}

has() {
    command -v "$1" >/dev/null
}

require_node() {
    has node && has npm || fail "Node.js 20 and npm are needed, and are not on PATH."
    (($(node -p 'parseInt(process.versions.node)') >= 20)) || fail "Node.js 20 is needed, and this is $(node -v)."
}

# Whether PACKAGE or PACKAGE:COMMAND is here. Asking for the command accepts a tool however it was installed. A
# package without one can only be looked up on a system that has dpkg.
is_installed() {
    if [[ $1 == *:* ]]; then
        has "${1#*:}"
    else
        ! has dpkg-query || [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
    fi
}

# Installs those of the given Debian packages that are missing.
install_missing() {
    local wanted missing=()
    for wanted in "$@"; do
        is_installed "$wanted" || missing+=("${wanted%%:*}")
    done
    ((${#missing[@]} > 0)) || return 0

    has apt-get || fail "there is no apt-get here. Install what Debian calls ${missing[*]}, then run this again."
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    if ((EUID != 0)); then
        has sudo || fail "there is no sudo here. As root, run: apt-get install ${missing[*]}"
        as_root=(sudo "${as_root[@]}")
    fi
    say "Installing ${missing[*]}"
    # One unreachable source fails the update, though the others may well have these packages.
    "${as_root[@]}" apt-get update -qq >&2 || say "Some package lists could not be updated"
    "${as_root[@]}" apt-get install -qq --yes --no-install-recommends "${missing[@]}" >&2
}

# Installs conda-forge's PACKAGE at VERSION once, and prints its folder. It needs micromamba.
conda_folder() {
    local folder
    folder=$cache/conda-$1-$2-$(uname -m)
    # Such a folder cannot be moved, so a mark tells a finished install from an interrupted one.
    if [[ ! -e $folder/.finished ]]; then
        say "Installing $1 $2, once, into $folder"
        rm -rf "$folder"
        micromamba create --quiet --yes --prefix "$folder" --override-channels --channel conda-forge "$1=$2" >&2 ||
            fail "micromamba could not install $1 $2."
        touch "$folder/.finished"
    fi
    printf '%s\n' "$folder"
}
