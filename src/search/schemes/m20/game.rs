//! The model game below the root: all moves to the depth constant, and then the forced game.

use std::ops::ControlFlow::{self, Continue};

use super::bounds::{LOST, is_hopeless, shortfall, unevaluated};
use super::generate::Wanted;
use super::list::{PricedList, report_skips};
use super::listed::{ListedMove, PieceSlots};
use super::memory::{ForcedGameKey, Memory, PendingQuestion};
use crate::eval::Value;
use crate::eval::m20::material;
use crate::rules::{Bitboard, Board, Move, Position, Square};
use crate::search::general::answers::Question;
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher, Window};
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose};

/// Nodes from this ply on leave the killers alone.
const FIRST_PLY_WITHOUT_KILLERS: usize = 5;
/// How many positions of one line of the forced game are evaluated.
const MOST_EVALUATIONS: u8 = 3;
/// Nearer to the last ply, the table saves less time than it costs.
const FEWEST_PLIES_RECALLED: usize = 3;

/// The game, with all that it needs to know of the line so far.
#[derive(Clone, Copy)]
pub struct M20 {
    /// The plies left before the forced game.
    pub depth: u8,
    /// The depth constant. Killers are heeded at the plies before it, even in a preliminary forced game.
    pub horizon: u8,
    pub slots: PieceSlots,
    /// The move that led here.
    pub last: Option<ListedMove>,
    /// Whether the move before that, the mover's own, was a check that took nothing.
    pub gave_idle_check: bool,
    /// How many positions the forced game has evaluated on the way here.
    pub evaluations: u8,
}

#[derive(Default)]
pub struct NodeState {
    list: PricedList,
    /// The move being searched.
    current: Option<ListedMove>,
    /// The last move to raise the lower bound.
    best: Option<ListedMove>,
    /// How many positions the forced game has evaluated, this one included.
    evaluations: u8,
    /// The question to which this node's value will be stored as the answer.
    pending: Option<PendingQuestion>,
}

/// Whether a move was seen to check, and took nothing.
fn is_idle_check(listed: Option<ListedMove>) -> bool {
    listed.is_some_and(|listed| listed.checks && !listed.captures)
}

impl M20 {
    pub fn at_root(board: &Board, depth: u8) -> Self {
        Self {
            depth,
            horizon: depth,
            slots: PieceSlots::of(board),
            last: None,
            gave_idle_check: false,
            evaluations: 0,
        }
    }

    /// The value to its mover of a legal move from `node`.
    #[inline(always)]
    pub fn value_of(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        listed: ListedMove,
        child: &Child,
        purpose: Purpose,
        window: Window,
    ) -> Value {
        let next = Self {
            depth: self.depth.saturating_sub(1),
            slots: self.slots.after(node.position.board(), listed.mv),
            last: Some(listed),
            gave_idle_check: is_idle_check(self.last),
            ..self
        };
        let arrival = Arrival::by(listed.mv, purpose);
        -search.search(next, &child.position, arrival, node.ply + 1, window.flipped())
    }

    /// The square of the man that gives check, if the last move was seen to give it.
    #[inline]
    fn checker(self) -> Option<Square> {
        let last = self.last?;
        last.checks.then_some(last.mv.to())
    }

    /// The answers to check, if the mover is seen to be in check.
    #[inline]
    fn answers(self, least: i32) -> Option<Wanted> {
        self.checker().map(|checker| Wanted::Answers { checker, least })
    }

    #[inline(always)]
    fn open_above_horizon(self, memory: &mut Memory, node: &Node) -> Wanted {
        let board = node.position.board();
        if self.depth > 2 {
            memory.machine.refresh(board, !board.turn);
        }
        let least = shortfall(material(board), node.window.alpha);
        if least > 0 && self.depth == 1 {
            Wanted::Forcing { least }
        } else {
            self.answers(0).unwrap_or(Wanted::All)
        }
    }

    /// Gives the killers the best move of this game's node.
    pub fn learn(self, memory: &mut Memory, board: &Board, best: Option<ListedMove>) {
        memory.machine.killers[board.turn as usize].learn(best, self.last);
    }
}

/// The program's forced game: checks and captures, with few evaluations and a last ply.
impl M20 {
    /// Offers the empty move, and says which moves are forced.
    #[inline(always)]
    fn open_forced(
        self,
        memory: &mut Memory,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End, Wanted> {
        let board = node.position.board();
        let material = material(board);
        let must_answer = self.checker().is_some();
        if !must_answer && unevaluated(material) >= node.window.beta {
            node.empty_move = Some(unevaluated(material));
            node.end(node.window.beta, End::EmptyMove)?;
        } else if !must_answer && !is_hopeless(material, node.window.alpha) {
            let evaluates = self.evaluates(memory, board);
            state.evaluations += u8::from(evaluates);
            let value = if evaluates {
                Value::new(material, evaluate(memory, node.position))
            } else {
                unevaluated(material)
            };
            node.allow_empty_move(value)?;
        }
        if node.ply >= memory.rules.last_ply {
            let value = *node.empty_move.get_or_insert(unevaluated(material));
            node.end(node.best.max(value), End::LineLimit)?;
        }
        let least = shortfall(material, node.window.alpha);
        Continue(self.answers(least).unwrap_or(Wanted::Forcing { least }))
    }

    /// Ends a node of the forced game if the table knows what its listed moves come to.
    #[inline(always)]
    fn recall(
        self,
        memory: &mut Memory,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End> {
        if !memory.has_table()
            || state.list.moves().len() == 0
            || node.ply + FEWEST_PLIES_RECALLED > memory.rules.last_ply
        {
            return Continue(());
        }
        // Until a capture or a pawn's move, a line may repeat a position that the table knows nothing of.
        if memory.rules.knows_repetition && node.position.halfmove_clock() > 0 {
            return Continue(());
        }
        let mut reached = Bitboard::EMPTY;
        for listed in state.list.moves() {
            reached |= Bitboard::of(listed.mv.to());
        }
        let key = ForcedGameKey {
            window: node.window,
            slots: self.slots,
            risky: reached & memory.machine.risky_for(node.position.turn()),
            checker: self.checker(),
            listed: state.list.moves().len() as u8,
            ply: node.ply as u8,
            evaluations: state.evaluations,
            answers_idle_check: is_idle_check(self.last),
            counts_queens: memory.rules.valuation.counts_queens,
        };
        match memory.recall(Question::new(node.position, key)) {
            Ok(value) => node.end(value, End::Table)?,
            Err(pending) => state.pending = Some(pending),
        }
        Continue(())
    }

    /// Whether the empty move gets its positional part.
    #[inline]
    fn evaluates(self, memory: &Memory, board: &Board) -> bool {
        let them = !board.turn;
        let lost_castling =
            memory.machine.marks.could_castle[them as usize] && !board.castling.any(them);
        lost_castling || (self.evaluations < MOST_EVALUATIONS && !self.gave_idle_check)
    }
}

/// The positional part, worked out as the program does it.
#[inline(always)]
fn evaluate(memory: &mut Memory, position: &Position) -> i32 {
    let machine = &mut memory.machine;
    machine.work.count_evaluation();
    machine.refresh(position.board(), !position.turn());
    memory.rules.valuation.positional(position, machine.marks.attacks)
}

/// A node never gives less than its lower bound, but one that is mated keeps the distance.
#[inline]
pub fn start_from_lower_bound(node: &mut Node) {
    let alpha = node.window.alpha;
    node.best = if alpha == LOST { Value::mated(node.ply + 2) } else { alpha };
}

impl ModelGame<Memory> for M20 {
    type NodeState = NodeState;

    const KNOWS_DRAWS: bool = false;

    #[inline]
    fn kind(self) -> GameKind {
        if self.depth == 0 { GameKind::Forced } else { GameKind::Absolute }
    }

    #[inline]
    fn depth(self) -> u8 {
        self.depth
    }

    #[inline(always)]
    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End> {
        if search.memory.rules.knows_repetition && search.path.repeats(node.position, node.ply) {
            node.end(Value::DRAW, End::Draw)?;
        }
        start_from_lower_bound(node);
        state.evaluations = self.evaluations;
        let board = node.position.board();
        let memory = &mut *search.memory;
        let wanted = if self.depth == 0 {
            self.open_forced(memory, node, state)?
        } else {
            self.open_above_horizon(memory, node)
        };
        let killers =
            (node.ply < self.horizon.into()).then(|| memory.machine.killers[board.turn as usize]);
        state.list.fill(&mut memory.machine, board, self.slots, wanted, killers.as_ref());
        if killers.is_none() {
            self.recall(memory, node, state)?;
        }
        report_skips(search, board, self.kind(), wanted, &state.list);
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> Option<Move> {
        loop {
            let listed = state.list.pop()?;
            state.current = Some(listed);
            if search.memory.machine.try_move(node.position.board(), listed) {
                return Some(listed.mv);
            }
        }
    }

    #[inline(always)]
    fn follow(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        state: &mut NodeState,
        child: &Child,
    ) -> Value {
        let listed = state.current.expect("a move is followed only once it has been listed");
        let game = Self { evaluations: state.evaluations, ..self };
        let value = game.value_of(search, node, listed, child, Purpose::Move, node.window);
        if value > node.window.alpha {
            state.best = Some(listed);
        }
        value
    }

    #[inline(always)]
    fn close(self, search: &mut Searcher<impl Observer, Memory>, node: &Node, state: &NodeState) {
        if let Some(pending) = &state.pending {
            search.memory.store(pending, node.best);
        } else if self.depth > 0 && node.ply < FIRST_PLY_WITHOUT_KILLERS {
            self.learn(search.memory, node.position.board(), state.best);
        }
    }
}
