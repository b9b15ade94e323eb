# shellcheck shell=bash
# Finds or installs what the other scripts need. They source this file.
#
# System packages come from apt, as root or through sudo. Where that is not possible, or with
# ISOBH_NO_ROOT=1, nothing is installed outside the checkout and cargo's own cache.

repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$repository/.venv
# The cargo features of the command that this machine needs, separated by commas.
features=

say() { echo "isobh: $*" >&2; }
has() { command -v "$1" >/dev/null; }
fail() {
    say "$*"
    exit 2
}

# Installs Debian packages. Fails without a word of its own if it may not.
apt_install() {
    [[ -z ${ISOBH_NO_ROOT:-} ]] && has apt-get || return 1
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    if ((EUID != 0)); then
        has sudo || return 1
        apt=(sudo "${apt[@]}")
    fi
    say "installing with apt: $* (ISOBH_NO_ROOT=1 avoids this)"
    # One unreachable source fails the update, though the others may have the packages.
    "${apt[@]}" update >&2 || true
    "${apt[@]}" install -y --no-install-recommends "$@" >&2
}

need_rust() {
    has cargo || fail "cargo is not on the PATH; install Rust 1.95 or later with rustup"
    has cc || apt_install build-essential || fail "install a C compiler: Rust links with it"
}

need_venv() {
    [[ -x $venv/bin/pip ]] && "$venv/bin/pip" --version >/dev/null 2>&1 && return
    python3 -c 'import ensurepip, venv' 2>/dev/null || apt_install python3 python3-venv ||
        fail "install Python 3 with its venv module"
    python3 -m venv "$venv"
}

pip_install() {
    need_venv
    "$venv/bin/pip" install --quiet --no-compile --disable-pip-version-check "$@" >&2
}

# Installs the packages that a requirements file lists, unless it is unchanged since last time.
need_python_packages() {
    local stamp
    stamp=$venv/installed-${1//\//-}
    need_venv
    cmp -s "$1" "$stamp" && return
    say "installing with pip into $venv: $(sed -n 's/^\([A-Za-z][A-Za-z0-9_-]*\).*/\1/p' "$1" | xargs)"
    pip_install --requirement "$1"
    cp "$1" "$stamp"
}

# Looks where the hdf5-metno crate looks.
has_hdf5() {
    pkg-config --exists hdf5 2>/dev/null ||
        [[ -f /usr/include/hdf5/serial/H5pubconf.h || -f /usr/include/H5pubconf.h ]] ||
        { [[ $OSTYPE == darwin* ]] && brew list hdf5 >/dev/null 2>&1; }
}

need_hdf5() {
    if [[ -n ${HDF5_DIR:-} ]]; then
        [[ -d $HDF5_DIR/include ]] || fail "HDF5_DIR=$HDF5_DIR has no include/; name HDF5's prefix"
        say "using the HDF5 in $HDF5_DIR"
        export RUSTFLAGS="${RUSTFLAGS:-} -C link-args=-Wl,-rpath,$HDF5_DIR/lib"
        export RUSTDOCFLAGS="${RUSTDOCFLAGS:-} -C link-args=-Wl,-rpath,$HDF5_DIR/lib"
    elif ! has_hdf5 && ! apt_install libhdf5-dev pkg-config; then
        say "no HDF5 found: building it from source, with a CMake from pip in $venv"
        has make || fail "install make, or set HDF5_DIR to an HDF5 installation"
        pip_install 'cmake>=3.26'
        export CMAKE=$venv/bin/cmake
        features=${features:+$features,}static-hdf5
    fi
}

# Joins python/isobh with the module that cargo built in the profile $1, and lets Python find it.
# A wheel holds the same, but takes minutes more to build its own HDF5.
assemble_package() {
    local built module
    built=$(cd "$repository" && cd "${CARGO_TARGET_DIR:-target}/$1" && pwd)
    module=$built/libisobh_python.so
    [[ $OSTYPE == darwin* ]] && module=$built/libisobh_python.dylib
    rm -rf "$built/python"
    cp -R "$repository/python" "$built/python"
    cp "$module" "$built/python/isobh/_native.abi3.so"
    export PYTHONPATH=$built/python${PYTHONPATH:+:$PYTHONPATH}
}

need_mpi() {
    # The mpi crate generates its bindings with libclang.
    if ! has mpicc || ! has mpirun || ! compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null; then
        apt_install libopenmpi-dev openmpi-bin libclang-dev || has mpicc ||
            fail "install MPI and libclang, or load their modules"
    fi
}
