# shellcheck shell=sh
# Installs what the tests need, outside the checkout, and puts it on PATH.
# Source this from the root of the checkout. A tool that cannot be had is a failure.

MGTP_CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/mgtp-lsp
export MGTP_CACHE
mkdir -p "$MGTP_CACHE"

step() {
  printf '\n== %s\n' "$*"
}

# cached NAME VERSION INSTALLER: sets `folder`, which INSTALLER fills unless it has done so before.
cached() {
  folder=$MGTP_CACHE/$1-$2
  if [ ! -e "$folder/.complete" ]; then
    step "Installing $1 in $folder"
    mkdir -p "$folder"
    "$3" "$folder"
    touch "$folder/.complete"
  fi
}

# fingerprint FILE...: a version that changes with the files.
fingerprint() {
  cat "$@" | cksum | cut -d ' ' -f 1
}

# need_debian COMMAND=PACKAGE...
need_debian() {
  packages=
  for pair; do
    command -v "${pair%=*}" >/dev/null || packages="$packages ${pair#*=}"
  done
  [ -z "$packages" ] || install_debian "$packages"
}

install_debian() {
  if ! command -v apt-get >/dev/null; then
    echo "Install these with your system's package manager, and run this again:$1" >&2
    exit 1
  fi
  step "Installing Debian packages:$1"
  as_root='sudo env'
  [ "$(id -u)" != 0 ] || as_root='env'
  $as_root apt-get update -qq
  # shellcheck disable=SC2086 # The list is meant to be split.
  $as_root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $1
}

# The packages of tests/requirements.txt, and a `python3` that has them.
need_python_packages() {
  python_version=$(python3 -c 'import platform; print(platform.python_version())')
  cached python "$python_version-$(fingerprint tests/requirements.txt)" install_python_packages
  PATH=$folder/bin:$PATH
}

install_python_packages() {
  python3 -c 'import ensurepip' 2>/dev/null || install_debian ' python3-venv'
  python3 -m venv --clear "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check --requirement tests/requirements.txt
}

need_tree_sitter() {
  cached tree-sitter 0.27.1 install_tree_sitter
  PATH=$folder/bin:$PATH
}

# Lightly optimised, to build sooner. Its default features would need libclang.
install_tree_sitter() {
  CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_LTO=off \
    CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
    cargo install --quiet --locked --no-default-features --root "$1" tree-sitter-cli@0.27.1
}

# ESLint, with its settings in $ESLINT_CONFIG.
need_eslint() {
  cached eslint "$(fingerprint tests/lint/*)" install_eslint
  PATH=$folder/node_modules/.bin:$PATH
  export ESLINT_CONFIG="$folder/eslint.config.mjs"
}

install_eslint() {
  cp -R tests/lint/. "$1"
  (cd "$1" && npm ci --ignore-scripts --no-audit --no-fund --loglevel error)
}
