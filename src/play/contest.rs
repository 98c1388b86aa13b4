//! One game between two engines.

use std::fmt;

use crate::notation::pgn;
use crate::rules::{Color, Game, Outcome};
use crate::search::{Engine, Hooks, Limits, Report, Stop};
use crate::support::named::named;
use crate::trace::{self, Recorder};

/// Ways to end a game before the rules do, in a [`Match`](crate::Match). By default none is used.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adjudication {
    /// A win once both sides have seen so many centipawns for three moves each.
    pub resign: Option<i32>,
    /// A draw once both have seen no more than so many for eight moves each since the last capture
    /// or pawn move, once the move number is past forty.
    pub draw: Option<i32>,
    /// A draw after so many moves by each engine.
    pub max_moves: Option<usize>,
}

/// Why a game ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Rules(Outcome),
    Resigned { winner: Color },
    Level,
    MoveCap,
}

named! {
    /// How a game ended, whoever won.
    pub enum EndingKind: "ending" {
        Mate = "mate",
        Stalemate = "stalemate",
        Repetition = "repetition",
        FiftyMoves = "fifty_moves",
        InsufficientMaterial = "insufficient_material",
        AdjudicatedWin = "adjudicated_win",
        AdjudicatedDraw = "adjudicated_draw",
        MoveCap = "move_cap",
    }
}

impl Ending {
    pub const fn kind(self) -> EndingKind {
        match self {
            Self::Rules(Outcome::Mate(_)) => EndingKind::Mate,
            Self::Rules(Outcome::Stalemate) => EndingKind::Stalemate,
            Self::Rules(Outcome::Repetition) => EndingKind::Repetition,
            Self::Rules(Outcome::FiftyMoves) => EndingKind::FiftyMoves,
            Self::Rules(Outcome::InsufficientMaterial) => EndingKind::InsufficientMaterial,
            Self::Resigned { .. } => EndingKind::AdjudicatedWin,
            Self::Level => EndingKind::AdjudicatedDraw,
            Self::MoveCap => EndingKind::MoveCap,
        }
    }

    pub const fn winner(self) -> Option<Color> {
        match self {
            Self::Rules(outcome) => outcome.winner(),
            Self::Resigned { winner } => Some(winner),
            Self::Level | Self::MoveCap => None,
        }
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rules(outcome) => outcome.fmt(f),
            Self::Resigned { winner } => write!(f, "{winner} wins by adjudication"),
            Self::Level => f.write_str("Draw by adjudication"),
            Self::MoveCap => f.write_str("Draw by the move cap"),
        }
    }
}

/// A finished game.
pub struct Played {
    pub game: Game,
    /// A report for each move after the opening.
    pub reports: Vec<Report>,
    pub ending: Ending,
}

impl Played {
    /// How many of the moves the opening supplied.
    pub fn opening_plies(&self) -> usize {
        self.game.moves().len() - self.reports.len()
    }
}

/// A game that is about to be played.
pub struct Contest<'a> {
    /// Each colour's engine and limits.
    pub sides: [(&'a mut Engine, &'a Limits); 2],
    pub adjudication: Adjudication,
    pub recorder: Option<Recorder>,
    /// Once this is set, the game is abandoned.
    pub interrupt: &'a Stop,
}

impl Contest<'_> {
    /// Plays on from an opening. The engines start with no memory, so the game can be repeated.
    pub fn play(mut self, game: Game) -> Option<Played> {
        for (engine, _) in &mut self.sides {
            engine.new_game();
        }
        let played = self.adjudication.play_out(game, |game| {
            let (engine, limits) = &mut self.sides[game.position().turn() as usize];
            let hooks = Hooks::default().abandoned_by(self.interrupt);
            let report = trace::search(self.recorder.as_mut(), engine, game, limits, hooks);
            if self.interrupt.is_stopped() { None } else { Some(report) }
        })?;
        if let Some(recorder) = &mut self.recorder {
            recorder.end_game(pgn::result(played.ending.winner()));
        }
        Some(played)
    }
}

impl Adjudication {
    const RESIGN_PLIES: usize = 6;
    const DRAW_PLIES: usize = 16;
    const DRAW_AFTER_MOVE: u16 = 40;

    /// Plays the best move of each search until the game ends. None if a search gives none.
    pub(crate) fn play_out(
        &self,
        mut game: Game,
        mut search: impl FnMut(&Game) -> Option<Report>,
    ) -> Option<Played> {
        let mut reports = Vec::new();
        loop {
            let ending = match game.outcome() {
                Some(outcome) => Some(Ending::Rules(outcome)),
                None => self.judge(&game, &reports),
            };
            if let Some(ending) = ending {
                return Some(Played { game, reports, ending });
            }
            let report = search(&game)?;
            game.push(report.best?);
            reports.push(report);
        }
    }

    fn judge(&self, game: &Game, reports: &[Report]) -> Option<Ending> {
        if let Some(least) = self.resign {
            for winner in Color::BOTH {
                let is_won = |value| value * winner.sign() >= least;
                if last_values_agree(game, reports, Self::RESIGN_PLIES, is_won) {
                    return Some(Ending::Resigned { winner });
                }
            }
        }
        if let Some(most) = self.draw
            && Self::is_long_enough_to_draw(game)
            && last_values_agree(game, reports, Self::DRAW_PLIES, |value| value.abs() <= most)
        {
            return Some(Ending::Level);
        }
        if self.is_at_cap(reports.len()) {
            return Some(Ending::MoveCap);
        }
        None
    }

    pub(crate) fn is_at_cap(&self, searched_plies: usize) -> bool {
        self.max_moves.is_some_and(|moves| searched_plies / 2 >= moves)
    }

    /// Counts as fastchess does. A capture or a pawn's move can only be the first of the level
    /// moves, and the moves before the opening's FEN are among the forty.
    fn is_long_enough_to_draw(game: &Game) -> bool {
        game.position().move_number() > Self::DRAW_AFTER_MOVE
            && usize::from(game.position().halfmove_clock()) + 1 >= Self::DRAW_PLIES
    }
}

/// Whether the values of the last so many plies, each from White's side, all pass a test.
fn last_values_agree(
    game: &Game,
    reports: &[Report],
    plies: usize,
    test: impl Fn(i32) -> bool,
) -> bool {
    if reports.len() < plies {
        return false;
    }
    let mut mover = !game.position().turn();
    for report in reports.iter().rev().take(plies) {
        if !report.lines.first().is_some_and(|line| test(mover.sign() * line.centipawns)) {
            return false;
        }
        mover = !mover;
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::Value;
    use crate::rules::testing::game;
    use crate::search::{Line, Units};

    /// Reports in which White, who moved first, and Black value the game so for White.
    fn reports(moves: usize, white: i32, black: i32) -> Vec<Report> {
        let report = |centipawns| Report {
            lines: vec![Line::exact(Vec::new(), Value::from_bits(centipawns), Units::Centipawns)],
            ..Report::default()
        };
        [white, -black].into_iter().cycle().take(2 * moves).map(report).collect()
    }

    #[test]
    fn adjudication_needs_both_sides_to_agree_for_long_enough() {
        let rules = Adjudication { resign: Some(500), draw: Some(10), max_moves: Some(50) };
        for (moves, white, black, ending) in [
            (3, -500, -900, Some(Ending::Resigned { winner: Color::Black })),
            (2, 900, 900, None),
            (9, 900, 499, None),
            (40, 10, -10, Some(Ending::Level)),
            (39, 0, 0, None),
            (49, 0, 11, None),
            (50, 0, 11, Some(Ending::MoveCap)),
        ] {
            let shuffles = ["Nc3 Nc6 ", "Nb1 Nb8 "].into_iter().cycle().take(moves);
            let game = game("startpos", &shuffles.collect::<String>());
            assert_eq!(
                rules.judge(&game, &reports(moves, white, black)),
                ending,
                "{moves} {white} {black}"
            );
        }
    }

    #[test]
    fn a_fens_move_number_counts_towards_a_draw() {
        let rules = Adjudication { draw: Some(0), ..Adjudication::default() };
        let is_drawn_after_eight_moves = |number| {
            let fen = format!("1n2k3/p7/8/8/8/8/P7/1N2K3 w - - 0 {number}");
            rules.judge(&game(&fen, &"Nc3 Nc6 Nb1 Nb8 ".repeat(4)), &reports(8, 0, 0)).is_some()
        };
        assert!(is_drawn_after_eight_moves(33) && !is_drawn_after_eight_moves(32));
    }

    #[test]
    fn a_capture_or_a_pawns_move_starts_the_count_for_a_draw_again() {
        let rules = Adjudication { draw: Some(0), ..Adjudication::default() };
        let shuffle = |rounds| "Nc3 Nc6 Nb1 Nb8 ".repeat(rounds);
        let is_drawn = |before, four_plies, after, searched_moves| {
            let game = game("startpos", &(shuffle(before) + four_plies + &shuffle(after)));
            rules.judge(&game, &reports(searched_moves, 0, 0)).is_some()
        };
        // The move that starts the count is the first of the sixteen plies.
        assert!(is_drawn(16, "e4 Nf6 Nf3 Ng8 ", 3, 40));
        assert!(!is_drawn(16, "Nf3 e5 Ng1 Nf6 ", 3, 40));
        assert!(!is_drawn(16, "e4 Nf6 Nf3 Nxe4 ", 3, 40));
        assert!(is_drawn(16, "e4 Nf6 Nf3 Nxe4 ", 4, 42));
        // An opening's moves are among the forty, but not among the eight.
        assert!(is_drawn(20, "", 0, 8) && !is_drawn(20, "", 0, 7) && !is_drawn(19, "", 0, 8));
    }
}
