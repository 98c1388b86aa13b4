//! The engine: settings, and the memory that outlives a search.

use super::games;
use super::general::Job;
use super::running::{
    Deepening, Explanation, Hooks, Limits, Program, Report, Stop, Timer, Watch, root_moves,
};
use super::settings::{Scheme, Settings};
use crate::eval::Breakdown;
use crate::rules::{Game, Move, Position};
use crate::support::Cpu;
use crate::support::slots::OutOfMemory;
use crate::support::threads::MAX_THREADS;

/// Searches positions.
///
/// ```
/// use chessbyte::{Engine, Game, Limits, Settings, Value};
///
/// let mut engine = Engine::new(Settings::default())?;
/// let report = engine.search(&Game::default(), &Limits::depth(4));
/// assert_eq!(report.best.map(|mv| mv.to_string()).as_deref(), Some("e2e4"));
/// assert_eq!(report.value(), Some(Value::new(0, 1)));
/// # Ok::<(), chessbyte::OutOfMemory>(())
/// ```
pub struct Engine {
    settings: Settings,
    pub(super) program: Box<dyn Program>,
    pub(super) cpu: Cpu,
    /// Whether there is anything to forget. Clearing a large table takes time.
    has_searched: bool,
}

impl Engine {
    /// An engine that has searched nothing yet.
    ///
    /// # Errors
    /// If there is no room for the table.
    pub fn new(settings: Settings) -> Result<Self, OutOfMemory> {
        let mut engine = Self::without_table();
        engine.configure(settings).map(|()| engine)
    }

    pub(crate) fn without_table() -> Self {
        let settings = Settings { hash: 0, ..Settings::default() };
        Self {
            program: games::without_table(settings.scheme),
            settings,
            cpu: Cpu::detect(),
            has_searched: false,
        }
    }

    /// The settings in force.
    pub const fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Changes the settings, and forgets whatever they make untrue.
    ///
    /// # Errors
    /// If there is no room for the table. The other settings take effect, with no table.
    pub fn configure(&mut self, settings: Settings) -> Result<(), OutOfMemory> {
        let old = std::mem::replace(&mut self.settings, settings);
        let Settings { scheme, hash, threads, .. } = self.settings;
        let mut made = Ok(());
        if (scheme, hash) != (old.scheme, old.hash) {
            // The old table goes first, so that the two never need room together.
            self.program = games::without_table(scheme);
            self.has_searched = false;
            made = games::program(scheme, hash).map(|program| self.program = program);
        } else if !self.settings.values_agree(&old) {
            self.new_game();
        }
        self.program.set_threads(threads.clamp(1, MAX_THREADS));
        made.inspect_err(|_| self.settings.hash = 0)
    }

    /// Forgets all earlier searches.
    pub fn new_game(&mut self) {
        if std::mem::take(&mut self.has_searched) {
            self.program.forget();
        }
    }

    /// Searches the game's present position. Its history decides repetitions and who has castled.
    pub fn search(&mut self, game: &Game, limits: &Limits) -> Report {
        self.search_with(game, limits, Hooks::default())
    }

    /// As [`search`](Self::search), with [`Hooks`] to stop it and to hear its progress.
    pub fn search_with(&mut self, game: &Game, limits: &Limits, hooks: Hooks) -> Report {
        let Hooks { stop, timer, mut progress, pulse, listener } = hooks;
        let mut watch = Watch::new(limits, stop, timer.unwrap_or_else(Timer::started));
        (watch.pulse, self.has_searched) = (pulse, true);
        watch.warns_of_runaway = self.settings.may_run_away().into();
        let job = Job { settings: &self.settings, cpu: self.cpu, supervisor: &watch };
        let mut deepening =
            Deepening::new(game.position(), job.settings, limits, &watch, &mut progress);
        if self.settings.scheme != Scheme::M20 {
            deepening.soundest = soundest_last_move(game.position(), &deepening.moves);
        }
        match limits.mate.filter(|_| !deepening.moves.is_empty()) {
            Some(moves) => {
                games::find_mate(moves, &mut *self.program, job, game, listener, &mut deepening)
            }
            None => self.program.search(job, game, listener, &mut deepening),
        }
        deepening.finish()
    }

    /// The static value under these settings, index by index.
    pub fn breakdown(&self, position: &Position) -> Breakdown {
        self.program.breakdown(position, &self.settings.parameters)
    }

    /// Classifies the root's moves after a search in rounds. These nodes are not counted.
    pub(crate) fn explain(
        &mut self,
        game: &Game,
        limits: &Limits,
        report: &Report,
    ) -> Vec<Explanation> {
        let Some(rounds) = &report.rounds else { return Vec::new() };
        let (settings, watch) =
            (&self.settings, Watch::new(limits, Stop::default(), Timer::started()));
        let job = Job { settings, cpu: self.cpu, supervisor: &watch };
        self.program.explain(job, game, &root_moves(game.position(), settings, limits), rounds)
    }
}

/// Where every quiet move would be the fiftieth, the best of them if nobody claims the draw.
fn soundest_last_move(position: &Position, moves: &[Move]) -> Option<Move> {
    let mut setup =
        Some(position.setup()).filter(|it| it.clocks.halfmove == Game::FIFTY_MOVES - 1)?;
    setup.clocks.halfmove = Game::FIFTY_MOVES;
    let quiet = moves.iter().copied().filter(|&mv| position.after(mv).halfmove_clock() > 0);
    let moves = Some(Vec::from_iter(quiet)).filter(|moves| !moves.is_empty())?;
    let limits = Limits { moves, nodes: Some(10_000), ..Limits::depth(3) };
    Engine::without_table().search(&Game::new(setup.position().ok()?), &limits).best
}
