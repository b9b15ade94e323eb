//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use anyhow::Context;
use log::{Level, LevelFilter};
use serde::Serialize;

/// Writes `text` to standard output as it is, with no newline added.
///
/// A closed pipe is no error, so `isobh check DIR | head` keeps the exit status of its verdict.
pub fn print(text: impl Display) -> anyhow::Result<()> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Writes `report` to standard output as JSON.
pub fn print_json(report: &impl Serialize) -> anyhow::Result<()> {
    print(serde_json::to_string_pretty(report)? + "\n")
}

/// Sends `log` to standard error: `info!` and above by default, `debug!` with `--verbose`.
pub fn start_logging(verbose: u8, quiet: bool) {
    let level = match (quiet, verbose) {
        (true, _) => LevelFilter::Error,
        (_, 0) => LevelFilter::Info,
        (_, 1) => LevelFilter::Debug,
        _ => LevelFilter::Trace,
    };
    env_logger::Builder::new()
        .filter_module("isobh", level)
        .format(|out, record| {
            let label = match record.level() {
                Level::Error => "error",
                Level::Warn => "warning",
                Level::Info => "note",
                Level::Debug | Level::Trace => "debug",
            };
            let style = out.default_level_style(record.level());
            writeln!(out, "{style}{label}:{style:#} {}", record.args())
        })
        .try_init()
        .unwrap_or_else(|error| log::debug!("{error}"));
}

/// Logs `error` with each of its causes that its own message does not already give.
pub fn report(error: &anyhow::Error) {
    let mut message = error.to_string();
    for cause in error.chain().skip(1).map(ToString::to_string) {
        if !message.contains(&cause) {
            message = format!("{message}: {cause}");
        }
    }
    log::error!("{message}");
}
