//! The `rpp` command.

#[global_allocator]
static ALLOCATOR: rpp::cli::memory::Counting = rpp::cli::memory::Counting;

fn main() -> std::process::ExitCode {
    rpp::cli::main()
}
