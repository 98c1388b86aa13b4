//! Carries out the GUI's commands, one after another.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::Duration;

use super::command::{Command, NewPosition};
use super::commentary::{Commentary, remarks};
use super::go::Go;
use super::options::{self, OptionName, Options, UciOption};
use super::output::{self, note, say};
use crate::notation::diagram;
use crate::rules::Game;
use crate::rules::perft::{self, Perft, Progress};
use crate::search::{Engine, Hooks, Report, Settings, Stop, Timer, without_search};
use crate::trace::{self, Recorder};

pub enum Task {
    Search(Go, Stop, Timer),
    /// The depth as the GUI wrote it.
    Perft(String, Stop),
    Other(Command),
}

pub struct Worker {
    options: Options,
    /// The engine gets its table once `uci` is answered, and a new one as soon as an option asks.
    engine: Engine,
    /// The game, or what was wrong with the last `position`.
    game: Result<Game, String>,
    /// Made at the first search, since GUIs start an engine just to set its options.
    recorder: Option<Recorder>,
}

impl Default for Worker {
    fn default() -> Self {
        Self {
            options: Options::default(),
            engine: Engine::without_table(),
            game: Ok(Game::default()),
            recorder: None,
        }
    }
}

impl Worker {
    pub fn run(mut self, tasks: mpsc::Receiver<Task>) {
        for task in tasks {
            match task {
                Task::Search(go, stop, timer) => self.go(&go, &stop, &timer),
                Task::Perft(depth, stop) => {
                    if let Err(why) = attempt(|| self.perft(&depth, &stop)).flatten() {
                        note(why);
                    }
                    stop.stop();
                }
                Task::Other(command) => {
                    if let Err(why) = attempt(|| self.obey(command)).flatten() {
                        note(why);
                    }
                }
            }
        }
    }

    fn obey(&mut self, command: Command) -> Result<(), String> {
        match command {
            Command::Uci => {
                output::identify();
                self.prepare();
            }
            Command::IsReady => {
                self.prepare();
                output::ready();
            }
            Command::NewGame => self.engine.new_game(),
            Command::SetOption { name, value } => self.set_option(&name, &value)?,
            Command::Position(Ok(NewPosition { game, warnings })) => {
                for warning in warnings {
                    note(warning);
                }
                self.game = Ok(game);
            }
            Command::Position(Err(why)) => {
                note(&why);
                self.game = Err(why);
            }
            Command::Display => {
                let position = self.game()?.position();
                let board = diagram::board(position.board());
                say(format!("\n{board}\n\nFen: {position}\nChessbyte: {}", position.chessbyte()));
            }
            Command::Evaluate => {
                self.prepare();
                say(self.engine.breakdown(self.game()?.position()));
            }
            Command::Fault(why) => return Err(why),
            Command::Go(_)
            | Command::Perft(_)
            | Command::Stop
            | Command::PonderHit
            | Command::Quit
            | Command::Nothing => {}
        }
        Ok(())
    }

    fn game(&self) -> Result<&Game, String> {
        self.game.as_ref().map_err(|why| format!("there is no valid position: {why}"))
    }

    fn set_option(&mut self, name: &str, value: &str) -> Result<(), String> {
        if let Some(taken) = options::take_standard(name, value) {
            return taken;
        }
        let name = name.parse::<OptionName>().map_err(|error| error.to_string())?;
        if matches!(name, OptionName::Own(UciOption::ClearHash)) {
            self.engine.new_game();
        }
        let old_trace_file = self.options.trace_file.clone();
        self.options.set(name, value).map_err(|why| format!("{name} is unchanged: {why}"))?;
        if self.options.trace_file != old_trace_file {
            self.recorder = None;
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.writer.limit = self.options.trace_limit;
        }
        // Making or clearing a table must never wait for the clock to run.
        self.prepare();
        Ok(())
    }

    fn start_recording(&mut self) {
        if self.recorder.is_some() {
            return;
        }
        let Some(path) = &self.options.trace_file else { return };
        match Recorder::create_beside(path) {
            Ok(recorder) => {
                let taken = if recorder.path() == path {
                    String::new()
                } else {
                    format!(", since {} exists", path.display())
                };
                note(format!("recording to {}{taken}", recorder.path().display()));
                self.recorder = Some(recorder.limited_to(self.options.trace_limit).telling(note));
            }
            Err(error) => {
                note(format!("nothing will be recorded: {error}"));
                self.options.trace_file = None;
            }
        }
    }

    /// Brings the engine in line with the options.
    fn prepare(&mut self) {
        let Settings { hash: old_hash, scheme, threads, .. } = *self.engine.settings();
        if let Err(error) = self.engine.configure(self.options.settings.clone()) {
            note(format!("Hash is unchanged: {error}"));
            self.options.settings.hash =
                if old_hash > 0 { old_hash } else { Options::default().settings.hash };
            if self.engine.configure(self.options.settings.clone()).is_err() {
                self.options.settings.hash = 0;
            }
        }
        let new = &self.options.settings;
        if (scheme != new.scheme || threads != new.threads)
            && let Some(warning) = self.engine.lack_of_threads()
        {
            note(warning);
        }
    }

    fn go(&mut self, go: &Go, stop: &Stop, timer: &Timer) {
        go.start(timer);
        let report = match self.game().cloned() {
            Ok(game) => self.search(&game, go, stop, timer),
            Err(why) => {
                note(why);
                Report::default()
            }
        };
        while go.holds_answer(timer) && !stop.is_stopped() {
            std::thread::sleep(Duration::from_millis(1));
        }
        stop.stop();
        output::best_move(&report);
    }

    fn search(&mut self, game: &Game, go: &Go, stop: &Stop, timer: &Timer) -> Report {
        let limits = go
            .limits(game.position(), &self.options, |warning| note(format!("ignored: {warning}")));
        let mut commentary = Commentary::new(&limits);
        let mut last = None;
        let progress = |report: &Report| {
            last = Some(report.clone());
            if commentary.admits(report) {
                output::report(report);
            }
        };
        let hooks =
            Hooks { timer: Some(timer.clone()), pulse: Some(output::pulse), ..Hooks::default() };
        let hooks = hooks.stopped_by(stop).on_progress(progress);
        let searched = attempt(|| {
            self.prepare();
            self.start_recording();
            trace::search(self.recorder.as_mut(), &mut self.engine, game, &limits, hooks)
        });
        let report = searched.unwrap_or_else(|fault| {
            self.start_afresh(fault);
            last.unwrap_or_else(|| without_search(game, &limits))
        });
        for remark in remarks(game.position(), &report, &limits) {
            note(remark);
        }
        if commentary.lacks(&report) {
            output::report(&report);
        }
        report
    }

    /// Drops all that a search which has failed may have left half done.
    fn start_afresh(&mut self, fault: String) {
        note(fault);
        self.engine = Engine::without_table();
        if let Some(recorder) = self.recorder.take() {
            note(format!("{} ends here", recorder.path().display()));
        }
    }

    fn perft(&self, depth: &str, stop: &Stop) -> Result<(), String> {
        let depth = depth.parse().ok().filter(|depth| (1..=perft::MAX_DEPTH).contains(depth));
        let depth = depth
            .ok_or_else(|| format!("`go perft` needs a depth from 1 to {}", perft::MAX_DEPTH))?;
        let threads = self.options.settings.threads;
        let is_stopped = || stop.is_stopped();
        let perft = Perft { threads, is_stopped: Some(&is_stopped), ..Perft::default() };
        let counts = perft.divide::<u128>(self.game()?.position(), depth, Progress::UNHEARD);
        if stop.is_stopped() {
            return Err("perft was stopped before it had a count".to_owned());
        }
        for (mv, count) in &counts {
            say(format!("{mv}: {count}"));
        }
        say(format!("\nNodes searched: {}\n", perft::total(&counts)));
        Ok(())
    }
}

/// Does the work, or says why it panicked. A fault in the engine must not leave the GUI without an answer.
fn attempt<T>(work: impl FnOnce() -> T) -> Result<T, String> {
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
    use crate::search::{Event, Limits, Listener, Scheme};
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
        let game = game(KIWIPETE, "");
        let endless = Limits::default();
        for (&scheme, events) in
            Scheme::ALL.iter().flat_map(|scheme| [(scheme, 0), (scheme, 300_000)])
        {
            let settings = Settings { scheme, threads: 3, hash: 1, ..Settings::default() };
            let mut engine = Engine::new(settings).unwrap();
            let mut last = None;
            let mut fuse = Fuse(events);
            let hooks = Hooks::default().on_progress(|report| last = Some(report.clone()));
            let fault = attempt(|| engine.search_with(&game, &endless, hooks.heard_by(&mut fuse)));
            assert!(fault.unwrap_err().ends_with("the fuse has blown"), "{scheme}");
            let best = last.unwrap_or_else(|| without_search(&game, &endless)).best.unwrap();
            assert!(game.position().play(best).is_ok(), "{scheme}");
        }
    }
}
