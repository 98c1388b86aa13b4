//! A function as its values: the truth table, or the list of its ones.

use super::{FunctionError, Read, without_latex};
use crate::boolean::BooleanFunction;
use crate::boolean::cube::CORNERS;
use crate::support::excerpt;

fn is_punctuation(letter: char) -> bool {
    letter.is_whitespace() || ",;()[]{}<>⟨⟩".contains(letter)
}

pub fn table(text: &str) -> Read<BooleanFunction> {
    let text = without_latex(text);
    let digits = text.split_once('=').map_or(&*text, |(_, digits)| digits);
    let value = |(input, digit): (usize, char)| match digit {
        '0' | '1' => Ok(digit == '1'),
        _ => Err(format!(
            "the value on input {input} is `{}`, not 0 or 1",
            excerpt(&digit.to_string())
        )),
    };
    let values = digits.chars().filter(|&it| !is_punctuation(it)).enumerate().map(value);
    let values: Vec<_> =
        values.collect::<Result<_, _>>().map_err(|it| FunctionError::new(1, it))?;
    if values.len() != 256 {
        let cause = format!("a table has 256 values, and this has {}", values.len());
        return Err(FunctionError::new(1, cause));
    }
    Ok(BooleanFunction::from_ones((0..=u8::MAX).filter(|&input| values[usize::from(input)])))
}

pub fn ones(text: &str) -> Read<BooleanFunction> {
    let is_cube = CORNERS.iter().any(|corner| text.contains(corner));
    let mut text = without_latex(text).into_owned();
    for corner in CORNERS.iter().filter(|_| is_cube) {
        let label = format!("{corner}:");
        if text.matches(&label).count() != 1 {
            return Err(FunctionError::new(1, format!("a cube has one `{label}`")));
        }
        text = text.replace(&label, "");
    }
    numbers(&text)?.into_iter().try_fold(BooleanFunction::FALSE, |function, one| {
        if function.value(one) {
            return Err(FunctionError::new(1, format!("{one} is listed twice")));
        }
        Ok(function | BooleanFunction::from_ones([one]))
    })
}

/// A list of numbers up to 255, with any brackets and separators.
pub fn numbers(text: &str) -> Read<Vec<u8>> {
    let of_line = |(line, text): (usize, _)| {
        str::split(text, is_punctuation).filter(|word| !word.is_empty()).map(move |word| {
            let cause = || format!("`{}` is not a number from 0 to 255", excerpt(word));
            word.parse::<u8>().map_err(|_| FunctionError::new(line, cause()))
        })
    };
    (1..).zip(text.lines()).flat_map(of_line).collect()
}
