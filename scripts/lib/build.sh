# Builds the server and the extension, and prepares to drive the editor. Sourced, not run.

source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

extension=$root/editors/vscode
vsix=$extension/dist/cutaway.vsix

require_rust() {
    has cargo || fail "Rust is needed, and cargo is not on PATH."
    install_missing gcc:cc libc6-dev
}

# Reinstalls only when the lock file has changed. The copy is made last, so it also marks a finished install.
install_node_modules() {
    require_node
    local stamp=$extension/node_modules/.installed-lock
    cmp -s "$extension/package-lock.json" "$stamp" && return
    say "Installing the extension's npm packages"
    (cd "$extension" && npm ci --loglevel=error)
    cp "$extension/package-lock.json" "$stamp"
}

# The server that cargo builds in the given profile's folder: debug or release.
server_in() {
    local target
    target=$(cd "$root" && cargo metadata --format-version 1 --no-deps |
        sed -E 's/.*"target_directory":"([^"]*)".*/\1/')
    printf '%s\n' "$target/$1/cutaway"
}

# Writes $vsix around the server that cargo has built in the given profile's folder: debug or release.
package_extension() {
    install_node_modules
    say "Packaging the extension"
    node "$extension/tools/package.mjs" "$(server_in "$1")"
}

# With all targets, cargo picks the features that `cargo test` picks, so the two share one build.
build_debug_server() {
    require_rust
    say "Building the server"
    (cd "$root" && cargo build --locked --workspace --all-targets)
}

package_debug_extension() {
    build_debug_server
    package_extension debug
}

install_editor_and_browser() {
    install_missing chromium:chromium fonts-dejavu-core
    "$root/scripts/code-server" --prepare
}
