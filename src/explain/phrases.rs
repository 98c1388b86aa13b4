//! Values, lines and threats in words.

use super::spoils::Spoils;
use crate::eval::Value;
use crate::notation::numbered_line;
use crate::rules::{Move, Position};
use crate::search::inquiry::Threat;
use crate::search::{Bound, Finding, Scheme, Units, Worth};

/// Beyond this, the positional part of a pair marks the edge of its material.
const EDGE: i32 = 1_000;

/// Speaks of the moves of one position.
#[derive(Clone, Copy)]
pub struct Phrases<'a> {
    pub position: &'a Position,
    pub scheme: Option<Scheme>,
}

impl Phrases<'_> {
    pub fn san(self, mv: Move) -> String {
        self.position.legal_san(mv)
    }

    pub fn line(self, moves: &[Move]) -> String {
        numbered_line(self.position, moves)
    }

    /// What follows a move's name: "is worth at most (0, 5)".
    pub fn stands(self, Worth { value, bound }: Worth) -> String {
        let (material, positional) = (value.material(), value.positional());
        let is_pair = self.scheme.is_none_or(|scheme| scheme.rules().units() == Units::Pair);
        let (is_top, is_bottom) = (is_pair && positional >= EDGE, is_pair && positional <= -EDGE);
        match bound {
            _ if value.is_decisive() => mate(value, bound).to_owned(),
            Bound::Exact => format!("is worth {value}"),
            Bound::Upper if is_top => format!("leaves material of {material} at most"),
            Bound::Upper if value.is_edge() => format!("leaves material below {material}"),
            Bound::Upper => format!("is worth at most {value}"),
            Bound::Lower if is_bottom => format!("leaves material of {material} at least"),
            Bound::Lower if value.is_edge() => format!("leaves material above {material}"),
            Bound::Lower => format!("is worth at least {value}"),
        }
    }

    /// The same, with what the line wins or loses if it is exact, and then the line.
    pub fn shows(self, Finding { worth, moves }: &Finding) -> String {
        let stands = self.stands(*worth);
        let spoils =
            Spoils::of(self.position, moves).phrase().filter(|_| !worth.value.is_decisive());
        match (worth.bound, spoils, &moves[..]) {
            (Bound::Exact, Some(spoils), _) => {
                format!("{spoils} and {stands}, by {}", self.line(moves))
            }
            (Bound::Exact, None, [_, _, ..]) => format!("{stands}, by {}", self.line(moves)),
            (Bound::Upper, _, &[mv, reply, ..]) => {
                format!(
                    "{stands}, because of the reply {}",
                    self.position.after(mv).legal_san(reply)
                )
            }
            _ => stands,
        }
    }

    /// "loses a queen, by 4. Qh5 Nxh5", if the line loses men or is mated.
    pub fn costs(self, Finding { worth, moves }: &Finding) -> Option<String> {
        let loss = match worth.value.is_decisive() {
            true => (worth.value < Value::DRAW).then(|| self.stands(*worth)),
            false => Some(Spoils::of(self.position, moves)).filter(|it| it.is_loss())?.phrase(),
        };
        loss.filter(|_| worth.bound == Bound::Exact)
            .map(|loss| format!("{loss}, by {}", self.line(moves)))
    }

    /// What follows an active move's name: "threatens Nxb5, which wins a bishop".
    pub fn threatens(self, mv: Move, threat: &Threat) -> String {
        match threat {
            Threat::Check => "gives check".to_owned(),
            Threat::InHand => "leaves more material than the lower bound asks for".to_owned(),
            Threat::Unnamed => "threatens to win material".to_owned(),
            Threat::Wins(Finding { worth, moves }) => {
                let again = self.position.after(mv).after_pass();
                let gain = match worth.value.is_decisive() {
                    true => Some("leads to mate".to_owned()),
                    false => Spoils::of(&again, moves).phrase(),
                };
                let gain = gain.map(|gain| format!(", which {gain}")).unwrap_or_default();
                format!("threatens {}{gain}", again.legal_san(moves[0]))
            }
        }
    }
}

/// A mate's distance counts from the root, and would mislead anywhere else.
fn mate(value: Value, bound: Bound) -> &'static str {
    match (bound, value > Value::DRAW) {
        (Bound::Exact | Bound::Lower, true) => "leads to mate",
        (Bound::Exact | Bound::Upper, false) => "allows mate",
        (Bound::Upper, true) if value.is_edge() => "does not lead to mate",
        (Bound::Upper, true) => "gives no quicker mate",
        (Bound::Lower, false) if value.is_edge() => "does not allow mate",
        (Bound::Lower, false) => "allows no quicker mate",
    }
}
