//! Named signals, each defined by others in any order, and the function that they come to.

use rustc_hash::FxHashMap;

use super::ports::Inputs;
use super::{FunctionError, Read};
use crate::boolean::BooleanFunction;
use crate::support::excerpt;

/// A signal's name, and the line where it stands.
#[derive(Clone, Copy)]
pub struct Name<'t> {
    pub text: &'t str,
    pub line: usize,
}

impl Name<'_> {
    fn fault(self, what: &str) -> FunctionError {
        FunctionError::new(self.line, format!("`{}` {what}", excerpt(self.text)))
    }
}

/// A step of a definition. Operands come before their operation.
#[derive(Clone, Copy)]
pub enum Step<'t> {
    Signal(Name<'t>),
    Do(Operation),
}

#[derive(Clone, Copy)]
pub enum Operation {
    Constant(bool),
    Not,
    And,
    Or,
    Xor,
    /// The second operand where the first is true, and elsewhere the third.
    Choice,
}

#[derive(Default)]
pub struct Network<'t> {
    pub inputs: Vec<Name<'t>>,
    pub outputs: Vec<Name<'t>>,
    definitions: FxHashMap<&'t str, Vec<Step<'t>>>,
}

/// A signal that is being worked out has no function yet.
type Values<'t> = FxHashMap<&'t str, Option<BooleanFunction>>;

impl<'t> Network<'t> {
    pub fn define(&mut self, name: Name<'t>, steps: Vec<Step<'t>>) -> Read<()> {
        self.definitions
            .insert(name.text, steps)
            .map_or(Ok(()), |_| Err(name.fault("is defined twice")))
    }

    pub fn defines(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    pub fn function(&self) -> Read<BooleanFunction> {
        let line_of = |names: &[Name]| names.first().map_or(1, |name| name.line);
        if let Some(input) = self.inputs.iter().find(|input| self.defines(input.text)) {
            return Err(input.fault("is an input, and is defined too"));
        }
        if self.outputs.is_empty() {
            return Err(FunctionError::new(1, "it has no output"));
        }
        let names = Vec::from_iter(self.inputs.iter().map(|input| input.text));
        let inputs =
            Inputs::named(&names).map_err(|it| FunctionError::new(line_of(&self.inputs), it))?;
        let mut values =
            Values::from_iter(names.into_iter().zip(inputs.functions.iter().copied().map(Some)));
        let outputs = self.outputs.iter().map(|&it| Ok((it.text, self.value(it, &mut values)?)));
        let outputs = outputs.collect::<Read<Vec<_>>>()?;
        inputs.function(&outputs).map_err(|it| FunctionError::new(line_of(&self.outputs), it))
    }

    /// It keeps its own stack of definitions under way, since a chain of gates may be of any length.
    fn value(&self, output: Name<'t>, values: &mut Values<'t>) -> Read<BooleanFunction> {
        let first = [Step::Signal(output)];
        let (mut open, mut operands) = (vec![(output.text, first.iter())], Vec::new());
        while let Some((name, steps)) = open.last_mut() {
            match steps.next() {
                None => {
                    values.insert(name, operands.last().copied());
                    open.pop();
                }
                Some(&Step::Signal(name)) => match values.get(name.text) {
                    Some(&Some(function)) => operands.push(function),
                    Some(None) => return Err(name.fault("depends on itself")),
                    None => {
                        let steps = self.definitions.get(name.text);
                        let steps = steps.ok_or_else(|| name.fault("is not defined"))?;
                        values.insert(name.text, None);
                        open.push((name.text, steps.iter()));
                    }
                },
                Some(&Step::Do(operation)) => operation.apply(&mut operands),
            }
        }
        Ok(operands[0])
    }
}

impl Operation {
    fn apply(self, operands: &mut Vec<BooleanFunction>) {
        let mut pop = || operands.pop().expect("the readers put the operands first");
        let result = match self {
            Self::Constant(true) => BooleanFunction::TRUE,
            Self::Constant(false) => BooleanFunction::FALSE,
            Self::Not => !pop(),
            Self::And => pop() & pop(),
            Self::Or => pop() | pop(),
            Self::Xor => pop() ^ pop(),
            Self::Choice => {
                let (otherwise, then, condition) = (pop(), pop(), pop());
                (then & condition) | (otherwise - condition)
            }
        };
        operands.push(result);
    }
}
