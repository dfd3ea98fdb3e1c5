//! Notices that the editor has died while something else keeps standard input open.

use std::time::Duration;

use super::{Events, TransportEvent};

pub fn watch(process: u32, events: Events) {
    // In a container the editor's process number means nothing.
    if !is_alive(process) {
        return;
    }
    std::thread::spawn(move || {
        while is_alive(process) {
            std::thread::sleep(Duration::from_secs(1));
        }
        _ = events.send(TransportEvent::EditorGone);
    });
}

#[cfg(unix)]
fn is_alive(process: u32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let pid = i32::try_from(process).ok().and_then(Pid::from_raw);
    pid.is_some_and(|pid| test_kill_process(pid) != Err(rustix::io::Errno::SRCH))
}

/// Elsewhere only the end of standard input tells.
#[cfg(not(unix))]
fn is_alive(_: u32) -> bool {
    false
}
