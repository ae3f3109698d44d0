//! The `sdg` command. As a crate of its own, it can use only the library's public interface.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
