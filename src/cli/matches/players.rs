//! The players of a match with their ratings, which print as a crosstable.

use std::fmt;

use serde::Serialize;

use crate::cli::console::grouped;
use crate::notation::pgn;
use crate::play::crosstable::{Crosstable, WinsDrawsLosses};
use crate::play::matches::{Match, Standing};
use crate::play::ratings::ratings;

const HEADINGS: [&str; 7] =
    ["", "player", "Elo", "95% interval", "points", "games", "nodes a move"];
/// The one column that is aligned to the left.
const NAME_COLUMN: usize = 1;

#[derive(Serialize)]
pub struct PlayerResult<'a> {
    pub name: &'a str,
    settings: &'a str,
    pub nodes_per_move: Option<u64>,
}

#[derive(Serialize)]
struct RatedPlayer<'a> {
    #[serde(flatten)]
    player: PlayerResult<'a>,
    games: u64,
    #[serde(flatten)]
    results: WinsDrawsLosses,
    points: f64,
    elo: Option<f64>,
    elo_low: Option<f64>,
    elo_high: Option<f64>,
}

/// The JSON has the players in the order given, and the text has the strongest first.
#[derive(Serialize)]
#[serde(transparent)]
pub struct PlayerTable<'a> {
    players: Vec<RatedPlayer<'a>>,
    #[serde(skip)]
    crosstable: &'a Crosstable,
}

impl<'a> PlayerResult<'a> {
    pub fn new(contest: &'a Match, standing: &Standing, index: usize) -> Self {
        Self {
            name: &contest.players[index].name,
            settings: &contest.players[index].description,
            nodes_per_move: standing.node_counts[index].nodes_a_move(),
        }
    }
}

impl<'a> PlayerTable<'a> {
    pub fn new(contest: &'a Match, standing: &'a Standing) -> Self {
        let crosstable = &standing.crosstable;
        let ratings = ratings(crosstable);
        let mut players = Vec::new();
        for index in 0..contest.players.len() {
            let results = crosstable.total(index);
            let rating = ratings.as_ref().map(|ratings| ratings[index]);
            players.push(RatedPlayer {
                player: PlayerResult::new(contest, standing, index),
                games: results.games(),
                results,
                points: results.points(),
                elo: rating.map(|rating| rating.elo),
                elo_low: rating.map(|rating| rating.low),
                elo_high: rating.map(|rating| rating.high),
            });
        }
        Self { players, crosstable }
    }

    /// The headings, and then a row for each player.
    fn cells(&self) -> Vec<Vec<String>> {
        let mut ranking: Vec<_> = (0..self.players.len()).collect();
        ranking.sort_by_key(|&index| std::cmp::Reverse(self.players[index].elo.map(whole)));

        let mut headings = HEADINGS.map(str::to_owned).to_vec();
        headings.extend((1..=ranking.len()).map(|rank| rank.to_string()));
        let mut rows = vec![headings];
        for (above, &index) in ranking.iter().enumerate() {
            let mut row = self.players[index].cells(above + 1);
            for &opponent in &ranking {
                let results = self.crosstable.against(index, opponent);
                let has_met = results.games() > 0;
                row.push(if has_met { format!("{:.1}", results.points()) } else { "-".to_owned() });
            }
            rows.push(row);
        }
        rows
    }
}

impl RatedPlayer<'_> {
    /// The cells under [`HEADINGS`].
    fn cells(&self, rank: usize) -> Vec<String> {
        let signed =
            |elo: Option<f64>| elo.map_or("?".to_owned(), |elo| format!("{:+}", whole(elo)));
        vec![
            rank.to_string(),
            pgn::tag_value(self.player.name),
            signed(self.elo),
            format!("{} to {}", signed(self.elo_low), signed(self.elo_high)),
            format!("{:.1}", self.points),
            self.games.to_string(),
            self.player.nodes_per_move.map_or("-".to_owned(), grouped),
        ]
    }
}

impl fmt::Display for PlayerTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.cells();
        let widths: Vec<_> = (0..rows[0].len())
            .map(|column| rows.iter().map(|row| row[column].chars().count()).fold(0, usize::max))
            .collect();
        for row in &rows {
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                match column {
                    0 => write!(f, "{cell:>width$}")?,
                    NAME_COLUMN => write!(f, "  {cell:<width$}")?,
                    _ => write!(f, "  {cell:>width$}")?,
                }
            }
            writeln!(f)?;
        }
        writeln!(
            f,
            "\nElo is relative to the players' mean. Column N has the points against player N."
        )
    }
}

fn whole(elo: f64) -> i64 {
    elo.round() as i64
}
