//! Ends the server, without leaving its temporary folder behind, on a signal or when the editor is gone.

use std::sync::Arc;
use std::time::Duration;
use std::{io, process, thread};

use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use super::files::TemporaryFiles;

const WATCH_INTERVAL: Duration = Duration::from_millis(500);
/// As for `exit` without `shutdown`.
const ABANDONED: i32 = 1;

pub(super) fn end_on_signals(files: &Arc<TemporaryFiles>) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGTERM])?;
    let files = Arc::clone(files);
    thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            files.remove();
            let _ = emulate_default_handler(signal);
        }
    })?;
    Ok(())
}

/// Does nothing if there is no such process now: the id is then one of another computer, or from outside a container.
pub(super) fn end_with_process(id: i64, files: &Arc<TemporaryFiles>) {
    let Some(editor) = i32::try_from(id).ok().filter(|&id| id > 0).and_then(Pid::from_raw) else { return };
    let is_alive = move || test_kill_process(editor) != Err(Errno::SRCH);
    if !is_alive() {
        return;
    }
    let files = Arc::clone(files);
    // Without a thread, the end of input still ends the server.
    let _ = thread::Builder::new().spawn(move || {
        while is_alive() {
            thread::sleep(WATCH_INTERVAL);
        }
        files.remove();
        process::exit(ABANDONED);
    });
}
