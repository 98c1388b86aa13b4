//! Carries out the GUI's commands, one after another.

use std::sync::mpsc;
use std::time::Duration;

use super::command::{Command, NewPosition};
use super::commentary::{Commentary, remarks};
use super::go::Go;
use super::options::{self, Name, Options, Own};
use super::output::{self, note, say};
use super::rescue::attempt;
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
    /// It gets its table once `uci` is answered, and a new one as soon as an option asks.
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
                    attempt(|| self.perft(&depth, &stop)).flatten().unwrap_or_else(note);
                    stop.stop();
                }
                Task::Other(command) => {
                    attempt(|| self.obey(command)).flatten().unwrap_or_else(note)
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
                warnings.iter().for_each(note);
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
        let name = name.parse::<Name>().map_err(|error| error.to_string())?;
        if matches!(name, Name::Own(Own::ClearHash)) {
            self.engine.new_game();
        }
        let old_trace_file = self.options.trace_file.clone();
        self.options.set(name, value).map_err(|why| format!("{name} is unchanged: {why}"))?;
        self.recorder.take_if(|_| self.options.trace_file != old_trace_file);
        self.recorder
            .iter_mut()
            .for_each(|recorder| recorder.writer.limit = self.options.trace_limit);
        // Making or clearing a table must never wait for the clock to run.
        self.prepare();
        Ok(())
    }

    fn start_recording(&mut self) {
        let (Some(path), None) = (&self.options.trace_file, &self.recorder) else { return };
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
        if (scheme, threads) != (self.options.settings.scheme, self.options.settings.threads) {
            self.engine.lack_of_threads().into_iter().for_each(note);
        }
    }

    fn go(&mut self, go: &Go, stop: &Stop, timer: &Timer) {
        go.start(timer);
        let report =
            self.game().cloned().map_err(note).map(|game| self.search(&game, go, stop, timer));
        while (go.infinite || timer.is_pondering()) && !stop.is_stopped() {
            std::thread::sleep(Duration::from_millis(1));
        }
        stop.stop();
        output::best_move(&report.unwrap_or_default());
    }

    fn search(&mut self, game: &Game, go: &Go, stop: &Stop, timer: &Timer) -> Report {
        let limits = go
            .limits(game.position(), &self.options, |warning| note(format!("ignored: {warning}")));
        let (mut commentary, mut last) = (Commentary::new(&limits), None);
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
        remarks(&report, &limits).for_each(note);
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
        let (threads, is_stopped) = (self.options.settings.threads, || stop.is_stopped());
        let perft = Perft { threads, is_stopped: Some(&is_stopped), ..Perft::default() };
        let counts = perft.divide::<u128>(self.game()?.position(), depth, Progress::UNHEARD);
        if stop.is_stopped() {
            return Err("perft was stopped before it had a count".to_owned());
        }
        counts.iter().for_each(|(mv, count)| say(format!("{mv}: {count}")));
        say(format!("\nNodes searched: {}\n", perft::total(&counts)));
        Ok(())
    }
}
