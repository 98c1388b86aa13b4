//! How an active scheme treated each of the root's moves, for `analyse`.

use std::cmp::Reverse;
use std::io;

use serde_json::{Value as Json, json};

use super::console::Console;
use crate::explain::Phrases;
use crate::rules::{Game, Move};
use crate::search::inquiry::{Tests, Threat};
use crate::search::{Rounds, Settings, Worth};

pub struct Selection<'a> {
    phrases: Phrases<'a>,
    rounds: &'a Rounds,
    rows: Vec<(Move, Tests)>,
}

impl<'a> Selection<'a> {
    /// Puts the moves to both tests under the bounds of the last round, until one runs away.
    pub fn of(settings: &Settings, game: &'a Game, rounds: &'a Rounds) -> Self {
        let position = game.position();
        let rows = settings.scheme.rules().root_tests(settings, game, rounds.window);
        Self { phrases: Phrases { position, scheme: Some(settings.scheme) }, rounds, rows }
    }

    pub fn print(&self, console: &mut Console) -> io::Result<()> {
        let Self { phrases, rounds, rows } = self;
        console.text(match rounds.is_unsettled() {
            true => format!("\nThe search was {}.", Rounds::UNSETTLED),
            false => format!(
                "\nSettled in round {}, within {} to {}.",
                rounds.count, rounds.window.alpha, rounds.window.beta
            ),
        })?;
        console
            .text(format!("\n{:<9}{:<9}{:<10}forced game after it", "move", "class", "searched"))?;
        let mut sorted = Vec::from_iter(rows);
        sorted.sort_by_key(|(mv, it)| {
            (
                it.class,
                !rounds.searched.contains(mv),
                it.safety.worth.bound as u8,
                Reverse(it.safety.worth.value),
            )
        });
        sorted.into_iter().try_for_each(|(mv, Tests { class, safety, threat })| {
            let remark = threat
                .as_ref()
                .map(|it| phrases.threatens(*mv, it))
                .or_else(|| phrases.costs(safety));
            let searched = if rounds.searched.contains(mv) { "yes" } else { "no" };
            let row = format!(
                "{:<9}{class:<9}{searched:<10}{:<14}{}",
                phrases.san(*mv),
                safety.worth,
                remark.unwrap_or_default()
            );
            console.text(row.trim_end())
        })
    }

    pub fn describe(&self) -> Json {
        let describe = |(mv, tests): &(Move, Tests)| {
            let mut row = json!({ "move": mv, "class": tests.class, "searched": self.rounds.searched.contains(mv) });
            add_worth(&mut row, tests.safety.worth);
            row["line"] = json!(tests.safety.moves);
            if let Some(Threat::Wins(threat)) = &tests.threat {
                row["threat"] = json!(threat.moves);
            }
            row
        };
        self.rows.iter().map(describe).collect()
    }
}

pub fn add_worth(entry: &mut Json, Worth { value, bound }: Worth) {
    if let Some(moves) = value.mate().filter(|_| !value.is_edge()) {
        entry["mate"] = json!(moves);
    } else {
        entry["material"] = json!(value.material());
        entry["positional"] = json!(value.positional());
    }
    entry["bound"] = json!(bound);
}
