//! Which move is played. [`Chooser::choose`] decides it after every depth, and
//! [`Chooser::overlooked_mate`] has the last word on a search that was cut short.

use std::cmp::Reverse;

use super::clock::Timer;
use super::deepening::{Choose, Deepening, SearchedDepth, root_moves};
use super::general::ordering::exchange::wins_at_least;
use super::general::{RootValues, SharedContext, Supervisor};
use super::limits::{Limits, Stop};
use super::report::{Basis, Bound, Line, Report};
use super::scheme_rules::BackingUp;
use super::schemes;
use super::settings::{Forced, Scheme, Settings};
use crate::eval::Value;
use crate::rules::{Game, Move, Position};
use crate::support::thread_pool::ThreadPool;

/// A move has been seen to lose once its value has fallen by so many centipawns.
const LOSS: i32 = 200;
/// By how many centipawns a substitute's forced game must be better than the move that lost.
const GAIN: i32 = 100;
/// By how many centipawns a side search must prefer a substitute, to confirm an estimated loss.
const CONFIRMING_LEAD: i32 = 50;
/// The most nodes of a side search: a millisecond or two. They are not counted as the search's.
const SIDE_SEARCH_NODES: u64 = 10_000;
/// The most nodes that go into bearing out a mate, which is enough for most mates in three.
const PROOF_NODES: u64 = 5 * SIDE_SEARCH_NODES;

pub struct Chooser<'a> {
    game: &'a Game,
    settings: &'a Settings,
    /// The moves that the root may play.
    moves: Vec<Move>,
    /// What the last finished depth made of them.
    finished_values: RootValues,
    /// Where every quiet move would be the fiftieth: the best of them if nobody claims the draw.
    best_fiftieth_move: Option<Move>,
}

impl<'a> Chooser<'a> {
    pub fn new(game: &'a Game, settings: &'a Settings, limits: &Limits) -> Self {
        let moves = root_moves(game.position(), settings, limits);
        let best_fiftieth_move = if settings.scheme.rules().knows_draws() {
            best_fiftieth_move(game.position(), &moves)
        } else {
            None
        };
        Self { game, settings, moves, finished_values: RootValues::default(), best_fiftieth_move }
    }

    /// The search's result once it has searched another depth, or a part of one. `last` is its result
    /// until now. None if that still stands.
    pub fn choose(&mut self, last: &Report, searched: SearchedDepth) -> Option<Report> {
        let mut chosen = searched.report;

        if searched.is_finished {
            self.finished_values = searched.root_values;
        } else {
            // With no earlier depth to fall back on, the forced game names a move.
            let mut earlier = last.clone();
            if last.lines.is_empty() {
                earlier.lines.extend(self.first_guess(searched.settings));
                earlier.basis = Basis::FirstGuess;
            }

            // The last best move is searched first, so even a part of a depth improves on the one before.
            let improves = !chosen.lines.is_empty() && chosen.lines.len() >= last.lines.len();
            let favourite = if improves { chosen.first_move() } else { earlier.first_move() };

            // But that part may have seen the favourite lose, and have found nothing better yet.
            if let Some(favourite) = favourite
                && let Some(expected) = earlier.value()
                && let Some(substitute) =
                    self.substitute(favourite, expected, &searched.root_values, searched.settings)
            {
                put_first(&mut earlier.lines, substitute);
                chosen = Report { basis: Basis::Substitute, ..earlier };
            } else if improves {
                chosen.is_partial = true;
                chosen.last_finished = last.lines.first().and_then(|line| line.tree);
            } else if last.lines.is_empty() {
                chosen = earlier;
            } else {
                return None;
            }
        }

        // All fiftieth moves tie as draws, but the opponent need not claim the draw.
        let best = chosen.lines.first()?;
        if let Some(fiftieth) = self.best_fiftieth_move
            && best.value == Value::DRAW
            && self.game.position().after(best.moves[0]).halfmove_clock() > 0
        {
            swap_in(&mut chosen.lines, fiftieth);
            chosen.basis = Basis::FiftiethMove;
        }

        if searched.settings.scheme.rules().may_overlook_defences() {
            self.doubt_unproved_mates(&mut chosen.lines, &last.lines);
        }
        chosen.best = chosen.first_move();
        Some(chosen)
    }

    /// Marks each mate that a short search of all moves does not find too. A line that stands as it
    /// was `earlier` keeps its mark.
    fn doubt_unproved_mates(&self, lines: &mut [Line], earlier: &[Line]) {
        for (rank, line) in lines.iter_mut().enumerate() {
            line.is_doubtful = match earlier.get(rank) {
                Some(old) if old.moves.first() == line.moves.first() && old.value == line.value => {
                    old.is_doubtful
                }
                _ => self.is_unproved_mate(line, rank),
            };
        }
    }

    fn is_unproved_mate(&self, line: &Line, rank: usize) -> bool {
        let Some(plies) = line.value.mate_plies() else { return false };
        // If the best move is mated, so must all be.
        let is_lost = rank == 0 && line.value < Value::DRAW;
        let moves = if is_lost { self.moves.clone() } else { vec![line.moves[0]] };
        let depth = u8::try_from(plies).unwrap_or(u8::MAX);
        let limits = Limits { moves, nodes: Some(PROOF_NODES), ..Limits::depth(depth) };
        match side_search(self.game, &Settings::default(), &limits, &mut if_finished).value() {
            Some(found) if line.value > Value::DRAW => found < line.value,
            Some(found) => found > line.value,
            None => true,
        }
    }

    /// The result that plays a mate in one, if there is one and the `last` result plays no such move.
    pub fn overlooked_mate(&self, last: &Report) -> Option<Report> {
        let position = self.game.position();
        if last.best.is_some_and(|best| position.after(best).is_mate()) {
            return None;
        }
        let mate = mate_in_one(position, &self.moves)?;

        let mut lines = vec![static_line(position, self.settings, mate)];
        lines.extend(last.lines.iter().filter(|line| line.moves[0] != mate).cloned());
        lines.truncate(last.lines.len().max(1));
        Some(Report {
            best: Some(mate),
            lines,
            basis: Basis::MateInOne,
            own_choice: None,
            rounds: None,
            is_partial: false,
            last_finished: None,
            ..*last
        })
    }

    /// The most likely move, with its static value under these settings.
    fn first_guess(&self, settings: &Settings) -> Option<Line> {
        let position = self.game.position();
        let mv = match self.best_by_forced_game(self.moves.clone()) {
            Some(line) => line.moves[0],
            None => best_at_first_sight(position, settings, &self.moves)?,
        };
        Some(static_line(position, settings, mv))
    }

    /// A move to play in place of a `favourite` that was `expected` to hold, and that the unfinished
    /// depth has `seen` lose. Neither that depth nor the last has shown the substitute to be as bad,
    /// and its forced game is better.
    fn substitute(
        &self,
        favourite: Move,
        expected: Value,
        seen: &RootValues,
        settings: &Settings,
    ) -> Option<Move> {
        let rules = settings.scheme.rules();
        let units = rules.units();
        let is_far_below = |low, high| units.centipawns(low) + LOSS <= units.centipawns(high);
        let lost = *seen.get(&favourite)?;
        if expected.is_decisive() || !is_far_below(lost, expected) {
            return None;
        }

        // The values may be upper bounds, so they can only rule a move out.
        let mut holding = Vec::new();
        let mut losing_less = Vec::new();
        for &mv in &self.moves {
            match seen.get(&mv).or(self.finished_values.get(&mv)) {
                Some(&value) if !is_far_below(lost, value) => {}
                Some(&value) if is_far_below(value, expected) => losing_less.push(mv),
                _ => holding.push(mv),
            }
        }

        let least = units.centipawns(lost) + GAIN - self.surplus(settings);
        // A value that falls outside a round's bounds is a pseudo-evaluation, and may be far too low.
        let is_estimate = rules.plays_rounds() && rules.backing_up() == BackingUp::FailSoft;
        for candidates in [holding, losing_less] {
            if let Some(line) = self.best_by_forced_game(candidates)
                && line.centipawns >= least
                && (!is_estimate || self.is_clearly_better(line.moves[0], favourite))
            {
                return Some(line.moves[0]);
            }
        }
        None
    }

    /// Whether a short search of all replies finds one move clearly better than another.
    fn is_clearly_better(&self, mv: Move, other: Move) -> bool {
        let moves = vec![mv, other];
        let limits =
            Limits { moves, lines: 2, nodes: Some(2 * SIDE_SEARCH_NODES), ..Limits::depth(3) };
        let report = side_search(self.game, &self.side_settings(), &limits, &mut if_finished);
        let [best, second] = &report.lines[..] else { return false };
        best.moves[0] == mv && best.centipawns >= second.centipawns + CONFIRMING_LEAD
    }

    /// How many centipawns more the scheme sees in the root's position than a side search does.
    fn surplus(&self, settings: &Settings) -> i32 {
        let centipawns_by = |scheme: Scheme| {
            let rules = scheme.rules();
            rules.units().centipawns(rules.static_value(self.game.position(), &settings.parameters))
        };
        centipawns_by(settings.scheme) - centipawns_by(Scheme::default())
    }

    /// The best of these moves by the forced game after each, with a check for each side. None if that
    /// would take long.
    fn best_by_forced_game(&self, moves: Vec<Move>) -> Option<Line> {
        if moves.is_empty() {
            return None;
        }
        let settings = self.side_settings();
        let limits = Limits { moves, nodes: Some(SIDE_SEARCH_NODES), ..Limits::depth(1) };
        let report = side_search(self.game, &settings, &limits, &mut |_, depth| Some(depth.report));
        report.lines.into_iter().next()
    }

    fn side_settings(&self) -> Settings {
        Settings {
            forced: Forced::Limited,
            parameters: self.settings.parameters.clone(),
            ..Settings::default()
        }
    }
}

/// A result for when the search has failed before it had one: a legal move that looks safe.
pub fn without_search(game: &Game, limits: &Limits) -> Report {
    let position = game.position();
    let settings = Settings::default();
    let best = best_at_first_sight(position, &settings, &root_moves(position, &settings, limits));
    let lines = best.iter().map(|&mv| static_line(position, &settings, mv)).collect();
    Report { best, lines, basis: Basis::FirstGuess, ..Report::default() }
}

fn best_fiftieth_move(position: &Position, moves: &[Move]) -> Option<Move> {
    if position.halfmove_clock() != Game::FIFTY_MOVES - 1 {
        return None;
    }
    let is_quiet = |mv: &Move| position.after(*mv).halfmove_clock() > 0;
    let moves: Vec<Move> = moves.iter().copied().filter(is_quiet).collect();
    if moves.is_empty() {
        return None;
    }
    // A search takes a count that has run out to mean that nobody claims the draw.
    let mut setup = position.setup();
    setup.clocks.halfmove = Game::FIFTY_MOVES;
    let unclaimed = Game::new(setup.position().ok()?);

    let settings = Settings::default();
    let limits = Limits { moves, nodes: Some(SIDE_SEARCH_NODES), ..Limits::depth(3) };
    let mut chooser = Chooser::new(&unclaimed, &settings, &limits);
    side_search(&unclaimed, &settings, &limits, &mut |last, depth| chooser.choose(last, depth)).best
}

/// A small search with no table, beside the real one.
fn side_search(game: &Game, settings: &Settings, limits: &Limits, choose: &mut Choose) -> Report {
    let supervisor = Supervisor::new(limits, Stop::default(), Timer::started());
    let pool = ThreadPool::default();
    let scoring = settings.scheme.rules().scoring(settings);
    let shared = SharedContext::new(settings, scoring, &pool, &supervisor);
    let mut deepening = Deepening::new(game.position(), settings, limits, &supervisor, choose);
    schemes::without_table(settings.scheme).search(shared, game, None, &mut deepening);
    deepening.finish()
}

/// Chooses the result of the last finished depth.
fn if_finished(_last: &Report, depth: SearchedDepth) -> Option<Report> {
    depth.is_finished.then_some(depth.report)
}

fn mate_in_one(position: &Position, moves: &[Move]) -> Option<Move> {
    moves.iter().copied().find(|&mv| position.after(mv).is_mate())
}

/// A mate, or else the best by static value of the moves that do not lose the exchange on their square.
fn best_at_first_sight(position: &Position, settings: &Settings, moves: &[Move]) -> Option<Move> {
    if let Some(mate) = mate_in_one(position, moves) {
        return Some(mate);
    }
    moves.iter().copied().min_by_key(|&mv| {
        let is_safe = wins_at_least(position.board(), mv, 0);
        Reverse((is_safe, static_line(position, settings, mv).value))
    })
}

/// A line of one move, with the value of the position after it.
fn static_line(position: &Position, settings: &Settings, mv: Move) -> Line {
    let rules = settings.scheme.rules();
    let next = position.after(mv);
    let value = if next.has_move() {
        -rules.static_value(&next, &settings.parameters)
    } else if next.in_check() {
        -Value::mated(1)
    } else {
        Value::DRAW
    };
    Line::exact(vec![mv], value, rules.units())
}

/// Brings a move's line to the front. If it has none, it takes the place of the best line.
fn put_first(lines: &mut [Line], mv: Move) {
    match lines.iter().position(|line| line.moves[0] == mv) {
        Some(index) => lines[..=index].rotate_right(1),
        None => {
            lines[0].moves = vec![mv];
            // The finished depth showed only that the move is no better than the best.
            lines[0].bound = Bound::Upper;
        }
    }
}

/// Makes a move the best line's only one. Its own line, if it has one, gets the old best line's moves.
fn swap_in(lines: &mut [Line], mv: Move) {
    let old_moves = std::mem::replace(&mut lines[0].moves, vec![mv]);
    if let Some(line) = lines[1..].iter_mut().find(|line| line.moves[0] == mv) {
        line.moves = old_moves;
    }
}
