//! What the end-to-end tests share.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// A path in the repository, such as `parfiles/schwarzschild.toml` or `tests/data`.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

/// A temporary folder in which the command runs. It is removed when dropped.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
    }

    /// The path of `name` in the folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file in the folder, and returns its path.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::write(&path, contents).expect("a writable folder");
        path
    }

    /// The command, for tests that need its environment, its pipes or its process.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_isobh"));
        command.current_dir(self.0.path());
        command
    }

    /// Runs the command to its end.
    pub fn run(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
        let output = self.command().args(arguments).output();
        output.expect("the command starts").into()
    }

    /// Runs a Rust example, which `cargo test` builds beside the command unless given a target.
    pub fn example(
        &self,
        name: &str,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Run {
        let command = Path::new(env!("CARGO_BIN_EXE_isobh"));
        let program = command.with_file_name("examples").join(name);
        let mut example = Command::new(&program);
        let output = example.args(arguments).current_dir(self.0.path()).output();
        let advice = "run `cargo test --workspace`, or first `cargo build --workspace --examples`";
        Run::from(output.unwrap_or_else(|error| panic!("{program:?}: {error}; {advice}")))
            .succeeds()
    }
}

/// A finished run.
#[derive(Debug)]
pub struct Run {
    /// The exit status; none after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }
}

impl Run {
    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts exit status 0.
    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    /// Asserts exit status 2, with a message that holds each of `phrases`.
    #[track_caller]
    pub fn is_refused(&self, phrases: &[&str]) {
        let message = &self.stderr;
        assert_eq!(self.status, Some(2), "{}{message}", self.stdout);
        for phrase in phrases {
            assert!(message.contains(phrase), "no {phrase:?} in: {message}");
        }
    }
}
