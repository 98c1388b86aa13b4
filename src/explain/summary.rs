//! A whole search in two sentences: what it chose, and why.

use std::io;

use super::differences::Differences;
use super::place::{Place, best_of};
use super::setting::Setting;
use super::spoils::Spoils;
use super::tree::Tree;
use crate::notation::numbered_move;
use crate::rules::Color;
use crate::search::inquiry::Threat;
use crate::search::record::Node;
use crate::search::{Bound, Finding};

pub struct Summary {
    pub text: String,
    /// The root of the tree that decided the move.
    pub root: u64,
    /// The ids of the main line's nodes, from the chosen move on, and their moves as a book prints them.
    pub line: Vec<(u64, String)>,
}

impl Tree<'_> {
    /// The root of the tree that decided a search's move, or of the last one so far.
    pub fn deciding_root(&self, search: u64) -> io::Result<Option<Node>> {
        let result = self.trace.index.search_numbered(search).and_then(|it| it.result.as_ref());
        let mut roots = self.roots(search)?;
        roots.sort_by_key(|root| match result {
            Some(result) => root.depth == result.depth,
            None => root.depth > 0 && root.worth().is_some_and(|it| it.bound == Bound::Exact),
        });
        let best = result.and_then(|result| result.best.as_deref());
        for root in roots.iter().rev() {
            let Some(chosen) = best.and_then(|it| root.position.parse_move(it).ok()) else { break };
            if best_of(&self.children(root)?, Some(chosen)).and_then(Node::last_move)
                == Some(chosen)
            {
                return Ok(Some(root.clone()));
            }
        }
        Ok(roots.pop())
    }

    /// None if the trace has no node of that search.
    pub fn summary(&self, search: u64) -> io::Result<Option<Summary>> {
        let Some(root) = self.deciding_root(search)? else { return Ok(None) };
        let (setting, path) = (Setting::of(self.trace, &root)?, [root]);
        let place = Place::new(self, setting.as_ref(), &path)?;
        let chosen = setting.as_ref().and_then(|it| it.chosen);
        let best =
            place.best_child().filter(|best| chosen.is_none_or(|it| best.last_move() == Some(it)));
        let line = best.map(|best| place.line_from(best)).transpose()?.unwrap_or_default();
        let mut position = *place.position();
        let named = line.iter().filter_map(|node| {
            let (before, mv) = (position, node.last_move()?);
            position = before.play(mv).ok()?;
            let is_numbered = node.ply == 1 || before.turn() == Color::White;
            Some((
                node.id,
                if is_numbered { numbered_move(&before, mv) } else { before.legal_san(mv) },
            ))
        });
        let line = named.collect();
        let text = match (best.map(|best| place.finding(best)).transpose()?.flatten(), chosen) {
            (Some(finding), _) => {
                format!("{} {}", place.choice(&finding, chosen.is_some()), place.grounds(&finding))
            }
            (None, Some(mv)) => format!(
                "The search was cut short, and played {}. None of the trees here has that as its best move.",
                numbered_move(place.position(), mv)
            ),
            (None, None) if place.position().has_move() => {
                "The trace shows no choice of move.".to_owned()
            }
            (None, None) => "The game is over, so there is no move to choose.".to_owned(),
        };
        Ok(Some(Summary { text, root: path[0].id, line }))
    }
}

impl Place<'_> {
    fn choice(&self, finding: &Finding, is_final: bool) -> String {
        let scheme = self.scheme().map_or("the search".to_owned(), |it| format!("the scheme {it}"));
        let reach = match self.node().depth {
            0 => "By the forced game alone".to_owned(),
            depth => format!("At depth {depth}"),
        };
        format!(
            "{reach}, {scheme} {} {} for {}, which {}.",
            if is_final { "chose" } else { "so far prefers" },
            numbered_move(self.position(), finding.moves[0]),
            self.position().turn(),
            self.phrases().stands(finding.worth)
        )
    }

    fn grounds(&self, Finding { worth, moves }: &Finding) -> String {
        let (position, side) = (self.position(), self.position().turn());
        let tests = self.tests(moves[0]);
        let threat = tests.and_then(|it| it.threat).filter(|it| matches!(it, Threat::Wins(_)));
        let gains =
            self.setting.and_then(|it| Differences::between(&it.settings, position, &[], moves));
        let outcome =
            match (Spoils::of(position, moves).phrase(), gains.filter(|it| !it.0.is_empty())) {
                _ if worth.bound != Bound::Exact => {
                    ": it reached the upper bound, so its exact value was not needed".to_owned()
                }
                _ if worth.value.is_decisive() => {
                    format!(": the main line is {}", self.phrases().line(moves))
                }
                (Some(spoils), _) => format!(": along the main line {side} {spoils}"),
                (None, Some(gains)) => {
                    format!(": along the main line the indices change for {side} by {gains}")
                }
                (None, None) => String::new(),
            };
        match threat {
            Some(threat) => format!(
                "It {}, and no other move that was searched did better{outcome}.",
                self.phrases().threatens(moves[0], &threat)
            ),
            None => format!("No other move that was searched did better{outcome}."),
        }
    }
}
