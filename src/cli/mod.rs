//! The command line: a file for each command, with arguments in and printing out.

mod analyse;
mod answer;
mod args;
mod bench;
mod check_model;
mod console;
mod encode;
mod eval;
mod files;
mod function;
mod game_source;
mod matches;
mod openings;
pub(crate) mod perft;
mod play;
mod recording;
mod replay;
mod setting_args;
mod solve;
mod solve_list;
mod source;
mod trace;
mod tune;
mod viewing;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use console::{Console, Status};
use files::Files;

use crate::support::{allocator, interrupt};

/// A chess engine after the 1960s Adelson-Velsky program, keyed on exact 256-bit chessbytes.
///
/// With no command it speaks UCI, as a GUI such as Cute Chess or Arena expects.
#[derive(Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "Example:\n  chessbyte analyse --moves \"e4 e5\" --depth 5\n\n\
        Exit status: 0 done, 1 a check failed, 2 bad input or usage, 3 out of budget."
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// Print one JSON value instead of text for people
    #[arg(long, global = true, display_order = 900)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    Perft(perft::Args),
    Eval(eval::Args),
    Analyse(analyse::Args),
    Play(play::Args),
    Bench(bench::Args),
    Encode(encode::EncodeArgs),
    Decode(encode::DecodeArgs),
    Function(function::Args),
    #[command(subcommand)]
    Trace(trace::Command),
    Replay(replay::Args),
    Match(Box<matches::Args>),
    Openings(openings::Args),
    Tune(tune::Args),
    Solve(solve::Args),
    CheckModel(check_model::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  chessbyte completions bash > ~/.local/share/bash-completion/completions/chessbyte"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the `chessbyte` binary. Not a part of the library's interface.
pub fn run_command_line() -> ExitCode {
    allocator::share_one_heap_if_capped();
    let words = matches::attach_negative_test(std::env::args_os());
    let arguments = Cli::command().get_matches_from(words);
    let Cli { command, json } =
        Cli::from_arg_matches(&arguments).unwrap_or_else(|error| error.exit());
    let Some(command) = command else {
        crate::uci::run();
        return ExitCode::SUCCESS;
    };
    let mut console = Console::new(json);
    let outcome = Files::of(&arguments).and_then(|files| run(command, &files, &mut console));
    let flushed = console.finish();
    let status = match outcome {
        Ok(status) => match flushed {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => console::fail(error),
            _ => status,
        },
        Err(error) if console::is_closed_pipe(&error) => Status::Done,
        Err(error) => console::fail(error),
    };
    ExitCode::from(status as u8)
}

fn run(command: Command, files: &Files, console: &mut Console) -> anyhow::Result<Status> {
    interrupt::listen()?;
    match command {
        Command::Perft(args) => args.run(console),
        Command::Eval(args) => args.run(console),
        Command::Analyse(args) => args.run(console),
        Command::Play(args) => args.run(console),
        Command::Bench(args) => args.run(console),
        Command::Encode(args) => args.run(console),
        Command::Decode(args) => args.run(files, console),
        Command::Function(args) => args.run(files, console),
        Command::Trace(command) => command.run(files, console),
        Command::Replay(args) => args.run(console),
        Command::Match(args) => args.run(console),
        Command::Openings(args) => args.run(console),
        Command::Tune(args) => args.run(files, console),
        Command::Solve(args) => args.run(files, console),
        Command::CheckModel(args) => args.run(console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "chessbyte", &mut script);
            console.write_all(&script)?;
            Ok(Status::Done)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_examples(command: &clap::Command) {
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        assert!(
            help.contains("Example") && help.contains("  chessbyte "),
            "{}",
            command.get_name()
        );
        for subcommand in command.get_subcommands() {
            check_examples(subcommand);
        }
    }

    #[test]
    fn every_command_has_an_example() {
        Cli::command().debug_assert();
        check_examples(&Cli::command());
    }
}
