//! How a scheme that selects its moves by tests treated each of the root's, for `analyse`.

use std::cmp::Reverse;
use std::fmt;

use serde::Serialize;

use crate::explain::Wording;
use crate::rules::{Game, Move};
use crate::search::inquiry::{Class, Tests, Threat};
use crate::search::{Rounds, Settings, Window, Worth};

#[derive(Serialize)]
pub struct RootSelection {
    #[serde(skip)]
    wording: Wording,
    /// The last round's bounds.
    #[serde(skip)]
    window: Window,
    rounds: u8,
    unsettled: bool,
    #[serde(rename = "selection")]
    moves: Vec<TestedMove>,
}

#[derive(Serialize)]
struct TestedMove {
    #[serde(rename = "move")]
    mv: Move,
    class: Class,
    searched: bool,
    /// Of the forced game after the move.
    #[serde(flatten)]
    worth: Worth,
    line: Vec<Move>,
    #[serde(skip_serializing_if = "Option::is_none")]
    threat: Option<Vec<Move>>,
    /// What the move threatens, or what it costs.
    #[serde(skip)]
    remark: String,
}

impl RootSelection {
    /// Puts the moves to both tests under the bounds of the last round, until one runs away.
    pub fn of(settings: &Settings, game: &Game, rounds: &Rounds) -> Self {
        let wording = Wording::new(game.position(), settings);
        let mut moves = Vec::new();
        for (mv, tests) in settings.scheme.rules().root_tests(settings, game, rounds.window) {
            let Tests { class, safety, threat } = tests;
            let remark = match &threat {
                Some(threat) => wording.threatens(mv, threat),
                None => wording.costs(&safety).unwrap_or_default(),
            };
            moves.push(TestedMove {
                mv,
                class,
                searched: rounds.searched.contains(&mv),
                worth: safety.worth,
                line: safety.moves,
                threat: match threat {
                    Some(Threat::Wins(gain)) => Some(gain.moves),
                    _ => None,
                },
                remark,
            });
        }
        Self {
            wording,
            window: rounds.window,
            rounds: rounds.count,
            unsettled: rounds.is_unsettled(),
            moves,
        }
    }
}

impl fmt::Display for RootSelection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.unsettled {
            writeln!(f, "\nThe search was {}.", Rounds::UNSETTLED)?;
        } else {
            let expected = self.wording.value(Worth::exact(self.window.alpha));
            writeln!(f, "\nSettled in round {}, whose bounds expected: {expected}.", self.rounds)?;
        }
        writeln!(f, "\n{:<9}{:<9}{:<10}forced game after it", "move", "class", "searched")?;
        let mut sorted: Vec<&TestedMove> = self.moves.iter().collect();
        sorted.sort_by_key(|tested| {
            (tested.class, !tested.searched, tested.worth.bound as u8, Reverse(tested.worth.value))
        });
        for TestedMove { mv, class, searched, worth, remark, .. } in sorted {
            let san = self.wording.san(*mv);
            let searched = if *searched { "yes" } else { "no" };
            let value = self.wording.value(*worth);
            let row = format!("{san:<9}{class:<9}{searched:<10}{value:<26}  {remark}");
            writeln!(f, "{}", row.trim_end())?;
        }
        Ok(())
    }
}
