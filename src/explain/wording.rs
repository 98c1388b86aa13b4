//! The words for a value, a bound, a line and a gain of material.

use super::material::{MaterialChange, balance, end_of, pending_captures, worth_of_men};
use crate::eval::{Material, Value};
use crate::notation::numbered_line;
use crate::rules::{Color, Game, Move, Position, Role, Square};
use crate::search::inquiry::Threat;
use crate::search::{Bound, Finding, Scheme, Settings, Units, Window, Worth};

/// A mate that is further off than so many plies marks the edge of all mates.
const LONGEST_MATE: i32 = 255;

/// Speaks of one position's values and moves. A value is always that of the side to move there.
#[derive(Clone, Copy)]
pub struct Wording {
    position: Position,
    scheme: Scheme,
    material: Material,
    /// How far the position is from the root, from which the values that are given count their mates.
    plies_from_root: usize,
    /// The full plies that were searched below the position, if that is known.
    depth: Option<u8>,
}

/// What a line does to the men, once the captures that it leaves hanging are played out.
struct CountedLine {
    change: MaterialChange,
    /// The line, and then those captures.
    moves: Vec<Move>,
}

impl Wording {
    /// For the root of a search with these settings.
    pub fn new(position: &Position, settings: &Settings) -> Self {
        let scheme = settings.scheme;
        let material = scheme.rules().material(&settings.parameters);
        Self { position: *position, scheme, material, plies_from_root: 0, depth: None }
    }

    /// For a position so many plies below the root.
    pub const fn below_root(self, position: &Position, plies_from_root: usize) -> Self {
        Self { position: *position, plies_from_root, ..self }
    }

    /// For values that were found at this depth. That can show a bound to mean mate.
    pub const fn at_depth(self, depth: u8) -> Self {
        Self { depth: Some(depth), ..self }
    }

    pub fn san(&self, mv: Move) -> String {
        self.position.legal_san(mv)
    }

    pub fn line(&self, moves: &[Move]) -> String {
        numbered_line(&self.position, moves)
    }

    /// A value in as few signs as will do, for a row of a tree: "(2, 5)", "≥ (8)", "+178", "mate in 3".
    pub fn figures(&self, worth: Worth) -> String {
        if let Some(mate) = self.mate(worth) {
            return mate;
        }
        let Worth { value, bound } = self.without_edge(worth);
        let sign = match bound {
            Bound::Exact => "",
            Bound::Lower => "≥ ",
            Bound::Upper => "≤ ",
        };
        if self.units() == Units::Centipawns {
            format!("{sign}{:+}", value.positional())
        } else if self.scheme.rules().is_placeholder(value) {
            format!("{sign}({})", value.material())
        } else {
            format!("{sign}{value}")
        }
    }

    /// A value in words and then in figures: "a pawn up (2, 5)", "at least 4 pawns up", "mate in 3".
    pub fn value(&self, worth: Worth) -> String {
        if let Some(mate) = self.mate(worth) {
            return mate;
        }
        let Worth { value, bound } = self.without_edge(worth);
        let (words, figures) = match self.units() {
            Units::Centipawns => {
                (advantage(value.positional()), format!(" ({:+})", value.positional()))
            }
            Units::Pair if self.scheme.rules().is_placeholder(value) => {
                (self.lead(value.material()), String::new())
            }
            Units::Pair => (self.lead(value.material()), format!(" {value}")),
        };
        let is_ahead = words.ends_with("up") || words.ends_with("better");
        let bound = match bound {
            Bound::Exact => "",
            Bound::Lower if is_ahead => "at least ",
            Bound::Lower => "no worse than ",
            Bound::Upper => "at best ",
        };
        format!("{bound}{words}{figures}")
    }

    /// A search's bounds: "from (0, 12) to mate in 3".
    pub fn window(&self, Window { alpha, beta }: Window) -> String {
        let bound = |value: Value| {
            let value = self.counted_here(value);
            let plies = value.mate_plies();
            if plies.is_some_and(|plies| !(1..=LONGEST_MATE).contains(&plies)) {
                return if value > Value::DRAW { "mate" } else { "being mated" }.to_owned();
            }
            if let Some(plies) = plies {
                let verb = if value > Value::DRAW { "mate" } else { "being mated" };
                return format!("{verb} in {}", (plies + i32::from(value > Value::DRAW)) / 2);
            }
            if !self.scheme.rules().is_placeholder(value) {
                return self.figures(Worth::exact(value));
            }
            let side = if value.positional() > 0 { "above" } else { "below" };
            format!("just {side} ({})", value.material())
        };
        format!("from {} to {}", bound(alpha), bound(beta))
    }

    /// What follows a move's name: "leaves White a pawn up (2, 5)", "mates in 3".
    pub fn stands(&self, worth: Worth) -> String {
        let Some(mate) = MateClaim::of(self.as_mate(worth)) else {
            return format!("leaves {} {}", self.position.turn(), self.value(worth));
        };
        match mate {
            MateClaim::Mates(Distance::NotKnown) => "forces mate".to_owned(),
            MateClaim::Mates(distance) => format!("mates{distance}"),
            MateClaim::IsMated(distance) => format!("allows mate{distance}"),
            MateClaim::NoMate(None) => "does not force mate".to_owned(),
            MateClaim::NoMate(Some(moves)) => format!("forces no mate in fewer than {moves} moves"),
            MateClaim::NotMated(None) => "does not allow mate".to_owned(),
            MateClaim::NotMated(Some(moves)) => {
                format!("allows no mate in fewer than {moves} moves")
            }
            MateClaim::Nothing => "may have any value".to_owned(),
        }
    }

    /// As [`Self::stands`], with what the line wins or loses and the line itself if the value is exact.
    /// Of a move that fell short it gives the reply that settled that.
    pub fn shows(&self, finding: &Finding) -> String {
        let Finding { worth, moves } = finding;
        let stands = self.stands(*worth);
        if worth.bound != Bound::Exact {
            return stands + &self.refutation(finding);
        }
        if let Some(draw) = self.draw(finding) {
            return format!("{draw}, by {}", self.line(moves));
        }
        if let Some(counted) = self.count(finding)
            && let Some(phrase) = counted.change.phrase()
        {
            let comma = if phrase.contains(" and ") { "," } else { "" };
            return format!("{phrase}{comma} and {stands}, by {}", self.line_of(moves, &counted));
        }
        if moves.len() > 1 { format!("{stands}, by {}", self.line(moves)) } else { stands }
    }

    /// ", because of the reply Nxe5", for a move that fell short. Nothing if no reply is known.
    pub fn refutation(&self, Finding { worth, moves }: &Finding) -> String {
        match moves[..] {
            [mv, reply, ..] if worth.bound == Bound::Upper => {
                format!(", because of the reply {}", self.position.after(mv).legal_san(reply))
            }
            _ => String::new(),
        }
    }

    /// What an exact line comes to on the board, for its first mover: "wins a knight", "mates in 3".
    /// None if it is even, or if it stops too soon to tell.
    pub fn outcome(&self, finding: &Finding) -> Option<String> {
        if finding.worth.bound != Bound::Exact {
            return None;
        }
        if finding.worth.value.is_decisive() {
            return Some(self.stands(finding.worth));
        }
        self.draw(finding).map(str::to_owned).or_else(|| self.count(finding)?.change.phrase())
    }

    /// "loses a queen, by 4. Qh5 Nxh5", if an exact line loses men, is mated or draws by the rules.
    pub fn costs(&self, finding: &Finding) -> Option<String> {
        let outcome = self.outcome(finding)?;
        let Finding { worth, moves } = finding;
        if worth.value.is_decisive() && worth.value > Value::DRAW {
            return None;
        }
        if worth.value.is_decisive() || self.draw(finding).is_some() {
            return Some(format!("{outcome}, by {}", self.line(moves)));
        }
        let counted = self.count(finding)?;
        counted.change.is_loss().then(|| format!("{outcome}, by {}", self.line_of(moves, &counted)))
    }

    /// What follows an active move's name: "threatens Nxb5, which wins a bishop".
    pub fn threatens(&self, mv: Move, threat: &Threat) -> String {
        match threat {
            Threat::Check => "gives check".to_owned(),
            Threat::InHand => "leaves more material than the lower bound asks for".to_owned(),
            Threat::Unnamed => "threatens to win material".to_owned(),
            Threat::Wins(gain) => {
                let again = self.position.after(mv).after_pass();
                let again = self.below_root(&again, self.plies_from_root + 1);
                let first = again.san(gain.moves[0]);
                match again.outcome(gain) {
                    Some(outcome) => format!("threatens {first}, which {outcome}"),
                    None => format!("threatens {first}"),
                }
            }
        }
    }

    /// Whether the rules end an exact line in a draw.
    pub fn is_drawn(&self, finding: &Finding) -> bool {
        self.draw(finding).is_some()
    }

    /// A value with its mate counted from this position.
    pub fn counted_here(&self, value: Value) -> Value {
        value.counted_from(self.plies_from_root)
    }

    fn units(&self) -> Units {
        self.scheme.rules().units()
    }

    /// "mate in 3", "mated within 2". None if the value is no mate.
    fn mate(&self, worth: Worth) -> Option<String> {
        Some(match MateClaim::of(self.as_mate(worth))? {
            MateClaim::IsMated(_) if self.position.is_mate() => "checkmated".to_owned(),
            MateClaim::Mates(distance) => format!("mate{distance}"),
            MateClaim::IsMated(distance) => format!("mated{distance}"),
            MateClaim::NoMate(None) => "no mate".to_owned(),
            MateClaim::NoMate(Some(moves)) => format!("no mate in under {moves}"),
            MateClaim::NotMated(None) => "not mated".to_owned(),
            MateClaim::NotMated(Some(moves)) => format!("not mated in under {moves}"),
            MateClaim::Nothing => "any value".to_owned(),
        })
    }

    /// A worth with its mate counted from this position. A bound beyond all material becomes a mate.
    fn as_mate(&self, Worth { value, bound }: Worth) -> Worth {
        let any_mate = Value::mated(LONGEST_MATE as usize + 1);
        let us = self.position.turn();
        let value = match bound {
            _ if value.is_decisive() => self.counted_here(value),
            Bound::Lower if self.is_out_of_reach(us, value.material()) => -any_mate,
            Bound::Upper if self.is_out_of_reach(!us, -value.material()) => any_mate,
            _ => value,
        };
        Worth { value, bound }
    }

    /// Whether a side would have less material than this even if it took every enemy man, and promoted
    /// all the pawns that the depth gives it time for.
    fn is_out_of_reach(&self, side: Color, material: i32) -> bool {
        let Some(depth) = self.depth else { return false };
        let pawns = self.position.board().men(side, Role::Pawn);
        // The promotion itself may come in the forced game, and the first step may be a double one.
        let pushes_to_seventh = |square: Square| match side {
            Color::White => (6 - square.rank()).min(4),
            Color::Black => (square.rank() - 1).min(4),
        };
        let mut pushes: Vec<u8> = pawns.into_iter().map(pushes_to_seventh).collect();
        pushes.sort_unstable();
        let mut most = worth_of_men(&self.position, side, &self.material);
        let mut moves_left = depth.div_ceil(2);
        for needed in pushes {
            let Some(left) = moves_left.checked_sub(needed) else { break };
            moves_left = left;
            most += self.material.of(Role::Queen) - self.material.of(Role::Pawn);
        }
        material > most
    }

    /// A bound that lies beyond all positions of its material is one on the next amount of material.
    fn without_edge(&self, Worth { value, bound }: Worth) -> Worth {
        let value = match bound {
            Bound::Lower if value == value.ceiling() => Value::new(value.material() + 1, 0).floor(),
            Bound::Upper if value == value.floor() => Value::new(value.material() - 1, 0).ceiling(),
            _ => value,
        };
        Worth { value, bound }
    }

    /// The material part of a pair, in pawns: "level", "a pawn up", "3½ pawns down".
    fn lead(&self, material: i32) -> String {
        if material == 0 {
            return "level".to_owned();
        }
        let direction = if material > 0 { "up" } else { "down" };
        let pawn = self.material.of(Role::Pawn);
        let amount = if pawn == 0 {
            format!("{} in material", material.abs())
        } else if 2 * material % pawn == 0 {
            pawns(2 * material.abs() / pawn)
        } else {
            format!("{:.1} pawns", f64::from(material.abs()) / f64::from(pawn))
        };
        format!("{amount} {direction}")
    }

    /// How an exact line that is worth a draw ends, if the rules end it.
    fn draw(&self, Finding { worth, moves }: &Finding) -> Option<&'static str> {
        if worth.value != Value::DRAW {
            return None;
        }
        let mut game = Game::new(self.position);
        for &mv in moves {
            game.push(mv);
        }
        let (end, before) = game.positions().split_last()?;
        if end.is_stalemate() {
            Some(if moves.len() == 1 { "gives stalemate" } else { "leads to stalemate" })
        } else if !self.scheme.rules().knows_draws() {
            None
        } else if end.board().is_insufficient() {
            Some("leaves too few men to mate")
        } else if before.iter().any(|earlier| earlier.key() == end.key()) {
            Some("draws by repetition")
        } else if end.halfmove_clock() >= Game::FIFTY_MOVES
            && moves.len() <= Game::FIFTY_MOVES.into()
        {
            Some("draws by the fifty-move rule")
        } else {
            None
        }
    }

    /// None where the line stops too soon to account for its value.
    fn count(&self, Finding { worth, moves }: &Finding) -> Option<CountedLine> {
        if worth.value.is_decisive() {
            return None;
        }
        let pending = pending_captures(&end_of(&self.position, moves))?;
        let moves = [&moves[..], &pending].concat();
        let us = self.position.turn();
        let at_end = balance(&end_of(&self.position, &moves), us, &self.material);
        let accounts_for_value = match self.units() {
            Units::Pair => at_end == worth.value.material(),
            // A value that does not follow the men says that there is play for them, or that the line
            // has been cut short.
            Units::Centipawns => {
                let centipawns = |material| material * 100 / self.material.of(Role::Pawn);
                let at_start = centipawns(balance(&self.position, us, &self.material));
                let gain = centipawns(at_end) - at_start;
                let change_of_value = worth.value.positional() - at_start;
                gain == 0 || 2 * change_of_value * gain.signum() >= gain.abs()
            }
        };
        accounts_for_value
            .then(|| CountedLine { change: MaterialChange::of(&self.position, &moves), moves })
    }

    /// A line, and apart from it the captures that were added to count its men.
    fn line_of(&self, moves: &[Move], counted: &CountedLine) -> String {
        let pending = &counted.moves[moves.len()..];
        if pending.is_empty() {
            return self.line(moves);
        }
        let pending = numbered_line(&end_of(&self.position, moves), pending);
        format!("{} and then {pending}", self.line(moves))
    }
}

/// What a decisive value or bound says, in moves.
enum MateClaim {
    Mates(Distance),
    IsMated(Distance),
    /// There is no mate in fewer than so many moves, or none at all.
    NoMate(Option<i32>),
    /// The mover is not mated in fewer than so many moves, or not at all.
    NotMated(Option<i32>),
    /// The bound is one that every value meets.
    Nothing,
}

enum Distance {
    In(i32),
    Within(i32),
    NotKnown,
}

impl std::fmt::Display for Distance {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::In(moves) => write!(f, " in {moves}"),
            Self::Within(moves) => write!(f, " within {moves}"),
            Self::NotKnown => Ok(()),
        }
    }
}

impl MateClaim {
    fn of(Worth { value, bound }: Worth) -> Option<Self> {
        let plies = value.mate_plies()?;
        let is_ours = value > Value::DRAW;
        // Where all mates are equal, a mate has no plies.
        let is_counted = (1..=LONGEST_MATE).contains(&plies);
        let moves = if is_ours { (plies + 1) / 2 } else { plies / 2 };
        let distance = match bound {
            _ if !is_counted || moves == 0 => Distance::NotKnown,
            Bound::Exact => Distance::In(moves),
            // Nothing is quicker than a mate in one.
            _ if moves == 1 => Distance::In(1),
            _ => Distance::Within(moves),
        };
        Some(match (bound, is_ours) {
            (Bound::Exact | Bound::Lower, true) => Self::Mates(distance),
            (Bound::Exact | Bound::Upper, false) => Self::IsMated(distance),
            (Bound::Upper, true) if plies > LONGEST_MATE => Self::NoMate(None),
            (Bound::Upper, true) if plies >= 2 => Self::NoMate(Some(plies / 2 + 1)),
            (Bound::Lower, false) if plies > LONGEST_MATE => Self::NotMated(None),
            (Bound::Lower, false) if plies >= 3 => Self::NotMated(Some((plies + 1) / 2)),
            _ => Self::Nothing,
        })
    }
}

/// So many halves of a pawn: "half a pawn", "a pawn", "3½ pawns".
fn pawns(halves: i32) -> String {
    match halves {
        1 => "half a pawn".to_owned(),
        2 => "a pawn".to_owned(),
        _ if halves % 2 == 0 => format!("{} pawns", halves / 2),
        _ => format!("{}½ pawns", halves / 2),
    }
}

/// Centipawns, in which position and material are one: "about level", "about a pawn better".
fn advantage(centipawns: i32) -> String {
    let direction = if centipawns > 0 { "better" } else { "worse" };
    match centipawns.abs() {
        0..25 => "about level".to_owned(),
        25..75 => format!("slightly {direction}"),
        amount => format!("about {} {direction}", pawns((amount + 25) / 50)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::{game, position};

    fn wording(fen: &str, scheme: Scheme) -> Wording {
        Wording::new(&position(fen), &Settings { scheme, ..Settings::default() })
    }

    fn worth(value: Value, bound: Bound) -> Worth {
        Worth { value, bound }
    }

    #[test]
    fn a_value_is_said_in_words_before_its_figures() {
        use Bound::{Exact, Lower, Upper};
        use Scheme::{Absolute, Extended, M20};
        let pair = Value::new;
        for (scheme, value, bound, words, figures) in [
            (Absolute, pair(2, 5), Exact, "a pawn up (2, 5)", "(2, 5)"),
            (Absolute, pair(-7, 0), Upper, "at best 3½ pawns down (-7, 0)", "≤ (-7, 0)"),
            (Absolute, pair(0, 9), Lower, "no worse than level (0, 9)", "≥ (0, 9)"),
            // Above all that two units can be is three at least.
            (Absolute, pair(2, 0).ceiling(), Lower, "at least 1½ pawns up", "≥ (3)"),
            (Absolute, pair(0, 0).floor(), Upper, "at best half a pawn down", "≤ (-1)"),
            (M20, pair(8, -1024), Lower, "at least 4 pawns up", "≥ (8)"),
            (M20, pair(-2, 1024), Exact, "a pawn down", "(-2)"),
            (Extended, pair(0, 1788), Exact, "about 18 pawns better (+1788)", "+1788"),
            (Extended, pair(0, -30), Upper, "at best slightly worse (-30)", "≤ -30"),
            (Absolute, -Value::mated(5), Exact, "mate in 3", "mate in 3"),
            (M20, -Value::mated(13), Lower, "mate within 7", "mate within 7"),
            (Absolute, -Value::mated(5), Upper, "no mate in under 3", "no mate in under 3"),
            (Absolute, -Value::mated(6), Upper, "no mate in under 4", "no mate in under 4"),
            (Absolute, Value::mated(4), Upper, "mated within 2", "mated within 2"),
            (M20, Value::mated(256), Lower, "not mated", "not mated"),
        ] {
            let wording = wording("startpos", scheme);
            assert_eq!(wording.value(worth(value, bound)), words);
            assert_eq!(wording.figures(worth(value, bound)), figures);
        }
    }

    #[test]
    fn a_mate_is_counted_from_the_position_that_is_spoken_of() {
        let fools = game("startpos", "f3 e5 g4 Qh4#");
        let at =
            |ply| wording("startpos", Scheme::Absolute).below_root(&fools.positions()[ply], ply);
        assert_eq!(at(4).value(Worth::exact(Value::mated(4))), "checkmated");
        assert_eq!(at(3).stands(Worth::exact(-Value::mated(4))), "mates in 1");
        assert_eq!(at(2).stands(Worth::exact(Value::mated(4))), "allows mate in 1");
    }

    #[test]
    fn a_bound_beyond_all_material_is_a_mate() {
        // Black has 59. In three moves it can bring one pawn to the seventh rank, which makes 77.
        let rich = wording("4kb1r/5ppp/4p3/pq6/1p6/6r1/4RP1P/5K2 b k -", Scheme::M20).at_depth(5);
        assert_eq!(rich.stands(worth(Value::new(78, -1023), Bound::Lower)), "forces mate");
        assert_eq!(rich.value(worth(Value::new(77, -1023), Bound::Lower)), "at least 38½ pawns up");
    }

    #[test]
    fn a_line_is_counted_once_its_exchange_is_over() {
        let found = |start, moves, value| Finding {
            worth: Worth::exact(value),
            moves: game(start, moves).moves().to_vec(),
        };
        let extended = wording("startpos", Scheme::Extended);
        assert_eq!(extended.outcome(&found("startpos", "d4 e5 Nf3 exd4", Value::new(0, 20))), None);
        assert_eq!(
            extended.shows(&found("startpos", "e4 Nf6 Qg4", Value::new(0, -900))),
            "loses a queen and leaves White about 9 pawns worse (-900), by 1. e4 Nf6 2. Qg4 and then 2... Nxg4"
        );
        let corner = "7k/8/8/6Q1/8/8/8/K7 w - -";
        let stalemate = found(corner, "Qg6", Value::DRAW);
        assert_eq!(wording(corner, Scheme::M20).shows(&stalemate), "gives stalemate, by 1. Qg6");
    }
}
