//! The engine: settings, and the memory that outlives a search.

use super::choice::Chooser;
use super::clock::Timer;
use super::deepening::{Deepening, SearchedDepth};
use super::finish;
use super::general::{SharedContext, Supervisor};
use super::hooks::Hooks;
use super::limits::Limits;
use super::report::Report;
use super::runner::SchemeRunner;
use super::scheme_rules::SettingGroup;
use super::schemes;
use super::settings::Settings;
use super::worth::Finding;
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
        engine.configure(settings)?;
        Ok(engine)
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

    fn wanted_threads(&self) -> usize {
        if self.settings.scheme.rules().uses_threads() {
            self.settings.threads.clamp(1, MAX_THREADS)
        } else {
            1
        }
    }

    /// What to tell the user if the system has refused a thread.
    pub(crate) fn lack_of_threads(&self) -> Option<String> {
        let wanted = self.wanted_threads();
        let threads = self.threads();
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
        let is_new_scheme = self.settings.scheme != old.scheme;
        let mut result = Ok(());
        if is_new_scheme || self.settings.hash != old.hash {
            result = self.make_table();
        } else if !self.settings.values_agree(&old) {
            self.new_game();
        }
        if is_new_scheme || self.settings.threads != old.threads {
            self.pool = ThreadPool::default();
            // The helpers' memory comes first, since threads take whatever room there is.
            let threads = self.runner.set_threads(self.wanted_threads());
            self.pool = ThreadPool::new(threads);
        }
        self.runner.set_threads(self.pool.size());
        result
    }

    fn make_table(&mut self) -> Result<(), OutOfMemory> {
        // The old table goes first, so that the two never need room together.
        self.runner = schemes::without_table(self.settings.scheme);
        self.has_searched = false;
        let megabytes = std::mem::take(&mut self.settings.hash);
        self.runner = self.settings.scheme.rules().runner(megabytes)?;
        self.settings.hash = megabytes;
        Ok(())
    }

    /// Forgets all earlier searches.
    pub fn new_game(&mut self) {
        if self.has_searched {
            self.runner.forget();
            self.has_searched = false;
        }
    }

    /// Searches the game's present position. Its history decides repetitions and who has castled.
    pub fn search(&mut self, game: &Game, limits: &Limits) -> Report {
        self.search_with(game, limits, Hooks::default())
    }

    /// As [`search`](Self::search), with [`Hooks`] to stop it and to hear its progress.
    pub fn search_with(&mut self, game: &Game, limits: &Limits, hooks: Hooks) -> Report {
        let Hooks { stop, timer, mut progress, pulse, wants_every_depth, listener } = hooks;
        let settings = &self.settings;
        let rules = settings.scheme.rules();
        self.has_searched = true;

        let timer = timer.unwrap_or_else(Timer::started);
        let mut supervisor = Supervisor::new(limits, stop.clone(), timer);
        supervisor.pulse = pulse;
        // With no limit on a line, a forced game can go on checking for longer than anyone would wait.
        let may_run_away = rules.heeds(SettingGroup::ForcedGame) && settings.line_limit.is_none();
        supervisor.warns_of_runaway = may_run_away.into();
        let mut shared =
            SharedContext::new(settings, rules.scoring(settings), &self.pool, &supervisor);
        shared.cpu = self.cpu;

        if let Some(lines) = finish::lines(game, settings, limits, &stop, &supervisor.timer) {
            let report = finish::report(lines, shared, game, limits, listener);
            progress(&report);
            return report;
        }

        let mut chooser = Chooser::new(game, settings, limits);
        let mut choose = |last: &Report, searched: SearchedDepth| {
            let report = chooser.choose(last, searched)?;
            progress(&report);
            Some(report)
        };
        let mut deepening =
            Deepening::new(game.position(), settings, limits, &supervisor, &mut choose);
        deepening.wants_every_depth |= wants_every_depth;
        match limits.mate {
            Some(moves) if !deepening.moves.is_empty() => {
                let selective = rules.finds_long_mates().then_some(&mut *self.runner);
                schemes::find_mate(moves, selective, shared, game, listener, &mut deepening);
            }
            _ => self.runner.search(shared, game, listener, &mut deepening),
        }
        let is_cut_short = deepening.is_cut_short();
        let report = deepening.finish();

        if is_cut_short && let Some(mating) = chooser.overlooked_mate(&report) {
            progress(&mating);
            return mating;
        }
        report
    }

    /// Searches one move alone, for its exact value and its whole line. None if that takes more than
    /// so many nodes.
    pub(crate) fn work_out(
        &mut self,
        game: &Game,
        mv: Move,
        depth: u8,
        nodes: u64,
    ) -> Option<Finding> {
        let alone = Limits { moves: vec![mv], nodes: Some(nodes), ..Limits::default() };
        let report = self
            .search(game, &Limits { depth: Some(depth), wants_exact_value: true, ..alone.clone() });
        if report.nodes >= nodes {
            return None;
        }
        let line = report.lines.into_iter().next()?;
        // A mate that a scheme comes across need not be the nearest, and its line may not be whole.
        let proved = match line.value.mate() {
            Some(moves @ 2..) => self.nearest_mate(game, moves, alone),
            Some(moves @ ..0) => self.mate_after(game, mv, -moves, nodes),
            _ => None,
        };
        Some(proved.unwrap_or(Finding::from(line)))
    }

    fn nearest_mate(&mut self, game: &Game, within: i32, limits: Limits) -> Option<Finding> {
        let within = u8::try_from(within).ok()?;
        let proof = self.search(game, &Limits { mate: Some(within), ..limits });
        if !proof.mates_within(within) {
            return None;
        }
        let line = proof.lines.into_iter().next()?;
        Some(Finding::from(line))
    }

    /// The opponent's nearest mate after a move, as a finding of that move.
    fn mate_after(&mut self, game: &Game, mv: Move, within: i32, nodes: u64) -> Option<Finding> {
        let mut after = game.clone();
        after.push(mv);
        let mut mate =
            self.nearest_mate(&after, within, Limits { nodes: Some(nodes), ..Limits::default() })?;
        mate.worth = -mate.worth;
        mate.worth.value = mate.worth.value.rebased(-1);
        mate.moves.insert(0, mv);
        Some(mate)
    }

    /// The static value under these settings, index by index.
    pub fn breakdown(&self, position: &Position) -> Breakdown {
        self.settings.scheme.rules().breakdown(position, &self.settings.parameters)
    }
}
