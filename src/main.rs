//! The `rpp` command.

#[cfg(not(target_family = "wasm"))]
#[global_allocator]
static ALLOCATOR: rpp::cli::memory::Counting = rpp::cli::memory::Counting;

#[cfg(not(target_family = "wasm"))]
fn main() -> std::process::ExitCode {
    rpp::cli::main()
}

#[cfg(target_family = "wasm")]
fn main() {
    panic!("in WebAssembly, rpp is a library and has no command");
}
