//! What Ctrl-C, SIGTERM and a closed terminal do to a command. A process has one handler for them.

use std::sync::Mutex;

use super::output::DRAFTS;
use super::threads::lock;

/// What shells expect after Ctrl-C.
pub(crate) const EXIT_STATUS: u8 = 130;

type Response = Box<dyn Fn() + Send>;

static RESPONSE: Mutex<Option<Response>> = Mutex::new(None);

/// From now on an interruption calls [`end_process`], or else what [`respond_with`] was given.
pub(crate) fn listen() -> Result<(), ctrlc::Error> {
    system::keeping_nohup(|| {
        ctrlc::set_handler(|| match &*lock(&RESPONSE) {
            Some(respond) => respond(),
            None => end_process(),
        })
    })
}

/// Has an interruption call `respond`, in place of ending the process.
pub(crate) fn respond_with(respond: impl Fn() + Send + 'static) {
    *lock(&RESPONSE) = Some(Box::new(respond));
}

/// Deletes every draft, and ends the process.
pub(crate) fn end_process() -> ! {
    // The lock is never given back, so no other thread can begin a draft.
    let mut drafts = lock(&DRAFTS);
    drafts.clear();
    system::die_of_ctrl_c();
    std::process::exit(EXIT_STATUS.into())
}

#[cfg(unix)]
#[expect(unsafe_code)]
mod system {
    /// `nohup` has a command ignore the closing of its terminal, and a new handler would undo that.
    pub fn keeping_nohup<T>(set_handler: impl FnOnce() -> T) -> T {
        // SAFETY: ignoring a signal runs no code.
        let ignore_hangup = || unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
        let was_ignored = ignore_hangup() == libc::SIG_IGN;
        let result = set_handler();
        if was_ignored {
            ignore_hangup();
        }
        result
    }

    /// A shell stops its script or loop only if the command has died of the signal itself.
    pub fn die_of_ctrl_c() {
        // SAFETY: the default action runs no code of ours.
        unsafe {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            libc::raise(libc::SIGINT);
        }
    }
}

#[cfg(not(unix))]
mod system {
    pub fn keeping_nohup<T>(set_handler: impl FnOnce() -> T) -> T {
        set_handler()
    }

    pub fn die_of_ctrl_c() {}
}
