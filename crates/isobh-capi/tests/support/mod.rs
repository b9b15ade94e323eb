//! Builds C programs against the header and the libraries.

use std::env;
use std::path::Path;
use std::process::{Command, Output};

/// A debug build of the whole workspace puts the HDF5 writers, unused, in the static library.
const DROP_UNUSED: &str = if cfg!(target_os = "macos") {
    "-Wl,-dead_strip"
} else {
    "-Wl,--gc-sections"
};

#[derive(Clone, Copy)]
#[allow(dead_code, reason = "not every test uses both")]
pub enum Linking {
    Static,
    Shared,
}

/// Finishes a compiler's `command`, which names the sources, and runs it.
pub fn link(mut command: Command, linking: Linking, program: &Path) {
    let this_test = env::current_exe().unwrap();
    let libraries = this_test.parent().unwrap();
    command
        .args(["-Wall", "-Wextra", "-Werror", "-pedantic", "-I"])
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("include"))
        .args(["-x", "none", "-o"])
        .arg(program);
    match linking {
        Linking::Static => command
            .arg(libraries.join("libisobh_capi.a"))
            .arg(DROP_UNUSED),
        Linking::Shared => (command.arg("-L").arg(libraries).arg("-lisobh_capi"))
            .args(["-Xlinker", "-rpath", "-Xlinker"])
            .arg(libraries),
    };
    let output = command.args(["-lpthread", "-ldl", "-lm"]).output();
    succeeded(output.expect("the compiler is installed"));
}

#[track_caller]
pub fn succeeded(output: Output) -> String {
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{}: {errors}", output.status);
    String::from_utf8(output.stdout).unwrap()
}
