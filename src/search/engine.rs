//! The engine: settings, and the memory that outlives a search.

use super::general::SharedContext;
use super::running::{
    Deepening, Hooks, Judge, LimitKeeper, Limits, Line, Report, SchemeRunner, Timer,
};
use super::schemes;
use super::settings::{Forced, Parameters, Scheme, Settings};
use crate::eval::Breakdown;
use crate::rules::{Game, Move, Position};
use crate::support::Cpu;
use crate::support::slots::OutOfMemory;
use crate::support::thread_pool::ThreadPool;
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
    pub(super) runner: Box<dyn SchemeRunner>,
    pub(super) cpu: Cpu,
    pool: ThreadPool,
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
            runner: schemes::without_table(settings.scheme),
            settings,
            cpu: Cpu::detect(),
            pool: ThreadPool::default(),
            has_searched: false,
        }
    }

    /// The settings in force.
    pub const fn settings(&self) -> &Settings {
        &self.settings
    }

    /// How many threads search: fewer than the settings ask for, if the scheme or the system allows
    /// no more.
    pub fn threads(&self) -> usize {
        self.pool.size()
    }

    /// What to tell the user if the system has refused a thread.
    pub(crate) fn lack_of_threads(&self) -> Option<String> {
        let (wanted, threads) =
            (self.settings.threads.min(self.runner.most_threads()), self.threads());
        (threads < wanted).then(|| {
            format!(
                "the system allows only {threads} of {wanted} threads, and the search uses those"
            )
        })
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
            self.runner = schemes::without_table(scheme);
            self.has_searched = false;
            made = schemes::runner(scheme, hash).map(|runner| self.runner = runner);
        } else if !self.settings.values_agree(&old) {
            self.new_game();
        }
        if (scheme, threads) != (old.scheme, old.threads) {
            self.pool = ThreadPool::default();
            // The helpers' memory comes first, since threads take whatever room there is.
            self.pool = ThreadPool::of(self.runner.set_threads(threads.clamp(1, MAX_THREADS)));
        }
        self.runner.set_threads(self.pool.size());
        made.inspect_err(|_| self.settings.hash = 0)
    }

    /// Forgets all earlier searches.
    pub fn new_game(&mut self) {
        if std::mem::take(&mut self.has_searched) {
            self.runner.forget();
        }
    }

    /// Searches the game's present position. Its history decides repetitions and who has castled.
    pub fn search(&mut self, game: &Game, limits: &Limits) -> Report {
        self.search_with(game, limits, Hooks::default())
    }

    /// As [`search`](Self::search), with [`Hooks`] to stop it and to hear its progress.
    pub fn search_with(&mut self, game: &Game, limits: &Limits, hooks: Hooks) -> Report {
        let parameters = self.settings.parameters.clone();
        let knows_draws = self.settings.scheme != Scheme::M20;
        let soundest =
            |moves: &[Move]| soundest_last_move(game.position(), moves).filter(|_| knows_draws);
        self.run(game, limits, hooks, &|moves| judge(game, moves, &parameters), soundest)
    }

    fn run(
        &mut self,
        game: &Game,
        limits: &Limits,
        hooks: Hooks,
        judge: Judge,
        soundest: impl Fn(&[Move]) -> Option<Move>,
    ) -> Report {
        let Hooks { stop, timer, mut progress, pulse, listener } = hooks;
        let mut keeper = LimitKeeper::new(limits, stop, timer.unwrap_or_else(Timer::started));
        (keeper.pulse, self.has_searched) = (pulse, true);
        keeper.warns_of_runaway = self.settings.may_run_away().into();
        let shared = SharedContext {
            settings: &self.settings,
            cpu: self.cpu,
            pool: &self.pool,
            supervisor: &keeper,
        };
        let mut deepening =
            Deepening::new(game.position(), shared.settings, limits, &keeper, &mut progress);
        (deepening.soundest, deepening.judge) = (soundest(&deepening.moves), judge);
        match limits.mate.filter(|_| !deepening.moves.is_empty()) {
            Some(moves) => {
                schemes::find_mate(moves, &mut *self.runner, shared, game, listener, &mut deepening)
            }
            None => self.runner.search(shared, game, listener, &mut deepening),
        }
        deepening.finish()
    }

    /// The static value under these settings, index by index.
    pub fn breakdown(&self, position: &Position) -> Breakdown {
        self.settings.breakdown(position)
    }
}

/// The best of these moves by the forced game after each, with a check for each side. The search has
/// already reached its limit, so this takes a millisecond or two at most, and its nodes are not counted.
fn judge(game: &Game, moves: Vec<Move>, parameters: &Parameters) -> Option<Line> {
    let mut engine = Engine::without_table();
    (engine.settings.forced, engine.settings.parameters) = (Forced::Limited, parameters.clone());
    let limits = Limits { moves, nodes: Some(10_000), ..Limits::depth(1) };
    let report = engine.run(game, &limits, Hooks::default(), &|_| None, |_| None);
    report.lines.into_iter().next().filter(|_| report.depth > 0)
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
