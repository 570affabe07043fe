//! Lets a write clean up before Ctrl-C, `kill` or a closed terminal ends the process.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

static STATE: LazyLock<State> = LazyLock::new(|| {
    let state = State {
        is_idle: Arc::new(AtomicBool::new(true)),
        signal: Arc::default(),
    };
    if let Err(error) = system::catch(&state.is_idle, &state.signal) {
        log::debug!("Interrupts cannot be deferred: {error}");
    }
    state
});

struct State {
    /// While this holds, a signal ends the process at once.
    is_idle: Arc<AtomicBool>,
    /// The signal that came, or 0.
    signal: Arc<AtomicUsize>,
}

/// Runs `work`, which can ask whether a signal is waiting. If one is, the process then ends by it.
pub(crate) fn deferred<T>(work: impl FnOnce(&dyn Fn() -> bool) -> T) -> T {
    STATE.is_idle.store(false, Ordering::SeqCst);
    let result = work(&|| STATE.signal.load(Ordering::SeqCst) != 0);
    STATE.is_idle.store(true, Ordering::SeqCst);
    match STATE.signal.load(Ordering::SeqCst) {
        0 => result,
        signal => system::end_by(signal),
    }
}

#[cfg(unix)]
mod system {
    use std::ffi::c_int;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, AtomicUsize};
    use std::{io, mem, process, ptr};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::{flag, low_level};

    use crate::exit::Exit;

    pub(super) fn catch(is_idle: &Arc<AtomicBool>, came: &Arc<AtomicUsize>) -> io::Result<()> {
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            if ends_process(signal) {
                flag::register_usize(signal, Arc::clone(came), signal as usize)?;
                flag::register_conditional_default(signal, Arc::clone(is_idle))?;
            }
        }
        Ok(())
    }

    /// Not if it is ignored, as under `nohup`, nor if a review handles it.
    #[expect(
        unsafe_code,
        reason = "no safe call reads a signal's action without changing it"
    )]
    fn ends_process(signal: c_int) -> bool {
        // SAFETY: zeroes are a valid `sigaction`, and with no new action the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &raw mut action) == 0
                && action.sa_sigaction == libc::SIG_DFL
        }
    }

    /// A shell stops its script only if the command died of the signal.
    pub(super) fn end_by(signal: usize) -> ! {
        let _ = low_level::emulate_default_handler(signal as c_int);
        process::exit(Exit::Interrupted as i32)
    }
}

#[cfg(not(unix))]
mod system {
    use std::process;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

    use crate::exit::Exit;

    /// Fails in a review, which has its own handler.
    pub(super) fn catch(
        is_idle: &Arc<AtomicBool>,
        came: &Arc<AtomicUsize>,
    ) -> Result<(), ctrlc::Error> {
        let (is_idle, came) = (Arc::clone(is_idle), Arc::clone(came));
        ctrlc::try_set_handler(move || {
            came.store(1, Ordering::SeqCst);
            if is_idle.load(Ordering::SeqCst) {
                end_by(1);
            }
        })
    }

    pub(super) fn end_by(_signal: usize) -> ! {
        process::exit(Exit::Interrupted as i32)
    }
}
