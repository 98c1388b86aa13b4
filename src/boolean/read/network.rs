//! Named signals, each defined by others in any order, and the function that they come to.

use rustc_hash::FxHashMap;

use super::ports::Inputs;
use super::{FunctionError, ReadResult};
use crate::boolean::BooleanFunction;
use crate::support::excerpt;

/// A word of the text, such as a signal's name, and the line where it stands.
#[derive(Clone, Copy)]
pub struct Symbol<'t> {
    pub text: &'t str,
    pub line: usize,
}

impl Symbol<'_> {
    /// An error that quotes the word, and goes on with `complaint`.
    pub fn fault(self, complaint: &str) -> FunctionError {
        FunctionError::new(self.line, format!("`{}` {complaint}", excerpt(self.text)))
    }
}

/// A definition is a program for a stack machine: operands come before their operation.
#[derive(Clone, Copy)]
pub enum Instruction<'t> {
    Load(Symbol<'t>),
    Apply(Operation),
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
    pub inputs: Vec<Symbol<'t>>,
    pub outputs: Vec<Symbol<'t>>,
    definitions: FxHashMap<&'t str, Vec<Instruction<'t>>>,
}

/// How far a signal has been evaluated.
#[derive(Clone, Copy)]
enum SignalState {
    UnderWay,
    Known(BooleanFunction),
}

impl<'t> Network<'t> {
    pub fn define(&mut self, name: Symbol<'t>, program: Vec<Instruction<'t>>) -> ReadResult<()> {
        if self.definitions.insert(name.text, program).is_some() {
            return Err(name.fault("is defined twice"));
        }
        Ok(())
    }

    pub fn defines(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    pub fn function(&self) -> ReadResult<BooleanFunction> {
        if let Some(input) = self.inputs.iter().find(|input| self.defines(input.text)) {
            return Err(input.fault("is an input, and is defined too"));
        }
        if self.outputs.is_empty() {
            return Err(FunctionError::new(1, "it has no output"));
        }
        let names: Vec<_> = self.inputs.iter().map(|input| input.text).collect();
        let inputs = Inputs::named(&names).map_err(|cause| fault_among(&self.inputs, cause))?;
        let mut states = FxHashMap::default();
        for (name, &function) in names.into_iter().zip(&inputs.functions) {
            states.insert(name, SignalState::Known(function));
        }
        let mut outputs = Vec::new();
        for &output in &self.outputs {
            outputs.push((output.text, self.evaluate(output, &mut states)?));
        }
        inputs.function(&outputs).map_err(|cause| fault_among(&self.outputs, cause))
    }

    /// An output's function. This does not recurse, since a chain of gates may be of any length.
    fn evaluate(
        &self,
        output: Symbol<'t>,
        states: &mut FxHashMap<&'t str, SignalState>,
    ) -> ReadResult<BooleanFunction> {
        let load_output = [Instruction::Load(output)];
        let mut under_way = vec![(output.text, load_output.iter())];
        let mut operands = Vec::new();
        while let Some((name, program)) = under_way.last_mut() {
            match program.next() {
                Some(&Instruction::Apply(operation)) => operation.apply(&mut operands),
                Some(&Instruction::Load(signal)) => match states.get(signal.text) {
                    Some(&SignalState::Known(function)) => operands.push(function),
                    Some(SignalState::UnderWay) => return Err(signal.fault("depends on itself")),
                    None => {
                        let Some(definition) = self.definitions.get(signal.text) else {
                            return Err(signal.fault("is not defined"));
                        };
                        states.insert(signal.text, SignalState::UnderWay);
                        under_way.push((signal.text, definition.iter()));
                    }
                },
                None => {
                    let function = *operands.last().expect("a definition leaves its value");
                    states.insert(name, SignalState::Known(function));
                    under_way.pop();
                }
            }
        }
        Ok(operands[0])
    }
}

/// A fault of the inputs or of the outputs as a whole, which is put on the line of the first.
fn fault_among(ports: &[Symbol], cause: String) -> FunctionError {
    FunctionError::new(ports.first().map_or(1, |port| port.line), cause)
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
                let otherwise = pop();
                let then = pop();
                let condition = pop();
                (then & condition) | (otherwise - condition)
            }
        };
        operands.push(result);
    }
}
