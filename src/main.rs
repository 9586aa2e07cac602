fn main() -> std::process::ExitCode {
    condlint::run_command_line()
}
