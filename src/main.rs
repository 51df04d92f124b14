//! The `gribnote` program.

fn main() -> std::process::ExitCode {
    gribnote::command_line()
}
