//! The general scheme (§7), and what every model game shares. Start at [`alpha_beta`].

mod alpha_beta;
pub mod answers;
mod helpers;
mod lines;
mod observer;
pub mod ordering;
mod path;
mod relay;
mod root;
mod scoring;
mod searcher;
mod supervisor;
pub mod table;
mod valuer;
mod window;

pub use alpha_beta::{Child, ModelGame, Node};
pub use observer::{Event, Listener, Observer, Silent};
pub use path::{MAX_DEPTH, MAX_PLY, MOST_CAPTURES, Path};
pub use relay::Relay;
pub use root::{Root, RootMoves, Valued};
pub use scoring::{Scoring, Units};
pub use searcher::{Searcher, SharedContext};
pub use supervisor::{Pulse, RootNews, RootValues, Supervisor};
pub use valuer::{Scouting, Valuer};
pub use window::Window;
