//! What the rest of the program asks of the absolute scheme.

use super::memory::Memory;
use crate::eval::{Breakdown, Value, static_value};
use crate::rules::{Move, Position};
use crate::search::inquiry::{Inquiry, Omission, Tests};
use crate::search::runner::{SchemeRunner, Threads};
use crate::search::scheme_rules::{SchemeRules, SettingGroup};
use crate::search::schemes::forced;
use crate::search::settings::Parameters;
use crate::search::vocabulary::GameKind;
use crate::support::slots::OutOfMemory;

pub struct Rules;

impl SchemeRules for Rules {
    fn runner(&self, megabytes: usize) -> Result<Box<dyn SchemeRunner>, OutOfMemory> {
        Ok(Threads::led_by(Memory::new(megabytes)?))
    }

    fn model_game(&self) -> GameKind {
        GameKind::Absolute
    }

    fn uses_threads(&self) -> bool {
        true
    }

    fn is_historical(&self) -> bool {
        true
    }

    fn has_ties(&self) -> bool {
        true
    }

    fn ratings(&self) -> &'static [u16] {
        &[1200, 1400, 1550, 1650, 1800, 1850, 1950]
    }

    fn heeds(&self, _group: SettingGroup) -> bool {
        true
    }

    fn static_value(&self, position: &Position, parameters: &Parameters) -> Value {
        static_value(position, &parameters.weights)
    }

    fn breakdown(&self, position: &Position, parameters: &Parameters) -> Breakdown {
        Breakdown::historical(position, &parameters.weights)
    }

    fn why_not_searched(&self, inquiry: Inquiry, mv: Move, _tests: Option<&Tests>) -> Omission {
        forced::why_not_searched(inquiry, mv)
    }
}
