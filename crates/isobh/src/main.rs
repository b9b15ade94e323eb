//! The `isobh` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(isobh::command::main(std::env::args_os()))
}
