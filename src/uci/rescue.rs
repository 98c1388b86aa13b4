//! What keeps a fault in the engine from leaving the GUI without an answer.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Does the work, or says why it panicked.
pub fn attempt<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given");
        format!("the engine has met a fault of its own: {cause}")
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::{KIWIPETE, game};
    use crate::search::{Engine, Event, Hooks, Limits, Listener, Scheme, Settings, without_search};
    use crate::support::named::Named;

    /// Panics once it has heard so many events, on whichever thread that is.
    struct Fuse(usize);

    impl Listener for Fuse {
        fn hear(&mut self, events: &[Event]) {
            self.0 = self.0.checked_sub(events.len()).expect("the fuse has blown");
        }
    }

    #[test]
    fn a_panic_on_any_thread_of_an_endless_search_leaves_a_legal_move() {
        let (game, endless) = (game(KIWIPETE, ""), Limits::default());
        for (&scheme, events) in Scheme::ALL.iter().flat_map(|it| [(it, 0), (it, 300_000)]) {
            let settings = Settings { scheme, threads: 3, hash: 1, ..Settings::default() };
            let (mut engine, mut last) = (Engine::new(settings).unwrap(), None);
            let mut fuse = Fuse(events);
            let hooks = Hooks::default().on_progress(|report| last = Some(report.clone()));
            let fault = attempt(|| engine.search_with(&game, &endless, hooks.heard_by(&mut fuse)));
            assert!(fault.unwrap_err().ends_with("the fuse has blown"), "{scheme}");
            let best = last.unwrap_or_else(|| without_search(&game, &endless)).best.unwrap();
            assert!(game.position().play(best).is_ok(), "{scheme}");
        }
    }
}
