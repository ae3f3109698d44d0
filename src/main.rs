//! The `sdg` command. As a crate of its own, it can use only the library's public interface.

mod cli;

#[global_allocator]
static ALLOCATOR: sdg::Allocator = sdg::Allocator::NEW;

fn main() -> std::process::ExitCode {
    cli::main()
}
