//! A search of a few moves above the tables. It sees what they leave out: the attacker's other men,
//! which may block, stalemate or mate sooner, and the game's earlier positions.

use rustc_hash::FxHashMap;

use super::outlook::{Assessor, ForceKind, Outlook};
use super::table::EndingTables;
use crate::rules::{Board, Castling, Chessbyte, Color, Game, Move, Position, Role, Square};

/// The most nodes to spend on a mate by all the men together: a few milliseconds.
const MATE_SEARCH_NODES: u64 = 200_000;
/// No longer mate is looked for, however few moves there are.
const LONGEST_MATE: u8 = 4;
/// So many moves are enough to see a fork coming, or a way round a man that spoils a table's.
const CAREFUL_HORIZON: u8 = 3;
/// The most nodes to spend on that way round.
const DETOUR_NODES: u64 = 600_000;
/// The nodes between two looks at the time: a fraction of a millisecond.
const POLL_INTERVAL: u64 = 1024;
/// The moves that are added to a line's distance for each of the kings' returns.
const PENALTY: u8 = 3;

#[derive(Clone, Copy)]
pub struct RatedMove {
    pub mv: Move,
    pub outlook: Outlook,
}

/// What each side is already sure of from another line.
#[derive(Clone, Copy)]
struct Assured {
    attacker: Outlook,
    defender: Outlook,
}

impl Assured {
    const fn to_attacker(attacker: Outlook) -> Self {
        Self { attacker, defender: Outlook::Mate(0) }
    }
}

/// What a line has come to since the root.
#[derive(Clone, Copy)]
struct LineSoFar {
    /// The attacker's moves.
    played: u8,
    /// The moves that are added to its distance: see [`Lookahead::returns`].
    penalty: u8,
}

impl LineSoFar {
    const fn after(played: u8) -> Self {
        Self { played, penalty: 0 }
    }
}

/// How much of a position its table has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    /// All the men, and the distances are to mate.
    ToMate,
    /// All the men, of which one is a pawn.
    ToPawnMove,
    Partial,
}

impl Coverage {
    fn of(board: &Board) -> Self {
        let men = board.occupied().len() - 2;
        let has_one_table = men == 1 || (men == 2 && board.straight_sliders().is_empty());
        if !has_one_table || board.castling != Castling::NONE {
            Self::Partial
        } else if board.role(Role::Pawn).is_empty() {
            Self::ToMate
        } else {
            Self::ToPawnMove
        }
    }
}

pub struct Lookahead<'a> {
    root: &'a Position,
    pub coverage: Coverage,
    assessor: Assessor<'a>,
    is_late: &'a dyn Fn() -> bool,
    /// The positions that have stood twice in the game.
    repeated: Vec<Chessbyte>,
    /// By the squares of the two kings, with the attacker to move: how often the game has come back
    /// to them. The men that a table leaves out may spoil its way, and play would then circle around
    /// a distance that is too short. So a line through such squares counts as that much longer.
    returns: FxHashMap<[Square; 2], u8>,
    /// How many moves the attacker makes before a table is asked.
    horizon: u8,
    /// For a search that can be done without. Once its nodes or the time are spent, every move counts
    /// as a draw.
    nodes_left: Option<u64>,
}

impl<'a> Lookahead<'a> {
    pub fn new(game: &'a Game, tables: &'a EndingTables, is_late: &'a dyn Fn() -> bool) -> Self {
        let root = game.position();
        let played: Vec<Chessbyte> = game.reversible_tail().iter().map(Position::key).collect();
        let mut repeated = Vec::new();
        for (index, key) in played.iter().enumerate() {
            if played[..index].contains(key) {
                repeated.push(*key);
            }
        }
        let is_unclaimed = root.halfmove_clock() >= Game::FIFTY_MOVES;
        let drawing_clock = if is_unclaimed { u32::MAX } else { Game::FIFTY_MOVES.into() };
        let coverage = Coverage::of(root.board());
        let mut returns = FxHashMap::default();
        if coverage == Coverage::Partial {
            for position in game.reversible_tail().iter().rev().step_by(2) {
                returns.entry(kings(position)).and_modify(|count| *count += 1).or_insert(0);
            }
        }
        Self {
            root,
            coverage,
            assessor: Assessor::new(tables, is_late, drawing_clock),
            is_late,
            repeated,
            returns,
            horizon: 1,
            nodes_left: None,
        }
    }

    /// The `wanted` best of these moves, best first. Of equal moves the earlier comes first.
    pub fn best_by_tables(&mut self, moves: &[Move], wanted: usize) -> Vec<RatedMove> {
        let horizon = if self.coverage == Coverage::Partial { 2 } else { 1 };
        let best = self.best_at(horizon, moves, wanted);
        if matches!(best[0].outlook, Outlook::Enough { .. }) {
            return self.best_at(CAREFUL_HORIZON, moves, wanted);
        }

        let is_circling = self.returns.get(&kings(self.root)).is_some_and(|&returns| returns > 0);
        if is_circling {
            let mut likeliest_first = moves.to_vec();
            likeliest_first.sort_by_key(|&mv| mv != best[0].mv);
            self.nodes_left = Some(DETOUR_NODES);
            let deeper = self.best_at(CAREFUL_HORIZON, &likeliest_first, wanted);
            if self.nodes_left.take() != Some(0) && deeper[0].outlook != Outlook::Draw {
                return deeper;
            }
        }
        best
    }

    /// Tries ever more kinds of force, until all the moves that are wanted win.
    fn best_at(&mut self, horizon: u8, moves: &[Move], wanted: usize) -> Vec<RatedMove> {
        self.horizon = horizon;
        let mut best = Vec::new();
        for kind in ForceKind::ALL {
            self.assessor.last_kind = kind;
            best = self.best_moves(moves, wanted, Outlook::Draw);
            if best.iter().all(|rated| rated.outlook.is_proved()) {
                break;
            }
        }
        best
    }

    /// Puts among the `best` moves any that mate sooner than their tables know.
    pub fn add_short_mates(&mut self, moves: &[Move], best: &mut Vec<RatedMove>) {
        let wanted = best.len();
        self.nodes_left = Some(MATE_SEARCH_NODES);
        for horizon in 2..=LONGEST_MATE {
            let has_only_mates =
                matches!(best[wanted - 1].outlook, Outlook::Mate(n) if n <= horizon);
            if has_only_mates || self.nodes_left == Some(0) {
                break;
            }
            self.horizon = horizon;
            for found in self.best_moves(moves, wanted, Outlook::Mate(horizon + 1)) {
                let is_new =
                    best.iter().all(|known| known.mv != found.mv || found.outlook < known.outlook);
                if is_new && found.outlook <= Outlook::Mate(horizon) {
                    best.retain(|known| known.mv != found.mv);
                    insert(best, found, wanted);
                }
            }
        }
        self.nodes_left = None;
    }

    /// The play from a move on: to the mate if the way there is known, and else to the best reply.
    pub fn line(&mut self, first: RatedMove) -> Vec<Move> {
        let leads_to_mate = match first.outlook {
            Outlook::Mate(_) => true,
            Outlook::Won { .. } => self.coverage == Coverage::ToMate,
            _ => false,
        };
        let mut line = vec![first.mv];
        let mut position = self.root.after(first.mv);
        for played in 1..=(Game::FIFTY_MOVES / 2) as u8 {
            let mut bar = Outlook::Draw;
            self.horizon = if leads_to_mate { played + 1 } else { played };
            if let Outlook::Mate(moves) = first.outlook {
                bar = Outlook::Mate(moves + 1);
                self.horizon = moves;
            }
            let Some((reply, answer)) = self.longest_defence(&position, played, bar) else { break };
            line.push(reply);
            let Some(answer) = answer else { break };
            line.push(answer);
            position = position.after(reply).after(answer);
        }
        line
    }

    /// The bare king's best reply, and the attacker's answer if it has one that beats `bar`.
    fn longest_defence(
        &mut self,
        position: &Position,
        played: u8,
        bar: Outlook,
    ) -> Option<(Move, Option<Move>)> {
        if self.is_drawn(position) {
            return None;
        }
        let mut replies = Vec::new();
        for reply in position.legal_moves() {
            let (outlook, answer) = self.attack(
                &position.after(reply),
                LineSoFar::after(played),
                Assured::to_attacker(bar),
            );
            replies.push((outlook, reply, answer));
        }
        let (_, reply, answer) = replies.into_iter().max_by_key(|&(outlook, ..)| outlook)?;
        Some((reply, answer))
    }

    /// An outlook that does not beat `bar` is only known not to.
    fn best_moves(&mut self, moves: &[Move], wanted: usize, bar: Outlook) -> Vec<RatedMove> {
        let mut best: Vec<RatedMove> = Vec::new();
        for &mv in moves {
            let to_beat = best.get(wanted - 1).map_or(bar, |last| last.outlook.min(bar));
            let outlook = self.defend(
                &self.root.after(mv),
                LineSoFar::after(1),
                Assured::to_attacker(to_beat),
            );
            insert(&mut best, RatedMove { mv, outlook }, wanted);
        }
        best
    }

    /// The outlook with the attacker to move, and the move that gives it.
    fn attack(
        &mut self,
        position: &Position,
        mut line: LineSoFar,
        mut assured: Assured,
    ) -> (Outlook, Option<Move>) {
        if self.is_drawn(position) {
            return (Outlook::Draw, None);
        }
        if let Some(&returns) = self.returns.get(&kings(position)) {
            line.penalty = line.penalty.saturating_add(returns * PENALTY);
        }
        if line.played == self.horizon {
            return (self.assessor.outlook(position).put_off(line.penalty), None);
        }
        line.played += 1;
        let mut best_move = None;
        for mv in position.legal_moves() {
            let outlook = self.defend(&position.after(mv), line, assured);
            if outlook < assured.attacker {
                assured.attacker = outlook;
                best_move = Some(mv);
            }
            if assured.attacker <= assured.defender.max(Outlook::Mate(line.played)) {
                break;
            }
        }
        (assured.attacker, best_move)
    }

    /// The outlook with the bare king to move.
    fn defend(&mut self, position: &Position, line: LineSoFar, mut assured: Assured) -> Outlook {
        if let Some(left) = &mut self.nodes_left {
            if *left == 0 || (left.is_multiple_of(POLL_INTERVAL) && (self.is_late)()) {
                *left = 0;
                return Outlook::Draw;
            }
            *left -= 1;
        }
        if position.is_mate() {
            return Outlook::Mate(line.played);
        }
        let is_too_late = assured.attacker <= Outlook::Mate(line.played + 1);
        if is_too_late || !position.has_move() || self.is_drawn(position) {
            return Outlook::Draw;
        }
        for reply in position.legal_moves() {
            let (outlook, _) = self.attack(&position.after(reply), line, assured);
            assured.defender = assured.defender.max(outlook);
            if assured.defender >= assured.attacker {
                break;
            }
        }
        assured.defender
    }

    fn is_drawn(&self, position: &Position) -> bool {
        u32::from(position.halfmove_clock()) >= self.assessor.drawing_clock
            || position.board().is_insufficient()
            || self.repeated.contains(&position.key())
    }
}

fn kings(position: &Position) -> [Square; 2] {
    Color::BOTH.map(|color| position.board().king(color))
}

/// Ranks a move after all that are as good, and keeps the `wanted` best.
fn insert(best: &mut Vec<RatedMove>, rated: RatedMove, wanted: usize) {
    let rank = best.partition_point(|known| known.outlook <= rated.outlook);
    best.insert(rank, rated);
    best.truncate(wanted);
}
