//! The `sdg` command.

fn main() -> std::process::ExitCode {
    sdg::__main()
}
