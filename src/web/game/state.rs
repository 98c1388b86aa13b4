//! The game that a page sends, and all that the page is told of it.

use std::collections::HashMap;

use serde::Serialize;

use crate::notation::MoveError;
use crate::notation::pgn::{self, Element, PgnWriter};
use crate::rules::{Color, Game, Move, MoveKind, Position, Wing};
use crate::search::MAX_DEPTH;
use crate::solve::logic::side_name;
use crate::support::{excerpt, whole_number};

/// A game as a page keeps it.
pub struct PageGame {
    pub game: Game,
    /// By ply: the depths of those replies of which the game's tag would give a wrong idea.
    own_depths: HashMap<usize, u64>,
}

impl PageGame {
    /// `moves` are those since the start, such as `e2e4,e7e5:2,g1f3`. A depth follows a colon.
    pub fn read(start: &Game, moves: &str) -> Result<Self, String> {
        let mut game = start.clone();
        let mut own_depths = HashMap::new();
        for word in moves.split_terminator(',') {
            let mut text = word;
            if let Some((mv, depth)) = word.split_once(':') {
                own_depths.insert(game.moves().len(), whole_number(depth, 0..=MAX_DEPTH.into())?);
                text = mv;
            }
            game.push(game.position().parse_move(text).map_err(|error| error.to_string())?);
        }
        Ok(Self { game, own_depths })
    }

    /// The one move that a person has typed. An error is worded for somebody who sees the board.
    pub fn read_typed(&self, text: &str) -> Result<Move, String> {
        let position = *self.game.position();
        let mut typed = Game::new(position);
        let result = typed.play_text(text);
        match (typed.moves(), result) {
            (&[mv], Ok(())) => Ok(mv),
            ([], Ok(())) => Err(MoveError::Unreadable(excerpt(text.trim())).to_string()),
            ([], Err(MoveError::Illegal(mv, _))) if position.in_check() => {
                Err(format!("`{mv}` is not legal here: you are in check"))
            }
            ([], Err(MoveError::Illegal(mv, _))) => Err(format!("`{mv}` is not legal here")),
            ([], Err(error)) => Err(error.to_string()),
            _ => Err("Type one move, and nothing after it".to_owned()),
        }
    }

    /// The game in PGN, with the program's side, its name and its further tags.
    pub fn pgn(&self, program: Color, name: &str, tags: &[(String, String)]) -> String {
        let result = self.game.outcome().map_or("*", |outcome| pgn::result(outcome.winner()));
        let mut writer = PgnWriter::default();
        writer.tag("Event", "A game against chessbyte");
        writer.tag("Site", "?");
        writer.tag("Date", chrono::Local::now().format("%Y.%m.%d"));
        writer.tag("Round", "?");
        writer.tag(&program.to_string(), name);
        writer.tag(&(!program).to_string(), "?");
        writer.tag("Result", result);
        writer.start(&self.game.positions()[0]);
        for (tag, value) in tags {
            writer.tag(tag, value);
        }
        let mut elements = Vec::new();
        for (ply, &mv) in self.game.moves().iter().enumerate() {
            elements.push(Element::Move(mv));
            if let Some(depth) = self.own_depths.get(&ply) {
                elements.push(Element::Comment(format!("[%depth {depth}]")));
            }
        }
        writer.line(&self.game.positions()[0], &elements);
        writer.finish(result)
    }
}

/// All that the page needs to show a game, and to let its player move.
#[derive(Serialize)]
pub struct GameState {
    fen: String,
    turn: &'static str,
    check: bool,
    /// All the game's moves, from before the start if the command line gave any.
    played: Vec<ListedMove>,
    moves: Vec<OfferedMove>,
    outcome: Option<String>,
    pgn: String,
}

/// A move as the page lists it.
#[derive(Serialize)]
struct ListedMove {
    number: u32,
    side: &'static str,
    san: String,
    coordinates: Move,
}

/// A legal move, as it is made on the board.
#[derive(Serialize)]
struct OfferedMove {
    coordinates: Move,
    /// In castling, the king may be put on the rook's square too.
    rook: Option<String>,
}

impl GameState {
    pub fn new(game: &Game, pgn: String) -> Self {
        let position = game.position();
        let played = game.positions().iter().zip(game.moves());
        Self {
            fen: position.to_string(),
            turn: side_name(position.turn()),
            check: position.in_check(),
            played: played.map(|(before, &mv)| ListedMove::new(before, mv)).collect(),
            moves: position.legal_moves().map(|mv| OfferedMove::new(position, mv)).collect(),
            outcome: game.outcome().map(|outcome| outcome.to_string()),
            pgn,
        }
    }
}

impl ListedMove {
    fn new(position: &Position, mv: Move) -> Self {
        Self {
            number: position.move_number().into(),
            side: side_name(position.turn()),
            san: position.legal_san(mv),
            coordinates: mv,
        }
    }
}

impl OfferedMove {
    fn new(position: &Position, mv: Move) -> Self {
        let rook = match mv.kind() {
            MoveKind::Castling => Some(Wing::of(mv.to()).rook_from(position.turn()).to_string()),
            _ => None,
        };
        Self { coordinates: mv, rook }
    }
}
