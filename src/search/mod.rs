//! The search. Each part imports only from those above it.
//!
//! | Part | Job |
//! |---|---|
//! | [`settings`], [`clock`], [`limits`] | What a user chooses |
//! | [`vocabulary`] | The words in which a search says what it did at a node |
//! | [`general`] | The general scheme (§7), and what every model game shares |
//! | [`report`], [`worth`], [`record`] | What a search found, and what is kept of each node |
//! | [`deepening`], [`runner`] | Running a scheme, depth by depth |
//! | [`inquiry`], [`scheme_rules`] | All that the rest of the program asks of a scheme |
//! | [`schemes`] | A folder for each scheme |
//! | [`finish`] | The tables that take over in some endings |
//! | [`choice`] | Which move is played |
//! | [`hooks`], [`engine`] | All of it behind one type |

mod choice;
mod clock;
mod deepening;
mod engine;
mod finish;
mod general;
mod hooks;
pub(crate) mod inquiry;
mod limits;
pub(crate) mod record;
mod report;
mod runner;
mod scheme_rules;
mod schemes;
mod settings;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
pub(crate) mod vocabulary;
mod worth;

pub(crate) use choice::without_search;
pub use clock::Clock;
pub(crate) use clock::Timer;
pub use engine::Engine;
pub(crate) use finish::occasion as occasion_for_tables;
pub(crate) use general::skipped::{Roles, Skipped, SkippedSet};
#[cfg(feature = "internals")]
pub(crate) use general::table;
pub(crate) use general::{Event, Listener, MAX_DEPTH, MAX_PLY, Pulse, TreeNumber, Units, Window};
pub use hooks::Hooks;
pub use limits::{Limits, Stop};
pub(crate) use report::{Basis, Rounds, per_second};
pub use report::{Bound, Line, Report};
pub(crate) use scheme_rules::{BackingUp, SettingGroup};
pub(crate) use settings::{Affects, Dial, Dials, Range, Setting};
pub use settings::{Forced, Parameters, ParametersError, Scheme, Settings};
pub(crate) use worth::{Finding, Worth};
