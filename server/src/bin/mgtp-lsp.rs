//! The language server.

use std::process::ExitCode;

use clap::Parser;

/// A third of the work for a keystroke in a large file is the system allocator's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A language server for clause programs (MGTP, TPTP, Prolog), with a theorem prover inside.
///
/// An editor starts it and speaks LSP 3.17 with it. For the command line, see `mgtp --help`.
#[derive(Parser)]
#[command(name = "mgtp-lsp", version)]
struct Arguments {
    /// Serve on standard input and output, which is also the default
    #[arg(long)]
    stdio: bool,
    /// End when this process does
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process_id: Option<u32>,
}

fn main() -> ExitCode {
    mgtp_lsp::lsp::serve(Arguments::parse().client_process_id).unwrap_or_else(|error| {
        eprintln!("mgtp-lsp: cannot start: {error}");
        ExitCode::FAILURE
    })
}
