//! The model game below the root: all moves to the depth constant, and then the forced game.

use std::ops::ControlFlow::{self, Continue};

use super::bounds::{LOST, coarse, is_hopeless, shortfall, unevaluated};
use super::generate::Wanted;
use super::list::{PricedList, left_out};
use super::listed::{ListedMove, PieceSlots};
use super::memory::{ForcedGameKey, Memory, PendingQuestion};
use crate::eval::Value;
use crate::eval::m20::{attacks_among, material};
use crate::rules::{Bitboard, Board, Move, Position, Square, possibilities};
use crate::search::general::answers::Question;
use crate::search::general::{Child, ModelGame, Node, Observer, Searcher, Window};
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose};

/// Nodes from this ply on leave the killers alone.
const FIRST_PLY_WITHOUT_KILLERS: usize = 5;
/// How many positions of one line of the forced game are evaluated.
const MOST_EVALUATIONS: u8 = 3;
/// Nearer to the last ply, the table saves less time than it costs.
const FEWEST_PLIES_RECALLED: usize = 4;

/// The value of an illegal move, which changes no bound. Like the program, the game finds that a move
/// is illegal only by making it.
const ILLEGAL: Value = Value::from_bits(-Value::INFINITE.bits());

/// The game, with all that it needs to know of the line so far.
#[derive(Clone, Copy)]
pub struct M20 {
    /// The plies left before the forced game.
    pub depth: u8,
    /// The depth constant. Killers are heeded at the plies before it, even in a preliminary forced game.
    pub horizon: u8,
    /// The balance, from the mover's side.
    pub material: i32,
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

impl NodeState {
    #[inline(always)]
    fn current(&self) -> ListedMove {
        self.current.expect("a move is followed only once it has been listed")
    }
}

/// Whether a move was seen to check, and took nothing.
fn is_idle_check(listed: Option<ListedMove>) -> bool {
    listed.is_some_and(|listed| listed.checks() && !listed.captures())
}

impl M20 {
    pub fn at_root(board: &Board, depth: u8) -> Self {
        Self {
            depth,
            horizon: depth,
            material: material(board),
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
        let next = self.after(node.position.board(), listed);
        let arrival = Arrival::by(listed.mv(), purpose);
        -search.search(next, &child.position, arrival, node.ply + 1, window.flipped())
    }

    #[inline(always)]
    fn after(self, board: &Board, listed: ListedMove) -> Self {
        Self {
            depth: self.depth.saturating_sub(1),
            material: -(self.material + listed.gain()),
            slots: self.slots.after(board, listed.mv()),
            last: Some(listed),
            gave_idle_check: is_idle_check(self.last),
            ..self
        }
    }

    /// The square of the man that gives check, if the last move was seen to give it.
    #[inline]
    fn checker(self) -> Option<Square> {
        let last = self.last?;
        last.checks().then_some(last.mv().to())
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
        let least = shortfall(self.material, node.window.alpha);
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
    /// Offers the empty move, unless the mover is seen to be in check. Gives how many positions have
    /// then been evaluated.
    #[inline(always)]
    fn offer_empty_move(self, memory: &mut Memory, node: &mut Node) -> ControlFlow<End, u8> {
        let material = self.material;
        let board = node.position.board();
        let mut evaluations = self.evaluations;
        let must_answer = self.checker().is_some();
        if !must_answer && unevaluated(material) >= node.window.beta {
            node.empty_move = Some(unevaluated(material));
            node.end(node.window.beta, End::EmptyMove)?;
        } else if !must_answer && !is_hopeless(material, node.window.alpha) {
            let evaluates = self.evaluates(memory, board);
            evaluations += u8::from(evaluates);
            let value = if evaluates {
                Value::new(material, evaluate(memory, node.position))
            } else {
                unevaluated(material)
            };
            node.allow_empty_move(value)?;
        }
        Continue(evaluations)
    }

    /// Ends a node at the last ply, where the empty move is taken even in check.
    #[inline(always)]
    fn end_line(self, memory: &mut Memory, node: &mut Node) -> ControlFlow<End> {
        self.offer_empty_move(memory, node)?;
        let value = *node.empty_move.get_or_insert(unevaluated(self.material));
        node.end(node.best.max(value), End::LineLimit)
    }

    /// Offers the empty move, and says which moves are forced.
    #[inline(always)]
    fn open_forced(
        self,
        memory: &mut Memory,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End, Wanted> {
        if node.ply >= memory.rules.last_ply {
            self.end_line(memory, node)?;
        }
        state.evaluations = self.offer_empty_move(memory, node)?;
        let least = shortfall(self.material, node.window.alpha);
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
        // A side in check does not ask: the next ply finds the same transpositions.
        if !memory.has_table()
            || self.checker().is_some()
            || state.list.moves().len() == 0
            || node.ply + FEWEST_PLIES_RECALLED > memory.rules.last_ply
        {
            return Continue(());
        }
        // Until a capture or a pawn's move, a line may repeat a position that the table knows nothing of.
        if memory.rules.knows_repetition && node.position.halfmove_clock() > 0 {
            return Continue(());
        }
        let key = ForcedGameKey {
            coarse_window: Window {
                alpha: coarse(node.window.alpha),
                beta: coarse(node.window.beta),
            },
            slots: self.slots,
            risky: state.list.reached() & memory.machine.risky_for(node.position.turn()),
            listed: state.list.moves().len() as u8,
            ply: node.ply as u8,
            evaluations: state.evaluations,
            counts_queens: memory.rules.valuation.counts_queens,
        };
        match memory.recall(Question::new(node.position, key), node.window) {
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
            memory.machine.marks.earlier_rights.any(them) && !board.castling.any(them);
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

/// Half of this game's nodes are in check, and it pays to look at all of the king's steps at once.
#[inline(always)]
fn has_move(position: &Position) -> bool {
    if !position.in_check() {
        return position.has_move();
    }
    let board = position.board();
    let king = board.king(board.turn);
    let attacked = attacks_among(board, !board.turn, board.occupied() - Bitboard::of(king));
    let safe_steps = possibilities::king(king) - board.side(board.turn) - attacked;
    !safe_steps.is_empty() || board.count_moves() > 0
}

/// Ends a node at a repetition, if the weights file asks for that rule.
#[inline(always)]
fn apply_repetition(
    search: &mut Searcher<impl Observer, Memory>,
    node: &mut Node,
) -> ControlFlow<End> {
    if search.memory.rules.knows_repetition {
        search.path.enter(node.position, node.ply);
        if search.path.repeats(node.position, node.ply) {
            node.end(Value::DRAW, End::Draw)?;
        }
    }
    Continue(())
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
    const KEEPS_PATH: bool = false;

    #[inline]
    fn kind(self) -> GameKind {
        if self.depth == 0 { GameKind::Forced } else { GameKind::Absolute }
    }

    #[inline]
    fn depth(self) -> u8 {
        self.depth
    }

    #[inline(always)]
    fn has_move(position: &Position) -> bool {
        has_move(position)
    }

    #[inline(always)]
    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        state: &mut NodeState,
    ) -> ControlFlow<End> {
        apply_repetition(search, node)?;
        start_from_lower_bound(node);
        state.evaluations = self.evaluations;
        let board = node.position.board();
        let memory = &mut *search.memory;
        let wanted = if self.depth == 0 {
            self.open_forced(memory, node, state)?
        } else {
            self.open_above_horizon(memory, node)
        };
        state.list.fill(&mut memory.machine, board, self.slots, wanted);
        if node.ply < self.horizon.into() {
            state.list.heed(&memory.machine.killers[board.turn as usize]);
        } else {
            self.recall(memory, node, state)?;
        }
        if search.listens()
            && let Some(set) = left_out(board, self.kind(), wanted)
        {
            search.skip_set(set);
        }
        Continue(())
    }

    #[inline(always)]
    fn next_move(
        self,
        _: &mut Searcher<impl Observer, Memory>,
        _: &mut Node,
        state: &mut NodeState,
    ) -> Option<Move> {
        state.current = state.list.pop();
        state.current.map(ListedMove::mv)
    }

    /// Up to a third of the moves end a line. Kept apart, they need no call and no chessbyte.
    #[inline(always)]
    fn make_move(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        state: &mut NodeState,
        mv: Move,
    ) -> Value {
        if self.depth > 0 || node.ply + 1 < search.memory.rules.last_ply {
            return self.follow(search, node, state, &Child::of(node.position, mv));
        }
        let listed = state.current();
        let board = node.position.board();
        let position = node.position.after(mv);
        if !search.memory.machine.try_made_move(board, listed, position.board()) {
            return ILLEGAL;
        }
        let next = LastPly(Self { evaluations: state.evaluations, ..self }.after(board, listed));
        let arrival = Arrival::by(mv, Purpose::Move);
        -search.search_leaf(next, &position, arrival, node.ply + 1, node.window.flipped())
    }

    #[inline(always)]
    fn follow(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        state: &mut NodeState,
        child: &Child,
    ) -> Value {
        let listed = state.current();
        let board = node.position.board();
        if !search.memory.machine.try_made_move(board, listed, child.position.board()) {
            return ILLEGAL;
        }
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

/// The game at the last ply, as one that is known to try no move.
#[derive(Clone, Copy)]
struct LastPly(M20);

impl ModelGame<Memory> for LastPly {
    type NodeState = ();

    const KNOWS_DRAWS: bool = false;
    const KEEPS_PATH: bool = false;

    #[inline]
    fn kind(self) -> GameKind {
        GameKind::Forced
    }

    #[inline]
    fn depth(self) -> u8 {
        0
    }

    #[inline(always)]
    fn has_move(position: &Position) -> bool {
        has_move(position)
    }

    #[inline(always)]
    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        (): &mut (),
    ) -> ControlFlow<End> {
        apply_repetition(search, node)?;
        start_from_lower_bound(node);
        self.0.end_line(search.memory, node)
    }

    #[inline]
    fn next_move(
        self,
        _: &mut Searcher<impl Observer, Memory>,
        _: &mut Node,
        (): &mut (),
    ) -> Option<Move> {
        None
    }

    #[inline]
    fn follow(
        self,
        _: &mut Searcher<impl Observer, Memory>,
        _: &Node,
        (): &mut (),
        _: &Child,
    ) -> Value {
        Value::DRAW
    }
}
