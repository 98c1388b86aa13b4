//! The general scheme (§7), and what every model game shares. Start at [`alpha_beta`].

mod alpha_beta;
pub mod answers;
mod buckets;
mod observer;
pub mod ordering;
mod path;
mod root;
mod searcher;
pub mod skipped;
mod supervisor;
pub mod table;
mod values;

pub use alpha_beta::{Child, ModelGame, Node};
pub use observer::{Event, Listener, Observer, Relay, Silent, TreeNumber};
pub use path::{MAX_DEPTH, MAX_PLY, MOST_CAPTURES, Path};
pub use root::{Root, RootLine, RootMoves, Scouting, Valuer};
pub use searcher::{Searcher, SharedContext};
pub use supervisor::{Pulse, RootNews, RootValues, Supervisor};
pub use values::{Scoring, Units, Window};
