//! What a solver sets out to prove, as a game that one side wins.

use super::budget::Exhausted;
use super::logic::{Aim, Goal};
use crate::rules::{Color, Move, Position};

/// Chess itself, or the game in which one side pursues a reduced aim.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub root: &'a Position,
    pub aim: Option<&'a Aim>,
    /// If the question is only what this move from the root leads to.
    pub first_move: Option<Move>,
}

/// A position, and which goal of the chain is being pursued there.
#[derive(Clone, Copy)]
pub struct State {
    pub position: Position,
    pub stage: u8,
    /// Once the game is over: who has won, if anybody.
    pub over: Option<Option<Color>>,
}

impl<'a> Question<'a> {
    pub const fn new(root: &'a Position, aim: Option<&'a Aim>) -> Self {
        Self { root, aim, first_move: None }
    }

    pub fn start(self) -> State {
        let root = self.state(*self.root, 0);
        self.first_move.map_or(root, |mv| self.after(&root, mv))
    }

    #[inline(always)]
    pub fn after(self, state: &State, mv: Move) -> State {
        self.state(state.position.after(mv), state.stage)
    }

    #[inline(always)]
    pub fn state(self, position: Position, stage: u8) -> State {
        let (stage, over) = match self.aim {
            Some(aim) => self.pursue(aim, &position, stage),
            None => {
                (0, (!position.has_move()).then(|| position.in_check().then_some(!position.turn())))
            }
        };
        State { position, stage, over }
    }

    fn pursue(self, aim: &Aim, position: &Position, mut stage: u8) -> (u8, Option<Option<Color>>) {
        while let Some(goal) = aim.goals.get(usize::from(stage)) {
            match goal {
                Goal::Until { reach, .. } if reach.holds_in(position, self.root) => stage += 1,
                Goal::Until { hold, .. } | Goal::Always(hold)
                    if !hold.holds_in(position, self.root) =>
                {
                    return (stage, Some(Some(!aim.side)));
                }
                // A position with no move loops for ever.
                _ => return (stage, (!position.has_move()).then(|| self.endless_winner(stage))),
            }
        }
        (stage, Some(Some(aim.side)))
    }

    /// Who wins if play goes on for ever in this stage.
    pub fn endless_winner(self, stage: u8) -> Option<Color> {
        self.aim.map(|aim| {
            if let Some(Goal::Always(_)) = aim.goals.get(usize::from(stage)) {
                aim.side
            } else {
                !aim.side
            }
        })
    }

    pub fn stages(self) -> u8 {
        self.aim.map_or(1, |aim| aim.goals.len() as u8)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    Wins(Color),
    /// It wins or draws.
    Survives(Color),
}

impl Claim {
    pub const fn side(self) -> Color {
        let (Self::Wins(side) | Self::Survives(side)) = self;
        side
    }

    /// Of the claims that make up a result: one for a win, and both sides' for a draw.
    pub const fn winner(claims: &[Self]) -> Option<Color> {
        if let [Self::Wins(side)] = claims { Some(*side) } else { None }
    }

    pub fn accepts(self, winner: Option<Color>) -> bool {
        winner == Some(self.side()) || (winner.is_none() && matches!(self, Self::Survives(_)))
    }
}

/// The plies that a proof needs at most. It is 0 where the task is only to hold out.
pub type Rank = u16;

/// A solver that has proved claims, and can be asked how.
pub trait Proof {
    /// The rank of a claim in a state, if it is proved there.
    fn rank(&mut self, claim: Claim, state: &State) -> Result<Option<Rank>, Exhausted>;

    /// The moves that are known to keep a proved claim, the lowest rank first.
    fn keeping(
        &mut self,
        question: Question,
        claim: Claim,
        state: &State,
    ) -> Result<Vec<(Rank, Move)>, Exhausted> {
        rank_moves(self, question, claim, state)
    }

    fn wins_within(&mut self, side: Color, state: &State, plies: Rank) -> Result<bool, Exhausted> {
        Ok(self.rank(Claim::Wins(side), state)?.is_some_and(|rank| rank <= plies))
    }

    /// All the moves with which the mover wins within so many plies, of which there is at least one.
    fn winning_within(
        &mut self,
        question: Question,
        state: &State,
        plies: Rank,
    ) -> Result<Vec<Move>, Exhausted> {
        let ranked = rank_moves(self, question, Claim::Wins(state.position.turn()), state)?;
        Ok(ranked.into_iter().filter(|&(rank, _)| rank < plies).map(|(_, mv)| mv).collect())
    }
}

pub fn rank_moves(
    proof: &mut (impl Proof + ?Sized),
    question: Question,
    claim: Claim,
    state: &State,
) -> Result<Vec<(Rank, Move)>, Exhausted> {
    let mut ranked = Vec::new();
    for mv in state.position.legal_moves() {
        ranked.extend(proof.rank(claim, &question.after(state, mv))?.map(|rank| (rank, mv)));
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    Ok(ranked)
}
