# Sourced by the other scripts: `prepare EXTRAS` makes .venv match the lock file.
root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
bin="$root/.venv/bin"

find_python() {
    for name in ${PYTHON:-} python3 python3.13 python3.12 python3.11 python; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    echo "microwaveprop needs Python 3.11 or newer, and none was found." >&2
    return 1
}

prepare() {
    local stamp="$root/.venv/installed-$1" wanted python
    wanted="$root $(cat "$root/pyproject.toml" "$root/requirements.lock" | cksum)"
    [[ -f "$stamp" && "$(<"$stamp")" == "$wanted" ]] && return
    echo "Installing microwaveprop into .venv (a minute or two, once)..." >&2
    if [[ ! -x "$bin/pip" ]]; then
        python="$(find_python)"
        "$python" -m venv "$root/.venv" >&2
    fi
    "$bin/python" -m pip install --quiet --disable-pip-version-check \
        --constraint "$root/requirements.lock" --editable "${root}[$1]" >&2
    "$bin/python" -m compileall -q "$root"/{microwaveprop,workers,migrations} >&2
    echo "$wanted" | tee "$root/.venv/installed-notify" >"$stamp"
}
