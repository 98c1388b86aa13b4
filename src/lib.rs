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
//! settings.scheme = Scheme::Active3;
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
//! | play moves, read and write FEN and SAN | [`Position`], [`Game`], [`perft`] |
//! | encode and decode chessbytes | [`Chessbyte`], [`Setup`] |
//! | turn a position into formulas and circuits | [`Chessbyte::function`], [`BooleanFunction`] |
//! | search | [`Engine`], [`Settings`], [`Limits`], [`Report`] |

// Each module imports only from those above it.
mod named;

mod threads;

mod files;

mod random;

mod boolean;

mod rules;

mod encoding;

mod notation;

mod eval;

mod search;

mod trace;

mod solve;

mod play;

mod uci;

mod cli;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

pub use boolean::{BooleanFunction, Circuit, Formula};
#[doc(hidden)]
pub use cli::run_command_line;
pub use encoding::{ChessbyteSyntaxError, EncodingError};
pub use eval::Value;
pub use named::UnknownName;
pub use notation::{FenError, MoveError, PositionError};
pub use rules::perft::perft;
pub use rules::slots::OutOfMemory;
pub use rules::{
    Chessbyte, Color, Game, IllegalMove, IllegalPosition, Move, Outcome, Piece, Position, Role,
    Setup, Square,
};
pub use search::{
    Engine, Forced, Limits, Line, Parameters, ParametersError, Report, Scheme, Settings,
};
