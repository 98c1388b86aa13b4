//! Running a search: its limits and its clock, the deepening, and what is reported.

mod clock;
mod deepening;
mod ending;
mod hooks;
mod limits;
mod program;
mod report;
mod rounds;
mod salvage;
mod scale;
mod signals;
mod watch;

pub use clock::Clock;
pub use deepening::{Deepening, Iteration, root_moves};
pub use hooks::Hooks;
pub use limits::Limits;
pub use program::{Method, Program, Threads};
pub use report::{Bound, Line, Pulse, Report, per_second};
pub use rounds::{Class, Explanation, Rounds};
pub use salvage::Judge;
pub use scale::Scale;
pub use signals::{Stop, Timer};
pub use watch::Watch;
