//! The `chessbyte` command.

fn main() -> std::process::ExitCode {
    chessbyte::run_command_line()
}
