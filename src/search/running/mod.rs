//! Running a search: its limits and its clock, the deepening, and what is reported.

mod clock;
mod deepening;
mod ending;
mod finding;
mod hooks;
mod keeper;
mod limits;
mod report;
mod rounds;
mod runner;
mod salvage;
mod scale;
mod signals;

pub use clock::Clock;
pub use deepening::{Deepening, Iteration, root_moves};
pub use finding::{Finding, Worth};
pub use hooks::Hooks;
pub use keeper::LimitKeeper;
pub use limits::Limits;
pub use report::{Bound, Line, Pulse, Report, per_second};
pub use rounds::Rounds;
pub use runner::{SchemeRunner, SchemeSearch, Threads};
pub use salvage::Judge;
pub use scale::Scale;
pub use signals::{Stop, Timer};
