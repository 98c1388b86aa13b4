//! What a solver sets out to prove, as a game that one side wins.

use super::budget::Exhausted;
use super::logic::{Aim, Goal};
use crate::rules::{Color, Move, Position};

/// The game to solve: chess itself, or the game in which one side pursues a reduced aim.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub root: &'a Position,
    pub aim: Option<&'a Aim>,
    /// The game starts after this move from the root. An aim's atoms still refer to the root.
    pub first_move: Option<Move>,
    pub detail: Detail,
}

/// How much of a solution a query asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// The winner and the distance.
    ValueOnly,
    /// The moves and lines as well, and the solver's extras.
    Full,
}

/// A position, and which goal of the aim is being pursued there.
#[derive(Clone, Copy)]
pub struct GameState {
    pub position: Position,
    pub stage: u8,
    pub over: Option<GameOver>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct GameOver {
    /// None for a draw.
    pub winner: Option<Color>,
}

impl GameOver {
    #[inline]
    pub const fn won_by(side: Color) -> Self {
        Self { winner: Some(side) }
    }
}

impl<'a> Query<'a> {
    pub const fn new(root: &'a Position, aim: Option<&'a Aim>) -> Self {
        Self { root, aim, first_move: None, detail: Detail::Full }
    }

    pub fn start(self) -> GameState {
        let root = self.state(*self.root, 0);
        match self.first_move {
            Some(mv) => self.after(&root, mv),
            None => root,
        }
    }

    #[inline(always)]
    pub fn after(self, state: &GameState, mv: Move) -> GameState {
        self.state(state.position.after(mv), state.stage)
    }

    #[inline(always)]
    fn state(self, position: Position, stage: u8) -> GameState {
        let (stage, over) = match self.aim {
            Some(aim) => self.advance(aim, &position, stage),
            None if position.has_move() => (0, None),
            None if position.in_check() => (0, Some(GameOver::won_by(!position.turn()))),
            None => (0, Some(GameOver { winner: None })),
        };
        GameState { position, stage, over }
    }

    /// Passes the goals that a position reaches. Gives the new stage, and any end of the game.
    fn advance(self, aim: &Aim, position: &Position, mut stage: u8) -> (u8, Option<GameOver>) {
        while let Some(goal) = aim.goals.get(usize::from(stage)) {
            match goal {
                Goal::Until { reach, .. } if reach.holds_in(position, self.root) => stage += 1,
                Goal::Until { hold, .. } | Goal::Always(hold)
                    if !hold.holds_in(position, self.root) =>
                {
                    return (stage, Some(GameOver::won_by(!aim.side)));
                }
                _ if position.has_move() => return (stage, None),
                // A position with no move loops for ever.
                _ => return (stage, Some(GameOver { winner: self.endless_winner(stage) })),
            }
        }
        (stage, Some(GameOver::won_by(aim.side)))
    }

    /// Who wins if play goes on for ever in this stage.
    pub fn endless_winner(self, stage: u8) -> Option<Color> {
        let aim = self.aim?;
        match aim.goals.get(usize::from(stage)) {
            Some(Goal::Always(_)) => Some(aim.side),
            _ => Some(!aim.side),
        }
    }

    pub fn stages(self) -> u8 {
        self.aim.map_or(1, |aim| aim.goals.len() as u8)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    Wins(Color),
    /// The side wins or draws.
    Survives(Color),
}

impl Claim {
    pub const fn side(self) -> Color {
        let (Self::Wins(side) | Self::Survives(side)) = self;
        side
    }

    /// The winner, given the claims that make up a result: one for a win, both sides' for a draw.
    pub const fn winner(claims: &[Self]) -> Option<Color> {
        if let [Self::Wins(side)] = claims { Some(*side) } else { None }
    }

    /// Whether a result, None for a draw, bears the claim out.
    pub fn accepts(self, winner: Option<Color>) -> bool {
        winner == Some(self.side()) || (winner.is_none() && matches!(self, Self::Survives(_)))
    }

    /// The claim's rank where a result comes in so many plies, if that result bears it out.
    pub fn rank_of(self, winner: Option<Color>, plies: Rank) -> Option<Rank> {
        match self {
            _ if !self.accepts(winner) => None,
            Self::Wins(_) => Some(plies),
            Self::Survives(_) => Some(0),
        }
    }
}

/// The most plies that a proof needs. A rank is 0 where the task is only to hold out.
pub type Rank = u16;

/// A solver that has proved claims, and can be asked how.
pub trait Proof {
    /// The rank of a claim in a state, if it is proved there.
    fn rank(&mut self, claim: Claim, state: &GameState) -> Result<Option<Rank>, Exhausted>;

    /// The moves that are known to keep a proved claim, the lowest rank first.
    fn keeping(
        &mut self,
        query: Query,
        claim: Claim,
        state: &GameState,
    ) -> Result<Vec<(Rank, Move)>, Exhausted> {
        rank_moves(self, query, claim, state)
    }

    fn wins_within(
        &mut self,
        side: Color,
        state: &GameState,
        plies: Rank,
    ) -> Result<bool, Exhausted> {
        Ok(self.rank(Claim::Wins(side), state)?.is_some_and(|rank| rank <= plies))
    }

    /// All the moves with which the mover wins within so many plies. There must be one.
    fn winning_within(
        &mut self,
        query: Query,
        state: &GameState,
        plies: Rank,
    ) -> Result<Vec<Move>, Exhausted> {
        let ranked = rank_moves(self, query, Claim::Wins(state.position.turn()), state)?;
        Ok(ranked.into_iter().filter(|&(rank, _)| rank < plies).map(|(_, mv)| mv).collect())
    }
}

/// The moves after which a claim is proved, each with its rank there, the lowest first.
pub fn rank_moves(
    proof: &mut (impl Proof + ?Sized),
    query: Query,
    claim: Claim,
    state: &GameState,
) -> Result<Vec<(Rank, Move)>, Exhausted> {
    let mut ranked = Vec::new();
    for mv in state.position.legal_moves() {
        if let Some(rank) = proof.rank(claim, &query.after(state, mv))? {
            ranked.push((rank, mv));
        }
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    Ok(ranked)
}
