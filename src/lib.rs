//! A chess engine that reproduces the 1960s Adelson-Velsky program, keyed on Khelemendik's
//! chessbytes: exact 256-bit positions.
//!
//! ```
//! use chessbyte::{Engine, Game, Limits, Scheme, Settings};
//!
//! let mut game = Game::default();
//! game.play_text("1. e4 e5 2. Bc4 Nc6 3. Qh5 Nf6")?;
//!
//! let mut settings = Settings::default();
//! settings.scheme = Scheme::M20;
//! let report = Engine::new(settings)?.search(&game, &Limits::depth(3));
//!
//! let best = report.best.ok_or("the game is over")?;
//! assert_eq!(game.position().san(best)?, "Qxf7#");
//! assert_eq!(game.position().chessbyte().to_string().len(), 64);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | play moves, read and write FEN and SAN | [`Position`], [`Game`] |
//! | count move paths | [`perft`], [`PerftCounter`] |
//! | read and write PGN | [`PgnReader`], [`PgnGame`] |
//! | encode and decode chessbytes | [`Chessbyte`], [`Setup`] |
//! | turn a position into formulas and circuits, and back | [`Chessbyte::function`], [`BooleanFunction`] |
//! | value a position without a search | [`Engine::breakdown`] |
//! | search | [`Engine`], [`Settings`], [`Limits`], [`Report`] |
//! | stop a search, hear its progress, give it a clock | [`Hooks`], [`Stop`], [`Clock`] |
//! | record every node, read them back and verify them | [`Recorder`], [`Trace`] |
//! | ask why a search did not take a move | [`Trace::why_not`] |
//! | prove a result or an aim, and check the proof | [`Solver`], [`Aim`], [`Model`] |
//! | play a match | [`Match`], [`Player`] |
//!
//! # Features
//!
//! All of these are on by default. With `default-features = false` the crate has the rules, FEN and
//! SAN, the chessbyte with its formulas, and the search on one thread.
//!
//! | Feature | Adds | Turns on |
//! |---|---|---|
//! | `threads` | More threads for a search or a perft. Without it, asking for them changes nothing | |
//! | `pgn` | [`PgnReader`] | |
//! | `packed` | Reading zip, gzip and zstd files. Without it they are refused | |
//! | `trace` | [`Recorder`], [`Trace`] | `threads` |
//! | `solver` | [`Solver`], [`Model`] | `pgn`, `threads` |
//! | `matches` | [`Match`] | `pgn`, `trace` |
//! | `cli` | The `chessbyte` binary | All the others |

// Only a build with everything in it can tell what is unused.
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, rustdoc::broken_intra_doc_links)
)]

// Each module imports only from those above it.
mod support;

mod boolean;

mod rules;

mod encoding;

mod notation;

mod eval;

#[cfg(feature = "solver")]
mod solve;

mod search;

#[cfg(feature = "trace")]
mod trace;

#[cfg(feature = "trace")]
mod explain;

#[cfg(feature = "matches")]
mod play;

#[cfg(feature = "cli")]
mod tune;

#[cfg(feature = "cli")]
mod web;

#[cfg(feature = "cli")]
mod uci;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

pub use boolean::{BooleanFunction, Circuit, Formula, FunctionError, Measures};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command_line;
pub use encoding::{ChessbyteSyntaxError, EncodingError};
pub use eval::{Breakdown, BreakdownRow, Value};
#[cfg(feature = "trace")]
pub use explain::{Answer, QuestionError, Reason};
#[cfg(feature = "pgn")]
pub use notation::pgn::{PgnGame, PgnReader};
#[cfg(feature = "pgn")]
pub use notation::text::InputError;
pub use notation::{FenError, MoveError, PositionError, UciMove};
#[cfg(feature = "matches")]
pub use play::{
    Adjudication, Hypothesis, Match, MatchError, MatchFile, Player, Score, SpecError, Sprt,
    Standing, Strength,
};
pub use rules::perft::{PerftCounter, PerftKinds, Shard, perft};
pub use rules::{
    Chessbyte, Color, Game, IllegalMove, IllegalPosition, Mask, Move, Outcome, Piece, Position,
    Role, Setup, Square, Wing,
};
pub use search::vocabulary::{End, Purpose};
pub use search::{
    Bound, Clock, Engine, Forced, Hooks, Limits, Line, Parameters, ParametersError, Report, Scheme,
    Settings, Stop,
};
#[cfg(feature = "solver")]
pub use solve::{Aim, AimError, Model, ModelFault, Solution, Solver, Unknown};
pub use support::named::UnknownName;
pub use support::slots::OutOfMemory;
#[cfg(feature = "trace")]
pub use trace::{Node as TraceNode, Recorder, Trace, TraceError, TraceVerdict};
