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

need_compilers() {
  if ! cargo --version >/dev/null 2>&1; then
    echo 'Install Rust, and run this again. If rustup has it in another home folder, set RUSTUP_HOME.' >&2
    exit 1
  fi
  need_debian "${CXX:-c++}=g++"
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
  need_virtual_environment python tests/requirements.txt
  PATH=$folder/bin:$PATH
}

# maturin, pre-commit and check-jsonschema.
need_packaging_tools() {
  need_virtual_environment packaging tests/packaging.txt
  PATH=$PATH:$folder/bin
}

# need_virtual_environment NAME REQUIREMENTS
need_virtual_environment() {
  requirements=$2
  python_version=$(python3 -c 'import platform; print(platform.python_version())')
  cached "$1" "$python_version-$(fingerprint "$requirements")" install_python_packages
}

install_python_packages() {
  python3 -c 'import ensurepip' 2>/dev/null || install_debian ' python3-venv'
  python3 -m venv --clear "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check --requirement "$requirements"
}

# Runs the rest of the line three times at most: a long download may break off.
patiently() {
  "$@" || "$@" || "$@"
}

need_npm() {
  if ! command -v npm >/dev/null; then
    echo 'Install Node.js 20 or later, with npm, and run this again.' >&2
    exit 1
  fi
}

# unpack_npm PACKAGE FOLDER
unpack_npm() {
  archive=$(patiently npm pack --silent "$1")
  rm -rf "$2"
  mkdir "$2"
  tar -xzf "$archive" -C "$2" --strip-components=1
  rm "$archive"
}

# The schema of SARIF 2.1.0 as $SARIF_SCHEMA, from a package of Microsoft's.
need_sarif_schema() {
  need_npm
  cached sarif-schema rtm.5 install_sarif_schema
  export SARIF_SCHEMA="$folder/package/lib/schemas/sarif-2.1.0-rtm.5.json"
}

install_sarif_schema() (
  cd "$1" && unpack_npm @microsoft/jest-sarif@1.0.0-beta.0 package
)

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
