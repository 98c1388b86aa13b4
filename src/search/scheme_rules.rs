//! All that the rest of the program asks of a scheme.

use super::general::{Scoring, Units, Window};
use super::inquiry::{Inquiry, Omission, Tests};
use super::runner::SchemeRunner;
use super::settings::{Parameters, Settings};
use super::vocabulary::GameKind;
use crate::eval::{Breakdown, Material, Value};
use crate::rules::{Color, Game, Move, Position};
use crate::support::slots::OutOfMemory;

/// Settings that a scheme either heeds or ignores.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SettingGroup {
    /// `forced`, `checks` and `line_limit`, which shape the report's forced game.
    ForcedGame,
    /// The tables of a weights file, other than one that bears the scheme's name.
    Weights,
    /// `finish`, which hands some endings to tables.
    Finish,
}

/// How a node gets its value from its children's.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum BackingUp {
    /// The value is the best of the children's, even if that lies outside the node's bounds.
    #[default]
    FailSoft,
    /// The value is never below the node's lower bound.
    FailHard,
}

/// What is particular to a scheme. [`Scheme::rules`](super::Scheme::rules) gives each one's.
///
/// The defaults are those of a plain alpha-beta search on one thread, with values in pairs.
pub trait SchemeRules: Sync {
    // Its search.

    /// The scheme's search, on one thread, with a table of so many megabytes.
    fn runner(&self, megabytes: usize) -> Result<Box<dyn SchemeRunner>, OutOfMemory>;

    /// The model game that it plays until the forced game begins.
    fn model_game(&self) -> GameKind;

    /// Whether more than one thread can search.
    fn uses_threads(&self) -> bool {
        false
    }

    /// Whether repetition, the fifty-move rule and a lack of material end a line.
    fn knows_draws(&self) -> bool {
        true
    }

    /// Whether every mate that it reports is forced, and it sees long ones sooner than a search of
    /// all moves does.
    fn finds_long_mates(&self) -> bool {
        false
    }

    /// Whether it may take a side to be mated without having tried all that side's moves.
    fn may_overlook_defences(&self) -> bool {
        false
    }

    /// Whether `finish` plays all its endings of four men, and not its won games against a bare king.
    fn solves_endings(&self) -> bool {
        false
    }

    /// Whether its move at a given depth is the same in every release.
    fn is_historical(&self) -> bool {
        false
    }

    /// Whether a move has one value at a depth, whatever the order of search, so that moves can tie.
    fn has_ties(&self) -> bool {
        false
    }

    /// Its rating at each depth from 1, with the default settings and to the nearest 50, as far as
    /// `docs/strength.md` has measured it.
    fn ratings(&self) -> &'static [u16] {
        &[]
    }

    // Its settings.

    fn heeds(&self, group: SettingGroup) -> bool;

    /// The ply at which a line is ended for its length, when this side moves at the root.
    fn line_limit(
        &self,
        setting: Option<u8>,
        _parameters: &Parameters,
        _mover: Color,
    ) -> Option<u8> {
        setting
    }

    // Its values.

    /// The value of a position to its mover, before any move is tried.
    fn static_value(&self, position: &Position, parameters: &Parameters) -> Value;

    /// The static value from White's side, index by index.
    fn breakdown(&self, position: &Position, parameters: &Parameters) -> Breakdown;

    /// The breakdown of a position as a search of `root` values it.
    fn breakdown_below(
        &self,
        _root: &Position,
        position: &Position,
        parameters: &Parameters,
    ) -> Breakdown {
        self.breakdown(position, parameters)
    }

    /// The name under which a player would know an index of the breakdown. Several may share one.
    fn group_of<'n>(&self, index: &'n str) -> &'n str {
        index
    }

    /// What the men are worth in the material part of a value.
    fn material(&self, parameters: &Parameters) -> Material {
        parameters.weights.material
    }

    /// Whether a value's positional part is only a mark, that puts it above or below all others of
    /// its material.
    fn is_placeholder(&self, value: Value) -> bool {
        // A narrow window lies a step inside such a mark.
        [-1, 0, 1].into_iter().any(|steps| value.plus(steps).is_edge())
    }

    fn units(&self) -> Units {
        Units::Pair
    }

    /// Whether a mate's value says how far off it is.
    fn counts_plies_to_mate(&self, parameters: &Parameters) -> bool {
        parameters.readings.nearer_mate_is_better
    }

    // The shape of its trees.

    fn backing_up(&self) -> BackingUp {
        BackingUp::FailSoft
    }

    /// Whether a depth is searched in *rounds*: several trees, each with new bounds.
    fn plays_rounds(&self) -> bool {
        false
    }

    /// Whether its rounds can go on for longer than the original would have: see [`Rounds::LIMIT`](super::Rounds::LIMIT).
    fn can_be_unsettled(&self) -> bool {
        false
    }

    /// Whether the search begins with trees of forced games that only sort the root's moves.
    fn sorts_root_moves(&self) -> bool {
        false
    }

    /// Whether the table may give a node its exact value, so that a best line ends there.
    fn table_ends_lines(&self) -> bool {
        false
    }

    // Its reasons.

    /// Why a recorded node has no search of a legal move. `tests` are that move's [`Self::tests`].
    fn why_not_searched(&self, inquiry: Inquiry, mv: Move, _tests: Option<&Tests>) -> Omission {
        inquiry.skip_of(mv).unwrap_or_else(|| inquiry.by_its_end())
    }

    /// Why a move that is searched alone can come out better than the one that the scheme chose.
    fn why_it_misses_moves(&self) -> &'static str {
        "the search had not finished with it"
    }

    /// What the tests by which a recorded node selects its moves show of one. None if it makes none.
    fn tests(&self, _inquiry: Inquiry, _mv: Move) -> Option<Tests> {
        None
    }

    /// What those tests show of each of the root's moves within these bounds, until one runs away.
    fn root_tests(
        &self,
        _settings: &Settings,
        _game: &Game,
        _window: Window,
    ) -> Vec<(Move, Tests)> {
        Vec::new()
    }

    /// How the alpha-beta loop and the reports are to treat its values.
    fn scoring(&self, settings: &Settings) -> Scoring {
        Scoring {
            units: self.units(),
            counts_plies_to_mate: self.counts_plies_to_mate(&settings.parameters),
        }
    }
}
