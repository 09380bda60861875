# Sourced from the project's root. `ensure_venv EXTRAS` installs the project with those extras into .venv,
# unless that has been done, and puts it first on the PATH.

ensure_venv() {
  if [ ! -x .venv/bin/pip ]; then
    for python in python3 python3.14 python3.13 python3.12 python3.11 ""; do
      [ -n "$python" ] || { echo "tlc2mqtt needs Python 3.11 or later." >&2; exit 1; }
      "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
    done
    "$python" -m venv --clear .venv || { echo "On Debian, run: sudo apt install python3-venv" >&2; exit 1; }
  fi
  PATH="$PWD/.venv/bin:$PATH" VIRTUAL_ENV="$PWD/.venv"
  export PATH VIRTUAL_ENV
  stamp=".venv/installed-$1"
  if ! cmp -s pyproject.toml "$stamp"; then
    echo "Installing tlc2mqtt[$1] into .venv ..." >&2
    pip install --quiet --disable-pip-version-check --editable ".[$1]" || return 1
    cp pyproject.toml "$stamp"
  fi
}
