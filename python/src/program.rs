//! The `gribnote` program that the wheel installs: native, so that it starts without Python.

fn main() -> std::process::ExitCode {
    gribnote::command_line()
}
