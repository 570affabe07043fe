#!/usr/bin/env bash
# Has a headless Neovim, set up as docs/editors.md says, fix a finding of the binary LINTER_BINARY.
set -euo pipefail

readonly HERE=$(cd "$(dirname "$0")" && pwd)
readonly SANDBOX=$(mktemp -d)
trap 'rm -rf "$SANDBOX"' EXIT

mkdir "$SANDBOX/bin" "$SANDBOX/project"
ln -s "$(realpath "${LINTER_BINARY:?names the binary to test}")" "$SANDBOX/bin/linter"
sed -n '/^```lua$/,/^```$/{/^```/!p}' "$HERE/../../docs/editors.md" >"$SANDBOX/init.lua"

cd "$SANDBOX/project"
touch pyproject.toml
printf 'async def save(name: str) -> None: ...\n' >store.py
# The emoji takes two UTF-16 units, so a wrong count would misplace the fix.
main() {
    printf 'from store import save\n\n\nasync def main() -> None:\n    print("😀"); %s("a")\n' "$1"
}
main save >main.py

env -i HOME="$SANDBOX" LANG=C.UTF-8 PATH="$SANDBOX/bin" TEST="$HERE/test.lua" \
    "$(command -v timeout)" 300 "$(command -v nvim)" --headless -n -i NONE -u "$SANDBOX/init.lua" \
    main.py -c 'lua dofile(vim.env.TEST)' </dev/null
diff <(main 'await save') main.py
printf '\nneovim: 1 passed, 0 failed\n'
