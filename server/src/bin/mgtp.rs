//! The command line.

fn main() -> std::process::ExitCode {
    mgtp_lsp::cli::main()
}
