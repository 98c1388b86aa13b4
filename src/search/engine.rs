//! The engine: settings, and the memory that outlives a search.

use std::sync::Mutex;

use super::clock::{Budget, Control};
use super::deepening::root_moves;
use super::observer::{Listener, Observer, Relay, Silent};
use super::path::Path;
use super::searcher::{Job, Memory, Searcher};
use super::table::Table;
use super::{Explanation, Limits, Report, Settings};
use crate::rules::slots::OutOfMemory;
use crate::rules::{Cpu, Game};
use crate::threads::MAX_THREADS;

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
    pub(super) table: Option<Table>,
    pub(super) cpu: Cpu,
    /// One for each thread.
    pub(super) memories: Vec<Memory>,
}

/// A caller's ties to a running search.
pub(crate) struct Hooks<'a> {
    pub control: &'a Control,
    /// Hears the result of each depth.
    pub progress: &'a mut dyn FnMut(&Report),
    /// Hears of every node.
    pub listener: Option<&'a mut dyn Listener>,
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
        Self { settings, table: None, cpu: Cpu::detect(), memories: vec![Memory::default()] }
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
        if !settings.values_agree(&self.settings) {
            self.new_game();
        }
        self.memories.resize_with(settings.threads.clamp(1, MAX_THREADS), Memory::default);
        let (hash, old_hash) = (settings.hash, self.settings.hash);
        let other_table = settings.scheme.is_active() != self.settings.scheme.is_active();
        self.settings = settings;
        if hash != old_hash || other_table {
            // The old table goes first, so that the two never need room together.
            (self.table, self.memories[0].active, self.settings.hash) = (None, None, 0);
            if hash > 0 && self.settings.scheme.is_active() {
                self.memories[0].active = Some(super::active::Memory::new(hash)?);
            } else if hash > 0 {
                self.table = Some(Table::new(hash)?);
            }
            self.settings.hash = hash;
        }
        Ok(())
    }

    /// Forgets all earlier searches.
    pub fn new_game(&mut self) {
        self.table.iter_mut().for_each(Table::clear);
        for memory in &mut self.memories {
            memory.active.iter_mut().for_each(super::active::Memory::clear);
            *memory = Memory { active: memory.active.take(), ..Memory::default() };
        }
    }

    /// Searches the game's present position. Its history decides repetitions and who has castled.
    pub fn search(&mut self, game: &Game, limits: &Limits) -> Report {
        self.search_with(
            game,
            limits,
            Hooks { control: &Control::started(), progress: &mut |_| {}, listener: None },
        )
    }

    pub(crate) fn search_with(&mut self, game: &Game, limits: &Limits, hooks: Hooks) -> Report {
        self.table.iter_mut().for_each(Table::begin_search);
        let Hooks { control, progress, listener } = hooks;
        let position = game.position();
        match listener.map(Mutex::new) {
            None => {
                self.run(game, limits, control, Silent, |search| search.deepen(position, progress))
            }
            Some(listener) => self.run(game, limits, control, Relay::new(&listener), |search| {
                search.deepen(position, progress)
            }),
        }
    }

    /// Classifies the root's moves after a search by an active scheme. These nodes are not counted.
    pub(crate) fn explain(
        &mut self,
        game: &Game,
        limits: &Limits,
        report: &Report,
    ) -> Vec<Explanation> {
        let Some(rounds) = &report.rounds else { return Vec::new() };
        self.run(game, limits, &Control::started(), Silent, |search| {
            search.explain(game.position(), &root_moves(search.job, game.position()), rounds)
        })
    }

    fn run<O: Observer, T>(
        &mut self,
        game: &Game,
        limits: &Limits,
        control: &Control,
        observer: O,
        work: impl FnOnce(&mut Searcher<O>) -> T,
    ) -> T {
        let job = Job {
            settings: &self.settings,
            limits,
            budget: Budget::of(limits),
            control,
            table: self.table.as_ref(),
            cpu: self.cpu,
            nodes: 0.into(),
            over: false.into(),
        };
        let (own, helpers) = self.memories.split_at_mut(1);
        let mut search = Searcher::new(&job, &mut own[0], observer, Path::new(game));
        search.helpers = helpers;
        work(&mut search)
    }
}
