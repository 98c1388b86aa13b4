//! Random functions for the unit tests.

use proptest::prelude::*;

use super::BooleanFunction;

/// Dense and sparse ones, and some that do not depend on every variable.
pub fn functions() -> impl Strategy<Value = BooleanFunction> {
    let masks = prop::collection::vec(any::<[u64; 4]>().prop_map(BooleanFunction), 1..5);
    (masks, prop::collection::vec(0..8u8, 0..4)).prop_map(|(masks, idle)| {
        let function = masks.into_iter().fold(BooleanFunction::TRUE, |all, mask| all & mask);
        idle.into_iter().fold(function, |function, variable| {
            (function - BooleanFunction::variable(variable)) | function.raised(variable)
        })
    })
}
