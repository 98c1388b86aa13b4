//! Random functions for the unit tests.

use proptest::prelude::*;

use super::BooleanFunction;

/// Dense and sparse functions, some of which do not depend on every variable.
pub fn functions() -> impl Strategy<Value = BooleanFunction> {
    let masks = prop::collection::vec(any::<[u64; 4]>().prop_map(BooleanFunction), 1..5);
    let idle_variables = prop::collection::vec(0..8u8, 0..4);
    (masks, idle_variables).prop_map(|(masks, idle_variables)| {
        let mut function = BooleanFunction::TRUE;
        for mask in masks {
            function = function & mask;
        }
        for variable in idle_variables {
            function = (function - BooleanFunction::variable(variable)) | function.raised(variable);
        }
        function
    })
}

/// The function whose value is decided by how many of the variables are 1.
pub fn symmetric(is_true: impl Fn(u32) -> bool) -> BooleanFunction {
    BooleanFunction::from_ones((0..=u8::MAX).filter(|input| is_true(input.count_ones())))
}
