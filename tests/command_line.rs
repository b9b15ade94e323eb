//! What every subcommand shares: help, completions, exit status and pipes.

use std::io;

use crate::support::{Run, Scratch};

#[test]
fn every_help_page_shows_examples() {
    let scratch = Scratch::new();
    let help = scratch.run(["--help"]).succeeds().stdout;
    assert!(help.contains("Examples:"));
    let commands: Vec<&str> = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next())
        .filter(|command| *command != "help")
        .collect();
    assert!(commands.contains(&"completions"));
    for command in commands {
        let help = scratch.run([command, "--help"]).succeeds().stdout;
        assert!(help.contains("Examples:"), "{command} has no examples");
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Scratch::new().run(["completions", shell]).succeeds().stdout;
        assert!(script.contains("quiet"), "{shell}");
    }
}

#[test]
fn a_misspelt_command_is_bad_input() {
    let run = Scratch::new().run(["completion"]);
    run.is_refused(&["completions"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::new();
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let mut command = scratch.command();
    command.args(["completions", "bash"]).stdout(writer);
    let run = Run::from(command.output().unwrap()).succeeds();
    assert_eq!(run.stderr, "");
}
