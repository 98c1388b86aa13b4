//! A function as its values: the truth table, or the list of its ones.

use super::{FunctionError, ReadResult, without_latex};
use crate::boolean::BooleanFunction;
use crate::boolean::cube::CORNERS;
use crate::support::excerpt;

fn is_punctuation(letter: char) -> bool {
    letter.is_whitespace() || ",;()[]{}<>⟨⟩".contains(letter)
}

pub fn table(text: &str) -> ReadResult<BooleanFunction> {
    let text = without_latex(text);
    let digits = text.split_once('=').map_or(&*text, |(_, digits)| digits);
    let mut values = Vec::new();
    for (input, digit) in digits.chars().filter(|&letter| !is_punctuation(letter)).enumerate() {
        if digit != '0' && digit != '1' {
            let quoted = excerpt(&digit.to_string());
            let cause = format!("the value on input {input} is `{quoted}`, not 0 or 1");
            return Err(FunctionError::new(1, cause));
        }
        values.push(digit == '1');
    }
    if values.len() != 256 {
        let cause = format!("a table has 256 values, and this has {}", values.len());
        return Err(FunctionError::new(1, cause));
    }
    Ok(BooleanFunction::from_ones((0..=u8::MAX).filter(|&input| values[usize::from(input)])))
}

pub fn ones(text: &str) -> ReadResult<BooleanFunction> {
    let is_cube = CORNERS.iter().any(|corner| text.contains(corner));
    let mut text = without_latex(text).into_owned();
    if is_cube {
        for corner in CORNERS {
            let label = format!("{corner}:");
            if text.matches(&label).count() != 1 {
                return Err(FunctionError::new(1, format!("a cube has one `{label}`")));
            }
            text = text.replace(&label, "");
        }
    }
    let mut function = BooleanFunction::FALSE;
    for one in numbers(&text)? {
        if function.value(one) {
            return Err(FunctionError::new(1, format!("{one} is listed twice")));
        }
        function = function | BooleanFunction::from_ones([one]);
    }
    Ok(function)
}

/// A list of numbers up to 255, with any brackets and separators.
pub fn numbers(text: &str) -> ReadResult<Vec<u8>> {
    let mut numbers = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        for word in text.split(is_punctuation).filter(|word| !word.is_empty()) {
            let Ok(number) = word.parse() else {
                let cause = format!("`{}` is not a number from 0 to 255", excerpt(word));
                return Err(FunctionError::new(line, cause));
            };
            numbers.push(number);
        }
    }
    Ok(numbers)
}
