//! What a file's inputs and outputs stand for.

use crate::boolean::BooleanFunction;
use crate::boolean::formula::Alphabet;
use crate::support::excerpt;

/// The output that stands in for a set with no formulas.
const NO_OUTPUT: &str = "none";

pub struct Inputs {
    alphabet: Alphabet,
    /// In the file's order.
    pub functions: Vec<BooleanFunction>,
}

impl Inputs {
    /// By their names, if those are the usual ones. Tools rename inputs but keep their order.
    pub fn named(names: &[&str]) -> Result<Self, String> {
        let is_repeated = |(at, name): &(usize, &&str)| names[..*at].contains(name);
        if let Some((_, name)) = names.iter().enumerate().take(9).find(is_repeated) {
            return Err(format!("the input `{}` is given twice", excerpt(name)));
        }
        let by_name = |alphabet: Alphabet| {
            let function = |name: &&str| alphabet.variable(name).map(BooleanFunction::variable);
            Some(Self { alphabet, functions: names.iter().map(function).collect::<Option<_>>()? })
        };
        by_name(Alphabet::X).or(by_name(Alphabet::U)).map_or_else(|| Self::counted(names.len()), Ok)
    }

    pub fn counted(count: usize) -> Result<Self, String> {
        let alphabet =
            [Alphabet::X, Alphabet::U].into_iter().find(|it| count == usize::from(it.size()));
        let alphabet = alphabet.ok_or_else(|| {
            format!("it has {count} inputs, where a function has 8 and a formula set has 3")
        })?;
        let functions = (0..alphabet.size()).map(BooleanFunction::variable).collect();
        Ok(Self { alphabet, functions })
    }

    /// The function that these outputs are, or whose formula set they are.
    pub fn function(&self, outputs: &[(&str, BooleanFunction)]) -> Result<BooleanFunction, String> {
        match (self.alphabet, outputs) {
            (Alphabet::X, &[(_, function)]) => Ok(function),
            (Alphabet::X, _) => {
                Err(format!("it has {} outputs, where a function has 1", outputs.len()))
            }
            (Alphabet::U, [(NO_OUTPUT, BooleanFunction::FALSE)]) => Ok(BooleanFunction::FALSE),
            (Alphabet::U, _) => {
                let ones = outputs.iter().map(|&(name, output)| one_of_set(name, output));
                Ok(BooleanFunction::from_ones(ones.collect::<Result<Vec<_>, _>>()?))
            }
        }
    }
}

/// The number in a name such as `g156`.
pub fn set_member(name: &str) -> Option<u8> {
    name.strip_prefix('g')?.parse().ok()
}

fn one_of_set(name: &str, output: BooleanFunction) -> Result<u8, String> {
    let one = (0..8).fold(0, |column, input| column << 1 | u8::from(output.value(input << 5)));
    match set_member(name) {
        Some(named) if named != one => Err(format!("{name} has the value column of {one}")),
        _ => Ok(one),
    }
}
