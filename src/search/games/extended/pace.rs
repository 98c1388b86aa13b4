//! How late in a move's share of the clock another depth may begin.

use crate::eval::Value;
use crate::search::settings::{Technique, Techniques};

/// By how long the best move has stood: the longer, the less likely another depth is to change it.
const BY_STANDING: [u32; 6] = [130, 100, 85, 75, 67, 60];
/// A value is compared with that of so many depths before.
const DEPTHS_BACK: usize = 3;

#[derive(Default)]
pub struct Pace {
    /// By depth.
    values: Vec<Value>,
}

impl Pace {
    pub fn record(&mut self, value: Value) {
        self.values.push(value);
    }

    /// In percent. `effort` is the best move's percentage of the nodes.
    pub fn latest_start(&self, techniques: Techniques, settled_for: usize, effort: u32) -> u32 {
        let mut percent = BY_STANDING[settled_for.min(BY_STANDING.len() - 1)];
        if techniques.has(Technique::FallingValue) {
            percent = percent * (100 + self.fall().clamp(-10, 60)) as u32 / 100;
        }
        if techniques.has(Technique::Effort) {
            percent = percent * (160 - effort) / 80;
        }
        percent
    }

    /// In centipawns.
    fn fall(&self) -> i32 {
        let recent = &self.values[self.values.len().saturating_sub(DEPTHS_BACK + 1)..];
        let ends = recent.first().zip(recent.last());
        ends.map_or(0, |(earlier, now)| earlier.bits().saturating_sub(now.bits()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn latest_start(values: [Value; 2], effort: u32, without: &[Technique]) -> u32 {
        let mut techniques = Techniques::default();
        without.iter().for_each(|&technique| techniques.remove(technique));
        Pace { values: values.into() }.latest_start(techniques, 3, effort)
    }

    #[test]
    fn a_falling_value_and_a_contested_move_each_get_more_time() {
        let (level, falling) = ([Value::DRAW; 2], [Value::DRAW, Value::new(0, -40)]);
        let usual = latest_start(level, 80, &[]);
        assert!(latest_start(falling, 80, &[]) > usual);
        assert!(latest_start([-Value::mated(9), Value::mated(8)], 80, &[]) > usual);
        assert!(latest_start(level, 40, &[]) > usual && latest_start(level, 100, &[]) < usual);
        assert_eq!(latest_start(falling, 40, &[Technique::FallingValue, Technique::Effort]), usual);
    }
}
