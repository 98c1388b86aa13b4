//! The search. Each part imports only from those above it.
//!
//! | Part | Job |
//! |---|---|
//! | [`settings`], [`vocabulary`] | What a user chooses, and the words in which a search is reported |
//! | [`general`] | The general scheme (§7), and what every model game shares |
//! | [`running`] | Running a search: limits, the clock, deepening, the report |
//! | [`schemes`] | The model games: the forced game, and a folder for each scheme |
//! | [`engine`] | All of it behind one type |

mod engine;
mod general;
mod running;
mod schemes;
mod settings;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
pub(crate) mod vocabulary;

pub use engine::Engine;
#[cfg(feature = "internals")]
pub(crate) use general::table;
pub(crate) use general::{Event, Listener, MAX_DEPTH, MAX_PLY, Window};
pub use running::{Bound, Clock, Hooks, Limits, Line, Report, Stop};
pub(crate) use running::{Finding, Pulse, Rounds, Timer, Worth, per_second};
pub(crate) use schemes::{
    Class, Dropped, Examiner, ForcedGame, M20Listing, Ranked, Tests, Threat, was_dropped,
};
pub(crate) use settings::{Affects, Dial, Dials, Range, Setting};
pub use settings::{Forced, Parameters, ParametersError, Scheme, Settings};
