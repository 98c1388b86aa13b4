//! The games that a trace's searches belong to, and their score sheets.
//!
//! A replay or a match names its games. Of a GUI's, and in the older formats, a trace has only the
//! moves that led to each search, so the games are put together from those.

use std::collections::BTreeMap;
use std::io;

use serde::Serialize;

use super::answers::NamedMove;
use crate::notation::pgn;
use crate::rules::{Color, Game, Move, Position};
use crate::search::Scheme;
use crate::trace::game::GameScore;
use crate::trace::index::{Index, Search};
use crate::trace::reader::Trace;
use crate::trace::search::SearchStart;

/// The games of the searches that have been read so far.
#[derive(Default)]
pub struct TracedGames {
    games: Vec<TracedGame>,
    searches_read: usize,
}

struct TracedGame {
    /// Its searches' [`Search::game`].
    named: Option<usize>,
    tags: BTreeMap<String, String>,
    /// The first position, as a FEN.
    start: String,
    /// In coordinates.
    moves: Vec<String>,
    /// Whether the moves are those of a recorded game, and not the searches' own.
    is_replayed: bool,
    /// In the order of their numbers, and never empty.
    searches: Vec<GameSearch>,
}

struct GameSearch {
    number: u64,
    scheme: Scheme,
    /// How many moves led to its root.
    ply: usize,
    /// Whether the game then went another way, as after a take-back or a wrong guess in pondering.
    is_abandoned: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ScoreSheet {
    /// Games are numbered from 1.
    game: usize,
    white: String,
    black: String,
    /// The event, the round and the date, as far as they are known.
    occasion: String,
    result: String,
    /// False for a lone position that was searched.
    is_game: bool,
    turns: Vec<SheetTurn>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SheetTurn {
    /// The position before the move.
    fen: String,
    number: u16,
    is_white: bool,
    /// None while the last search has no move to give.
    played: Option<NamedMove>,
    #[serde(skip)]
    mv: Option<Move>,
    /// The last search of this position.
    search: Option<u64>,
    /// Every search that was made at this point of the game, abandoned ones too.
    searches: Vec<u64>,
}

impl TracedGames {
    /// Takes in those of a trace's first searches that have not been read before.
    pub fn read(&mut self, trace: &Trace, searches: &[Search]) -> io::Result<()> {
        for search in searches.iter().skip(self.searches_read) {
            if let Some(start) = trace.start_of(search)? {
                self.add(&trace.index, search, &start);
            }
            self.searches_read += 1;
        }
        Ok(())
    }

    fn add(&mut self, index: &Index, search: &Search, start: &SearchStart) {
        let moves = words(&start.moves);
        let mut score = None;
        if let Some(last) = self.games.last_mut()
            && last.named == search.game
        {
            if last.goes_on(start, &moves) {
                last.add(start, moves);
                return;
            }
        } else if let Some(named) = search.game {
            score = Some(index.games[named].clone());
        }
        let mut game = TracedGame::new(search.game, score, start);
        game.add(start, moves);
        self.games.push(game);
    }

    /// The sheets of the games that have a search with one of these numbers, which are in order.
    pub fn sheets(&self, index: &Index, numbers: &[u64]) -> Vec<ScoreSheet> {
        let is_listed = |search: &GameSearch| numbers.binary_search(&search.number).is_ok();
        let mut sheets = Vec::new();
        for (game, number) in self.games.iter().zip(1..) {
            if game.searches.iter().any(is_listed) {
                sheets.extend(game.sheet(number, index));
            }
        }
        sheets
    }
}

impl TracedGame {
    fn new(named: Option<usize>, score: Option<GameScore>, start: &SearchStart) -> Self {
        let score = score.filter(|score| score.start == start.start).unwrap_or_default();
        Self {
            named,
            tags: score.tags,
            start: start.start.clone(),
            moves: words(&score.moves),
            is_replayed: start.recorded.is_some(),
            searches: Vec::new(),
        }
    }

    /// Whether a search belongs to this game. A replay only goes forward. Play may go back, but to
    /// go back by more than half is to begin anew.
    fn goes_on(&self, start: &SearchStart, moves: &[String]) -> bool {
        let Some(last) = self.searches.last() else { return false };
        let shared = self.shared_plies(moves);
        if start.start != self.start {
            false
        } else if self.is_replayed {
            shared > last.ply
        } else {
            2 * shared >= last.ply
        }
    }

    fn shared_plies(&self, moves: &[String]) -> usize {
        self.moves.iter().zip(moves).take_while(|(ours, theirs)| ours == theirs).count()
    }

    fn add(&mut self, start: &SearchStart, mut moves: Vec<String>) {
        let ply = moves.len();
        moves.extend(start.recorded.clone());
        let shared = self.shared_plies(&moves);
        if shared < moves.len() {
            self.moves = moves;
            for search in &mut self.searches {
                search.is_abandoned |= search.ply > shared;
            }
        }
        let SearchStart { search: number, scheme, .. } = *start;
        self.searches.push(GameSearch { number, scheme, ply, is_abandoned: false });
    }

    /// None if the moves cannot be played.
    fn sheet(&self, number: usize, index: &Index) -> Option<ScoreSheet> {
        let mut game = Game::new(self.start.parse().ok()?);
        game.play_text(&self.moves.join(" ")).ok()?;
        let mut turns: Vec<SheetTurn> = (game.positions().iter().zip(game.moves()))
            .map(|(position, &mv)| SheetTurn::new(position, Some(mv)))
            .collect();
        // No later search tells what came of the last one, so the game has that one's own move.
        if let Some(last) = self.search_at(turns.len()) {
            let best = best_move(index, last.number, game.position());
            turns.push(SheetTurn::new(game.position(), best));
            if let Some(best) = best {
                game.push(best);
            }
        }
        let last_ply = turns.len().checked_sub(1)?;
        for search in &self.searches {
            let turn = &mut turns[search.ply.min(last_ply)];
            turn.searches.push(search.number);
            if !search.is_abandoned {
                turn.search = Some(search.number);
            }
        }
        let searched_turns = turns.iter().filter(|turn| turn.search.is_some()).count();
        Some(ScoreSheet {
            game: number,
            white: self.player(Color::White, &game),
            black: self.player(Color::Black, &game),
            occasion: self.occasion(),
            result: self.result(&game).to_owned(),
            is_game: self.is_replayed || !self.tags.is_empty() || searched_turns > 1,
            turns,
        })
    }

    fn search_at(&self, ply: usize) -> Option<&GameSearch> {
        self.searches.iter().rfind(|search| search.ply == ply && !search.is_abandoned)
    }

    /// A tag's value, unless that is only a mark for "not known".
    fn tag(&self, name: &str) -> Option<&str> {
        let value = self.tags.get(name)?;
        let is_known = value.contains(|letter| !"?.-* ".contains(letter));
        is_known.then_some(value)
    }

    fn player(&self, side: Color, game: &Game) -> String {
        if let Some(name) = self.tag(&side.to_string()) {
            return name.to_owned();
        }
        let first = game.positions()[0].turn();
        let is_ours = |search: &&GameSearch| search.ply.is_multiple_of(2) == (side == first);
        match self.searches.iter().rfind(is_ours) {
            Some(search) if !self.is_replayed => format!("chessbyte {}", search.scheme),
            _ => side.to_string(),
        }
    }

    fn occasion(&self) -> String {
        let event = self.tag("Event").map(str::to_owned);
        let round = self.tag("Round").map(|round| format!("round {round}"));
        let date = self.tag("Date").map(|date| date.trim_end_matches(['?', '.']).to_owned());
        let known: Vec<String> = [event, round, date].into_iter().flatten().collect();
        known.join(", ")
    }

    fn result(&self, game: &Game) -> &str {
        match (self.tag("Result"), game.outcome()) {
            (Some(result), _) => result,
            (None, Some(outcome)) => pgn::result(outcome.winner()),
            (None, None) => "",
        }
    }
}

impl ScoreSheet {
    /// Each search's number, with the move that the game has at its root.
    pub fn moves_by_search(&self) -> impl Iterator<Item = (u64, Move)> {
        self.turns.iter().filter_map(|turn| Some((turn.search?, turn.mv?)))
    }
}

impl SheetTurn {
    fn new(position: &Position, mv: Option<Move>) -> Self {
        Self {
            fen: position.to_string(),
            number: position.move_number(),
            is_white: position.turn() == Color::White,
            played: mv.map(|mv| NamedMove::new(position, mv)),
            mv,
            search: None,
            searches: Vec::new(),
        }
    }
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_owned).collect()
}

fn best_move(index: &Index, search: u64, root: &Position) -> Option<Move> {
    let result = index.search_numbered(search)?.result.as_ref()?;
    root.parse_move(result.best.as_ref()?).ok()
}
