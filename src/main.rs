//! The `qref` binary.

fn main() -> std::process::ExitCode {
    qref::cli::main()
}
