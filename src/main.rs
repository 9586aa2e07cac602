mod allocator;

// Only the program chooses an allocator. Users of the library keep their own.
#[global_allocator]
static ALLOCATOR: allocator::Recycling = allocator::Recycling;

fn main() -> std::process::ExitCode {
    condlint::run_command_line()
}
