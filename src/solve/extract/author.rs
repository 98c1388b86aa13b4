//! Chooses the lines of an extract, and its marks.

use super::{Extract, Failure, Mark, Remark, Standard, Step};
use crate::rules::{Color, Move, Position, Role};
use crate::solve::budget::Exhausted;
use crate::solve::claim::{Claim, Rank, State};
use crate::solve::lines::Lines;
use crate::solve::solution::Solution;

/// Side lines branch off within so many plies, which is where a study's point lies.
const ANNOTATED_PLIES: usize = 24;
/// A choice is hard if no more than so many moves succeed, and some fail.
const FEW_GOOD_MOVES: usize = 3;
const TRIES_A_MOVE: usize = 2;
const DEFENCES_A_MOVE: usize = 2;
const REFUTATION_PLIES: usize = 5;

/// A step of the main line or of the sharpest defence, and the state that it leads to.
#[derive(Clone, Copy)]
struct Place {
    step: usize,
    ply: usize,
    state: State,
}

/// The hero's moves at a place.
struct Choice {
    good: Vec<Move>,
    failing: Vec<Move>,
    is_only: bool,
    is_hard: bool,
}

struct Author<'a> {
    lines: Lines<'a>,
    hero: Color,
    extract: Extract,
}

impl Extract {
    pub fn of(lines: Lines, solution: &Solution, standard: Standard) -> Result<Self, Exhausted> {
        let (root, aim, winner) =
            (*lines.question.root, lines.question.aim.cloned(), solution.winner);
        let extract = Self { root, aim, winner, standard, steps: vec![Step::default()] };
        let mut author = Author { lines, hero: winner.unwrap_or(root.turn()), extract };
        let mut places = author.add_line(&solution.line);
        if let Some(sharpest) = &solution.sharpest_line {
            let fork = author.extract.steps.len();
            places.extend(author.add_line(sharpest).into_iter().filter(|it| it.step >= fork));
            if let Some(step) = author.extract.steps.get_mut(fork) {
                step.remark = Some(Remark::SharpestDefence);
            }
        }
        places.sort_by_key(|place| place.ply);
        for place in places {
            match place.state.position.turn() == author.hero {
                true => author.annotate_choice(place)?,
                false if place.ply < ANNOTATED_PLIES => author.add_defences(place)?,
                false => {}
            }
        }
        Ok(author.extract)
    }
}

impl Author<'_> {
    /// Gives the places from which the line goes on.
    fn add_line(&mut self, line: &[Move]) -> Vec<Place> {
        let mut place = Place { step: 0, ply: 0, state: self.lines.question.start() };
        let places = line.iter().map_while(|&mv| {
            let step = self.extract.step(place.step, mv)?;
            let next = Place { step, ..self.after(place, mv) };
            Some(std::mem::replace(&mut place, next))
        });
        places.collect()
    }

    fn after(&self, place: Place, mv: Move) -> Place {
        Place { ply: place.ply + 1, state: self.lines.question.after(&place.state, mv), ..place }
    }

    fn is_proved(&mut self, claim: Claim, place: Place) -> Result<bool, Exhausted> {
        Ok(self.lines.proof.rank(claim, &place.state)?.is_some())
    }

    /// Whether the hero is proved to fall short here.
    fn fails(&mut self, place: Place) -> Result<bool, Exhausted> {
        let only_a_win_will_do = self.extract.winner.is_some() && self.extract.aim.is_none();
        match self.extract.standard {
            Standard::Pace(plies) => match plies.checked_sub(place.ply as Rank) {
                Some(left) => Ok(!self.lines.proof.wins_within(self.hero, &place.state, left)?),
                None => Ok(true),
            },
            Standard::Result if only_a_win_will_do => {
                self.is_proved(Claim::Survives(!self.hero), place)
            }
            Standard::Result => self.is_proved(Claim::Wins(!self.hero), place),
        }
    }

    /// The moves after which the hero is proved to fall short, and the others.
    fn sort_moves(&mut self, place: Place) -> Result<[Vec<Move>; 2], Exhausted> {
        let (mut failing, mut others) = (Vec::new(), Vec::new());
        for mv in place.state.position.legal_moves().filter(|_| place.state.over.is_none()) {
            (if self.fails(self.after(place, mv))? { &mut failing } else { &mut others }).push(mv);
        }
        Ok([failing, others])
    }

    fn choice(&mut self, place: Place) -> Result<Choice, Exhausted> {
        let [failing, mut good] = self.sort_moves(place)?;
        let (is_only, is_hard) = (good.len() == 1, good.len() <= FEW_GOOD_MOVES);
        if self.extract.standard == Standard::Result {
            // Where the graph is not whole, some moves are proved neither way.
            good = self.lines.keeping(&place.state)?;
        }
        let has_wrong_move = !failing.is_empty();
        Ok(Choice {
            good,
            failing,
            is_only: is_only && has_wrong_move,
            is_hard: is_hard && has_wrong_move,
        })
    }

    fn mark(&mut self, step: usize, choice: &Choice) {
        let step = &mut self.extract.steps[step];
        let others = Vec::from_iter(choice.good.iter().copied().filter(|&mv| Some(mv) != step.mv));
        if choice.is_only {
            step.mark = Some(Mark::Only);
        } else if choice.is_hard && !others.is_empty() {
            step.remark.get_or_insert(Remark::Also(others));
        }
    }

    /// Marks the hero's move, and adds the most tempting of those that fail.
    fn annotate_choice(&mut self, place: Place) -> Result<(), Exhausted> {
        let (choice, position) = (self.choice(place)?, place.state.position);
        let step = self.extract.steps[place.step].next[0];
        self.mark(step, &choice);
        let is_puzzle = choice.is_hard
            && !self.extract.steps[step].mv.is_some_and(|it| is_obvious(&position, it));
        if place.ply >= ANNOTATED_PLIES || !(is_puzzle || place.ply < 2) {
            return Ok(());
        }
        let mut tries = Vec::new();
        for mv in choice.failing {
            let tried = self.after(place, mv);
            let [refutations, _] = self.sort_moves(tried)?;
            let hangs = refutations.iter().any(|&reply| tried.state.position.is_capture(reply));
            let is_tempting = is_obvious(&position, mv);
            if is_tempting || !(hangs || mv.promotion().is_some()) {
                // The fewer its answers, the nearer a try comes to succeeding.
                tries.push(((!is_tempting, refutations.len()), mv, refutations));
            }
        }
        tries.sort_by_key(|&(order, ..)| order);
        for (_, mv, refutations) in tries.into_iter().take(TRIES_A_MOVE) {
            self.add_try(place, mv, &refutations)?;
        }
        Ok(())
    }

    fn add_try(&mut self, place: Place, mv: Move, refutations: &[Move]) -> Result<(), Exhausted> {
        let (tried, [hero, opponent]) = (self.after(place, mv), [self.hero, !self.hero]);
        let (failure, claims) = if self.extract.standard != Standard::Result {
            (Failure::TooSlow, vec![])
        } else if self.is_proved(Claim::Wins(opponent), tried)? {
            (Failure::Loses, vec![Claim::Wins(opponent)])
        } else if self.is_proved(Claim::Survives(hero), tried)? {
            (Failure::Draws, vec![Claim::Survives(hero), Claim::Survives(opponent)])
        } else {
            (Failure::DoesNotWin, vec![])
        };
        let mut line = vec![mv];
        if claims.is_empty() {
            line.extend(refutations.first());
        } else {
            let (proof, question) = (&mut *self.lines.proof, self.lines.question);
            let refutation = Lines { proof, question, claims: &claims }.main_line(tried.state)?;
            line.extend(cut_to_the_point(&tried.state.position, refutation));
        }
        if let Some([first, last]) = self.extract.branch(place.step, &line) {
            self.extract.steps[first].mark = Some(Mark::Try);
            self.extract.steps[last].remark = Some(Remark::Refuted(failure));
        }
        Ok(())
    }

    /// Adds other defences to which the answer is hard to find.
    fn add_defences(&mut self, place: Place) -> Result<(), Exhausted> {
        let steps = &self.extract.steps;
        let shown = Vec::from_iter(steps[place.step].next.iter().filter_map(|&it| steps[it].mv));
        let mut defences = Vec::new();
        for defence in place.state.position.legal_moves().filter(|mv| !shown.contains(mv)) {
            let defended = self.after(place, defence);
            let choice = self.choice(defended)?;
            let is_hidden = |&mv: &Move| !is_obvious(&defended.state.position, mv);
            if choice.is_hard && !choice.good.is_empty() && choice.good.iter().all(is_hidden) {
                defences.push((defence, choice));
            }
        }
        defences.sort_by_key(|(_, choice)| choice.good.len());
        for (defence, choice) in defences.into_iter().take(DEFENCES_A_MOVE) {
            if let Some([_, answer]) = self.extract.branch(place.step, &[defence, choice.good[0]]) {
                self.mark(answer, &choice);
            }
        }
        Ok(())
    }
}

/// A capture, a new queen or a mate.
fn is_obvious(position: &Position, mv: Move) -> bool {
    position.is_capture(mv) || mv.promotion() == Some(Role::Queen) || position.after(mv).is_mate()
}

/// A refutation has made its point once the refuter has taken a man or made a queen, and any
/// recapture has been played.
fn cut_to_the_point(start: &Position, mut line: Vec<Move>) -> Vec<Move> {
    let (mut position, mut is_made) = (*start, false);
    let needed = line.iter().enumerate().take(REFUTATION_PLIES).take_while(|&(ply, &mv)| {
        let is_needed = !is_made || position.is_capture(mv);
        is_made |= ply % 2 == 0 && is_obvious(&position, mv);
        position = position.after(mv);
        is_needed
    });
    let length = needed.count();
    line.truncate(length);
    line
}
