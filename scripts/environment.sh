# Sourced by the other scripts: `prepare EXTRAS` makes .venv match the lock file.
root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
venv="$root/.venv"
bin="$venv/bin"
# ecCodes has no wheel for a newer Python.
versions="3.11 to 3.14" supported='^3\.1[1-4] '

fail() {
    echo "$1" >&2
    exit 1
}

# An interpreter's version and home, such as "3.11 /usr", or nothing if it does not run.
identity() {
    "$1" -Ic 'import os, sys
print("%d.%d" % sys.version_info[:2], os.path.realpath(sys.base_prefix))' 2>/dev/null || true
}

find_python() {
    local name found lacking="" names=(python3 python3.13 python3.12 python3.11 python3.14 python)
    [[ -z "${PYTHON:-}" ]] || names=("$PYTHON")
    for name in "${names[@]}"; do
        found="$(identity "$name")"
        [[ "$found" =~ $supported ]] || continue
        if "$name" -Ic 'import ensurepip, venv' 2>/dev/null; then
            echo "$name"
            return
        fi
        lacking="${lacking:-${found%% *}}"
    done
    [[ -z "$lacking" ]] ||
        fail "Python $lacking lacks its venv module; on Debian or Ubuntu, run: sudo apt install python$lacking-venv"
    [[ -z "${PYTHON:-}" ]] || fail "PYTHON names $PYTHON, which is not a working Python $versions."
    fail "microwaveprop needs Python $versions, and none was found; install one, or name it in PYTHON."
}

venv_is_sound() {
    local own
    own="$(identity "$bin/python")"
    [[ "$own" =~ $supported && ! -e "$venv/unfinished" ]] || return 1
    # A system upgrade leaves the packages in the folder of the version before.
    [[ -d "$venv/lib/python${own%% *}/site-packages" ]] || return 1
    [[ -z "${PYTHON:-}" || "$(identity "$PYTHON")" == "$own" ]]
}

install_packages() {
    "$bin/python" -m pip install --quiet --disable-pip-version-check \
        --constraint "$root/requirements.lock" --editable "${root}[$1]" >&2 &&
        "$bin/python" -m compileall -q "$root"/{microwaveprop,workers,migrations} >&2
}

# What was there is kept aside until the new one is whole.
rebuild() {
    local python before="$root/.venv.before"
    python="$(find_python)" || exit 1
    if [[ -e "$venv/unfinished" ]]; then
        rm -rf "$venv"
    elif [[ -e "$venv" || -L "$venv" ]]; then
        rm -rf "$before"
        mv "$venv" "$before"
    fi
    mkdir "$venv"
    touch "$venv/unfinished"
    if "$python" -m venv "$venv" >&2 && install_packages "$1"; then
        rm -rf "$venv/unfinished" "$before"
        return
    fi
    rm -rf "$venv"
    [[ ! -e "$before" ]] || mv "$before" "$venv"
    fail "Installing with $python failed, as shown above; try again, or name another Python in PYTHON."
}

prepare() {
    local stamp="$venv/installed-$1" wanted sound=false
    wanted="$root $(cat "$root/pyproject.toml" "$root/requirements.lock" | cksum)"
    venv_is_sound && sound=true
    $sound && [[ -f "$stamp" && "$(<"$stamp")" == "$wanted" ]] && return
    echo "Installing microwaveprop into .venv (a minute or two, once)..." >&2
    if $sound && [[ -x "$bin/pip" ]]; then
        install_packages "$1" ||
            fail "Installing failed, as shown above; try again, or name another Python in PYTHON."
    else
        rebuild "$1"
    fi
    echo "$wanted" | tee "$venv/installed-notify" >"$stamp"
}
