#!/bin/bash
# Tells Cactus where the isobh library is, if the option list names a folder in ISOBH_DIR:
# either a checkout that was built with `cargo build --release -p isobh-capi`, or a prefix with
# include/isobh.h and lib/libisobh_capi.a.
set -eu

report() {
    printf 'BEGIN %s\n%s\nEND %s\n' "$1" "$2" "$1"
}

if [ -z "${ISOBH_DIR:-}" ]; then
    report MESSAGE "ISOBH_DIR is not set, so IsoBH will serve only runs that read files."
    exit 0
fi

if [ -f "$ISOBH_DIR/include/isobh.h" ]; then
    headers=$ISOBH_DIR/include
    libraries=$ISOBH_DIR/lib
else
    headers=$ISOBH_DIR/crates/isobh-capi/include
    libraries=$ISOBH_DIR/target/release
fi
for file in "$headers/isobh.h" "$libraries/libisobh_capi.a"; do
    if [ ! -f "$file" ]; then
        report ERROR "$file is missing. Set ISOBH_DIR to the absolute path of an isobh checkout, and run 'cargo build --release -p isobh-capi' there."
        exit 1
    fi
done

report MESSAGE "Using the isobh library in $libraries."
report DEFINE "HAVE_ISOBH_LIBRARY 1"
echo "INCLUDE_DIRECTORY $headers"
echo "LIBRARY_DIRECTORY $libraries"
echo "LIBRARY isobh_capi pthread dl m"
