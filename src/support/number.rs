//! Reading a number that a user has typed.

use std::ops::RangeInclusive;

use super::excerpt;

pub(crate) fn whole_number(text: &str, range: RangeInclusive<u64>) -> Result<u64, String> {
    text.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
        format!(
            "`{}` is not a whole number from {} to {}",
            excerpt(text),
            range.start(),
            range.end()
        )
    })
}
