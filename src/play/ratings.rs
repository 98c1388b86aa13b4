//! Ratings fitted to all the games of a match at once.
//!
//! The model is Bradley and Terry's, with a draw as half a win. The fit is the likeliest one, at
//! which each player is expected to score just what it did. After a clean sweep no finite fit is
//! the likeliest, so the two sides of the sweep are given one draw more, as in Firth's correction.
//!
//! All pairings play the same openings, so the unit of evidence is the opening. The intervals carry
//! the spread of the points between openings through the fit: the sandwich estimate.

use std::f64::consts::LN_10;

use super::crosstable::Crosstable;
use super::schedule::Opponents;
use super::score::{Strength, Z_95};

/// The fit works in natural logarithms of the odds.
const ELO_PER_LOGIT: f64 = 400.0 / LN_10;
const TOLERANCE: f64 = 1e-10;
const MAX_STEPS: usize = 1_000;
/// Results that are few or all alike show too little spread. So each pairing is allowed that of one
/// more pair of games which either player may win outright, or what the model gives if that is less.
const UNSEEN_VARIANCE: f64 = 1.0;

type Matrix = Vec<Vec<f64>>;

/// A player's Elo above the mean of the players, with its 95% interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rating {
    pub elo: f64,
    pub low: f64,
    pub high: f64,
}

/// Each player's rating, or `None` until the games link every player to every other.
pub fn ratings(table: &Crosstable) -> Option<Vec<Rating>> {
    let has_met = closure(table.players(), |one, other| table.against(one, other).games() > 0);
    if has_met.iter().flatten().any(|&is_linked| !is_linked) {
        return None;
    }
    let mut model = BradleyTerry::new(table);
    model.fit();
    let ratings = model.ratings(table);
    if let [first, _] = ratings[..] {
        let score = &table.scores[&Opponents::FIRST_TWO];
        return Some(halves_of_lead(score.strength(), first));
    }
    Some(ratings)
}

/// Two players' ratings agree with the first one's lead, wherever that is finite.
fn halves_of_lead(lead: Strength, fitted: Rating) -> Vec<Rating> {
    let half = |lead: f64| lead / 2.0;
    let elo = lead.elo.map_or(fitted.elo, half);
    let low = lead.elo_low.map_or(fitted.low, half);
    let high = lead.elo_high.map_or(fitted.high, half);
    // Negating would turn a level score into -0.
    vec![Rating { elo, low, high }, Rating { elo: 0.0 - elo, low: -high, high: -low }]
}

/// The games of one pairing.
struct Evidence {
    opponents: Opponents,
    games: f64,
    /// The first player's points.
    points: f64,
    /// Whether the loser took no points from the winner, even by way of other players.
    is_sweep: bool,
    /// The pairing's share of the draw that is added to a sweep.
    added_draws: f64,
}

struct BradleyTerry {
    pairings: Vec<Evidence>,
    /// The players' ratings, whose mean is 0.
    logits: Vec<f64>,
}

impl BradleyTerry {
    fn new(table: &Crosstable) -> Self {
        let has_scored =
            closure(table.players(), |one, other| table.against(one, other).points() > 0.0);
        let mut pairings = Vec::new();
        for &opponents in table.scores.keys() {
            let Opponents { first, second } = opponents;
            let results = table.against(first, second);
            if results.games() > 0 {
                pairings.push(Evidence {
                    opponents,
                    games: results.games() as f64,
                    points: results.points(),
                    is_sweep: !(has_scored[first][second] && has_scored[second][first]),
                    added_draws: 0.0,
                });
            }
        }
        Self { pairings, logits: vec![0.0; table.players()] }
    }

    /// Newton's method, with long steps shortened so that it cannot overshoot.
    fn fit(&mut self) {
        for _ in 0..MAX_STEPS {
            let response = self.response();
            self.share_out_draws(&response);
            let surplus = self.surplus();
            let step: Vec<_> = response.iter().map(|row| dot(row, &surplus)).collect();
            let longest = step.iter().map(|change| change.abs()).fold(0.0, f64::max);
            if longest < TOLERANCE {
                return;
            }
            for (logit, change) in self.logits.iter_mut().zip(step) {
                *logit += change / (1.0 + 2.0 * longest);
            }
        }
    }

    /// The share of the points that a pairing's first player is expected to take.
    fn expected_share(&self, Opponents { first, second }: Opponents) -> f64 {
        1.0 / (1.0 + libm::exp(self.logits[second] - self.logits[first]))
    }

    /// The variance of a pairing's points, were its games independent and never drawn.
    fn information(&self, pairing: &Evidence) -> f64 {
        let share = self.expected_share(pairing.opponents);
        (pairing.games + pairing.added_draws) * share * (1.0 - share)
    }

    /// How many points each player has above what is expected of it.
    fn surplus(&self) -> Vec<f64> {
        let mut surplus = vec![0.0; self.logits.len()];
        for pairing in &self.pairings {
            let share = self.expected_share(pairing.opponents);
            let expected = (pairing.games + pairing.added_draws) * share;
            let above = pairing.points + pairing.added_draws / 2.0 - expected;
            surplus[pairing.opponents.first] += above;
            surplus[pairing.opponents.second] -= above;
        }
        surplus
    }

    /// How far each rating moves with each player's points: the inverse of the information matrix.
    fn response(&self) -> Matrix {
        // Games tell only differences. Ones throughout hold the mean still, and make an inverse exist.
        let players = self.logits.len();
        let mut matrix = vec![vec![1.0; players]; players];
        for pairing in &self.pairings {
            add_variance(&mut matrix, pairing.opponents, self.information(pairing));
        }
        inverse(matrix)
    }

    /// Gives each swept pairing its leverage in draws, so that the closest ones have the most.
    fn share_out_draws(&mut self, response: &Matrix) {
        for index in 0..self.pairings.len() {
            let pairing = &self.pairings[index];
            if pairing.is_sweep {
                let Opponents { first, second } = pairing.opponents;
                let of_lead = response[first][first] + response[second][second]
                    - 2.0 * response[first][second];
                self.pairings[index].added_draws = self.information(pairing) * of_lead;
            }
        }
    }

    fn ratings(&self, table: &Crosstable) -> Vec<Rating> {
        let mut covariance = matrix_of(table.players(), |one, other| table.covariance(one, other));
        for pairing in &self.pairings {
            let unseen = self.information(pairing).min(UNSEEN_VARIANCE);
            add_variance(&mut covariance, pairing.opponents, unseen);
        }
        let mut ratings = Vec::new();
        for (logit, response) in self.logits.iter().zip(self.response()) {
            let carried: Vec<_> = covariance.iter().map(|row| dot(row, &response)).collect();
            let margin = ELO_PER_LOGIT * Z_95 * dot(&response, &carried).sqrt();
            let elo = ELO_PER_LOGIT * logit;
            ratings.push(Rating { elo, low: elo - margin, high: elo + margin });
        }
        ratings
    }
}

/// Adds the variance of a pairing's points, which one player gains as the other loses them.
fn add_variance(matrix: &mut Matrix, Opponents { first, second }: Opponents, variance: f64) {
    matrix[first][first] += variance;
    matrix[second][second] += variance;
    matrix[first][second] -= variance;
    matrix[second][first] -= variance;
}

fn matrix_of<T>(size: usize, cell: impl Fn(usize, usize) -> T) -> Vec<Vec<T>> {
    (0..size).map(|row| (0..size).map(|column| cell(row, column)).collect()).collect()
}

/// Whether a chain of links leads from each player to each other, by Warshall's algorithm.
fn closure(players: usize, is_link: impl Fn(usize, usize) -> bool) -> Vec<Vec<bool>> {
    let mut leads = matrix_of(players, |from, to| from == to || is_link(from, to));
    for via in 0..players {
        leads =
            matrix_of(players, |from, to| leads[from][to] || (leads[from][via] && leads[via][to]));
    }
    leads
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(x, y)| x * y).sum()
}

/// Gauss–Jordan elimination in place. The matrix is positive definite, so no rows need swapping.
fn inverse(mut matrix: Matrix) -> Matrix {
    for pivot in 0..matrix.len() {
        let divisor = std::mem::replace(&mut matrix[pivot][pivot], 1.0);
        let pivot_row: Vec<_> = matrix[pivot].iter().map(|cell| cell / divisor).collect();
        for row in &mut matrix {
            let factor = std::mem::take(&mut row[pivot]);
            for (cell, of_pivot) in row.iter_mut().zip(&pivot_row) {
                *cell -= factor * of_pivot;
            }
        }
        matrix[pivot] = pivot_row;
    }
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::play::schedule::{Round, Schedule};
    use crate::play::score::Points;
    use crate::rules::Color;
    use crate::support::random::Random;

    /// The table after so many games of each pairing.
    fn play(
        schedule: &Schedule,
        games: usize,
        mut game: impl FnMut(Round) -> Points,
    ) -> Crosstable {
        let players = schedule.pairings.last().unwrap().second + 1;
        let mut table = Crosstable::new(players, schedule);
        for index in 0..games * schedule.pairings.len() {
            let round = schedule.round(index);
            table.add(round, game(round));
        }
        table
    }

    /// A table in which each pairing's first player has these results: `+`, `=` or `-`.
    fn table_of(schedule: &Schedule, results: &[&str]) -> Crosstable {
        play(schedule, results[0].len(), |round| {
            match results[round.index % results.len()].as_bytes()[round.index / results.len()] {
                b'+' => Points::Win,
                b'=' => Points::Draw,
                _ => Points::Loss,
            }
        })
    }

    fn assert_leads_of_first(table: &Crosstable, odds: &[f64]) {
        let ratings = ratings(table).unwrap();
        for (rating, odds) in ratings[1..].iter().zip(odds) {
            let lead = ratings[0].elo - rating.elo;
            assert!((lead - 400.0 * odds.log10()).abs() < 1e-5, "{odds}: {ratings:?}");
        }
    }

    fn share(lead: f64) -> f64 {
        1.0 / (1.0 + 10f64.powf(-lead / 400.0))
    }

    fn uniform(random: &mut Random) -> f64 {
        random.below(1 << 30) as f64 / f64::from(1 << 30)
    }

    /// A result for a player with this lead. The weaker side has 40% of its points from draws.
    fn result(lead: f64, luck: f64) -> Points {
        let half_of_draws = 0.4 * share(-lead.abs());
        if luck < share(lead) - half_of_draws {
            Points::Win
        } else if luck < share(lead) + half_of_draws {
            Points::Draw
        } else {
            Points::Loss
        }
    }

    /// How the games of simulated players depend on each other.
    #[derive(Debug, Clone, Copy)]
    enum Luck {
        PerGame,
        /// The opening favours a colour, so a pair of games tends to be shared.
        ByColor,
        /// The opening favours the first player of every pairing, in both games.
        ByOpening,
    }

    /// The share of the intervals that hold the true rating, and their mean width.
    fn simulate(schedule: &Schedule, elos: &[f64], games: usize, luck: Luck) -> (f64, f64) {
        const MATCHES: usize = 150;
        let mut random = Random::new(games as u64, 0);
        let mut covered = 0;
        let mut width = 0.0;
        for _ in 0..MATCHES {
            let of_opening: Vec<_> = (0..games).map(|_| uniform(&mut random)).collect();
            let table = play(schedule, games, |round| {
                let shared = of_opening[round.opening()];
                let luck = match (luck, round.first_color()) {
                    (Luck::PerGame, _) => uniform(&mut random),
                    (Luck::ByColor, Color::Black) => 1.0 - shared,
                    (Luck::ByColor | Luck::ByOpening, _) => shared,
                };
                result(elos[round.opponents.first] - elos[round.opponents.second], luck)
            });
            for (rating, elo) in ratings(&table).unwrap().iter().zip(elos) {
                covered += usize::from((rating.low..=rating.high).contains(elo));
                width += rating.high - rating.low;
            }
        }
        let intervals = (MATCHES * elos.len()) as f64;
        (covered as f64 / intervals, width / intervals)
    }

    #[test]
    fn scores_that_agree_with_each_other_give_their_own_odds() {
        let table =
            table_of(&Schedule::round_robin(3), &["+++++++=--", "++++++++==", "++++++===-"]);
        assert_leads_of_first(&table, &[3.0, 9.0]);
        let table = table_of(&Schedule::gauntlet(4), &["+++-", "====", "=---"]);
        assert_leads_of_first(&table, &[3.0, 1.0, 1.0 / 7.0]);
    }

    #[test]
    fn a_sweep_counts_as_if_a_draw_had_followed_it() {
        let table = table_of(&Schedule::gauntlet(4), &["++++", "+++=", "----"]);
        assert_leads_of_first(&table, &[4.5 / 0.5, 7.0, 0.5 / 4.5]);
        assert_leads_of_first(&table_of(&Schedule::round_robin(2), &["++++"]), &[9.0]);
    }

    #[test]
    fn sweeps_in_a_circle_need_no_added_draw() {
        let table = table_of(&Schedule::round_robin(3), &["++", "--", "++"]);
        assert!(BradleyTerry::new(&table).pairings.iter().all(|pairing| !pairing.is_sweep));
        assert_leads_of_first(&table, &[1.0, 1.0]);
    }

    #[test]
    fn two_players_have_half_of_the_lead_each() {
        let table = table_of(&Schedule::round_robin(2), &["+=+-==++-=+++--=+"]);
        let lead = table.scores.values().next().unwrap().strength();
        let [first, second] = ratings(&table).unwrap()[..] else { panic!() };
        assert_eq!(Some(first.elo - second.elo), lead.elo);
        assert_eq!(Some(first.low - second.high), lead.elo_low);
        assert_eq!(Some(first.high - second.low), lead.elo_high);
    }

    #[test]
    fn there_are_no_ratings_until_all_the_players_are_linked() {
        let schedule = Schedule::round_robin(4);
        let mut table = Crosstable::new(4, &schedule);
        for index in [0, 5, 3] {
            assert_eq!(ratings(&table), None);
            table.add(schedule.round(index), Points::Win);
        }
        assert!(ratings(&table).is_some());
    }

    #[test]
    fn any_round_robin_has_finite_ratings_in_the_order_of_its_points() {
        let mut random = Random::new(1, 0);
        for _ in 0..300 {
            let players = 2 + random.below(7);
            let range = *random.pick(&[100.0, 1_000.0, 10_000.0]).unwrap();
            let elos: Vec<_> = (0..players).map(|_| range * uniform(&mut random)).collect();
            let games = *random.pick(&[2, 4, 10, 100]).unwrap();
            let table = play(&Schedule::round_robin(players), games, |round| {
                let lead = elos[round.opponents.first] - elos[round.opponents.second];
                result(lead, uniform(&mut random))
            });
            let mut model = BradleyTerry::new(&table);
            model.fit();
            assert!(model.surplus().iter().all(|points| points.abs() < 1e-6), "{table:?}");

            let ratings = ratings(&table).unwrap();
            assert!(ratings.iter().map(|rating| rating.elo).sum::<f64>().abs() < 1e-6);
            for (player, &Rating { elo, low, high }) in ratings.iter().enumerate() {
                assert!(-1e4 < low && low < elo && elo < high && high < 1e4, "{table:?}");
                for (other, rating) in ratings.iter().enumerate() {
                    let has_more = table.total(player).points() > table.total(other).points();
                    assert!(!has_more || elo > rating.elo, "{table:?}");
                }
            }
        }
    }

    #[test]
    fn the_intervals_cover_the_true_ratings() {
        for schedule in [Schedule::round_robin(4), Schedule::gauntlet(4)] {
            for elos in [[30.0, -90.0, 100.0, -40.0], [-200.0, 600.0, 200.0, -600.0]] {
                for luck in [Luck::PerGame, Luck::ByColor, Luck::ByOpening] {
                    for games in [4, 20, 100] {
                        let (coverage, _) = simulate(&schedule, &elos, games, luck);
                        assert!(coverage > 0.92, "{elos:?}, {luck:?}, {games}: {coverage}");
                    }
                }
            }
        }
    }

    #[test]
    fn the_intervals_are_as_wide_as_the_openings_make_them() {
        let elos = [30.0, -90.0, 100.0, -40.0];
        let [of_color, of_each_game, of_opening] = [Luck::ByColor, Luck::PerGame, Luck::ByOpening]
            .map(|luck| simulate(&Schedule::round_robin(4), &elos, 200, luck));
        for (coverage, _) in [of_each_game, of_opening] {
            assert!((0.92..0.98).contains(&coverage), "{coverage}");
        }
        let widths = [of_color, of_each_game, of_opening].map(|(_, width)| width);
        assert!(1.4 * widths[0] < widths[1] && 1.4 * widths[1] < widths[2], "{widths:?}");
    }
}
