//! The signals that ask a run to stop, after which it still reports what it has.

use mgtp_engine::budget::Handle;

/// The status that shells give to a process ended by Ctrl-C.
const INTERRUPTED: i32 = 130;

/// Without its handler, a signal still ends the process. So a failure to set one is passed over.
pub fn stop_on_signals(handle: Handle, needs_szs_line: bool) {
    #[cfg(unix)]
    let _ = stop_on_limits(handle.clone(), needs_szs_line);
    #[cfg(not(unix))]
    let _ = needs_szs_line;
    let _ = ctrlc::set_handler(move || {
        if handle.is_cancelled() {
            std::process::exit(INTERRUPTED);
        }
        handle.cancel();
    });
}

/// `ulimit -t` sends SIGXCPU. The tools that run TPTP provers also send SIGALRM and SIGTERM.
#[cfg(unix)]
fn stop_on_limits(handle: Handle, needs_szs_line: bool) -> std::io::Result<()> {
    use std::sync::mpsc;

    use signal_hook::consts::{SIGALRM, SIGTERM, SIGXCPU};
    use signal_hook::iterator::Signals;

    // The thread comes first: a signal that is caught with nobody to read it would be lost.
    let (sender, receiver) = mpsc::channel::<Signals>();
    std::thread::Builder::new().spawn(move || {
        let Ok(mut signals) = receiver.recv() else { return };
        for signal in &mut signals {
            if signal == SIGTERM { handle.cancel() } else { handle.reach_time_limit() }
        }
    })?;
    let caught: &[_] = if needs_szs_line { &[SIGXCPU, SIGALRM, SIGTERM] } else { &[SIGXCPU] };
    let _ = sender.send(Signals::new(caught)?);
    Ok(())
}
