//! Berkeley's PLA format: a row for each term, with what it says of each output.

use super::ports::Inputs;
use super::{FunctionError, ReadResult};
use crate::boolean::BooleanFunction;
use crate::support::excerpt;

/// As many as a formula set can have.
const MOST_OUTPUTS: usize = 256;

pub fn read(text: &str) -> ReadResult<BooleanFunction> {
    let mut header = PlaHeader::default();
    let mut rows = Vec::new();
    let mut has_ended = false;
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        // Espresso says in a comment which outputs it has written inverted.
        if let Some(phases) = text.strip_prefix("#.phase") {
            header.phases = phases.trim();
        }
        match text.split('#').next().unwrap_or_default().trim_end() {
            "" => {}
            _ if has_ended => return Err(FunctionError::new(line, "it goes on after `.e`")),
            ".e" | ".end" => has_ended = true,
            text if text.starts_with('.') => {
                header.read_command(text).map_err(|cause| FunctionError::new(line, cause))?;
            }
            text => rows.push((line, text)),
        }
    }
    let fault_of_file = |cause| FunctionError::new(1, cause);
    let (inputs, names) = header.ports().map_err(fault_of_file)?;
    let mut columns = vec![OutputColumn::default(); names.len()];
    for &(line, row) in &rows {
        add_row(row, &inputs, &mut columns).map_err(|cause| FunctionError::new(line, cause))?;
    }
    if let Some(promised) = header.rows
        && promised != rows.len()
    {
        let cause = format!("`.p` promises {promised} rows, and there are {}", rows.len());
        return Err(fault_of_file(cause));
    }
    let mut outputs = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        let function = column.function(header.kind).map_err(fault_of_file)?;
        let is_inverted = header.phases.as_bytes().get(index) == Some(&b'0');
        outputs.push((names[index], if is_inverted { !function } else { function }));
    }
    inputs.function(&outputs).map_err(fault_of_file)
}

/// What the rows list, by `.type`.
#[derive(Clone, Copy, Default)]
enum PlaType {
    /// The ones, and the open values.
    #[default]
    Fd,
    /// The ones.
    F,
    /// The ones and the zeros. The rest are open.
    Fr,
    /// The zeros, and the open values.
    Dr,
    /// The zeros.
    R,
    /// Terms to be added modulo 2.
    Esop,
}

#[derive(Default)]
struct PlaHeader<'t> {
    inputs: Option<usize>,
    outputs: Option<usize>,
    rows: Option<usize>,
    input_names: Option<Vec<&'t str>>,
    output_names: Option<Vec<&'t str>>,
    kind: PlaType,
    /// A digit for each output, which is 0 if the output is inverted.
    phases: &'t str,
}

impl<'t> PlaHeader<'t> {
    fn read_command(&mut self, line: &'t str) -> Result<(), String> {
        let (command, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let rest = rest.trim();
        let quoted = excerpt(line);
        let number = || rest.parse().map_err(|_| format!("`{quoted}` needs a number"));
        match command {
            ".i" => self.inputs = Some(number()?),
            ".o" => self.outputs = Some(number()?),
            ".p" => self.rows = Some(number()?),
            ".ilb" => self.input_names = Some(rest.split_whitespace().collect()),
            ".ob" => self.output_names = Some(rest.split_whitespace().collect()),
            ".type" => {
                self.kind = match rest {
                    "fd" => PlaType::Fd,
                    "f" => PlaType::F,
                    "fr" | "fdr" => PlaType::Fr,
                    "dr" => PlaType::Dr,
                    "r" => PlaType::R,
                    "esop" => PlaType::Esop,
                    _ => return Err(format!("`{quoted}` is not f, r, fd, fr, dr, fdr or esop")),
                }
            }
            // These ask something of a minimiser, and leave the rows their meaning.
            ".phase" | ".pair" | ".model" => {}
            ".mv" => {
                return Err("`.mv` has variables of many values, which are not read".to_owned());
            }
            _ => return Err(format!("`{}` is not a command of a PLA", excerpt(command))),
        }
        Ok(())
    }

    /// The inputs, and a name for each output.
    fn ports(&self) -> Result<(Inputs, Vec<&'t str>), String> {
        let (Some(inputs), Some(outputs)) = (self.inputs, self.outputs) else {
            return Err("it needs `.i` and `.o` to be a PLA".to_owned());
        };
        if !(1..=MOST_OUTPUTS).contains(&outputs) {
            return Err(format!("`.o` must be from 1 to {MOST_OUTPUTS}"));
        }
        for (command, names, count) in
            [(".ilb", &self.input_names, inputs), (".ob", &self.output_names, outputs)]
        {
            if let Some(names) = names
                && names.len() != count
            {
                return Err(format!("`{command}` has {} names for {count} signals", names.len()));
            }
        }
        let inputs = match &self.input_names {
            Some(names) => Inputs::named(names)?,
            None => Inputs::counted(inputs)?,
        };
        Ok((inputs, self.output_names.clone().unwrap_or_else(|| vec![""; outputs])))
    }
}

/// An output's column: for each sign, the sum of the terms whose rows have that sign there.
#[derive(Clone, Default)]
struct OutputColumn {
    ones: BooleanFunction,
    ones_modulo_2: BooleanFunction,
    zeros: BooleanFunction,
    open: BooleanFunction,
}

impl OutputColumn {
    fn function(&self, kind: PlaType) -> Result<BooleanFunction, String> {
        let open = match kind {
            PlaType::F | PlaType::R => BooleanFunction::FALSE,
            PlaType::Fd | PlaType::Dr | PlaType::Esop => self.open,
            PlaType::Fr => !(self.ones | self.zeros),
        };
        if let Some(input) = open.ones().next() {
            return Err(format!("the value on input {input} is left open"));
        }
        if let PlaType::Fr = kind
            && let Some(input) = (self.ones & self.zeros).ones().next()
        {
            return Err(format!("the value on input {input} is both 0 and 1"));
        }
        Ok(match kind {
            PlaType::F | PlaType::Fd | PlaType::Fr => self.ones,
            PlaType::R | PlaType::Dr => !self.zeros,
            PlaType::Esop => self.ones_modulo_2,
        })
    }
}

fn add_row(row: &str, inputs: &Inputs, columns: &mut [OutputColumn]) -> Result<(), String> {
    let signs: Vec<_> = row.chars().filter(|&sign| !sign.is_whitespace() && sign != '|').collect();
    let width = inputs.functions.len();
    let outputs = columns.len();
    let fault =
        || format!("a row is {width} and then {outputs} of 0, 1 and -, not `{}`", excerpt(row));
    if signs.len() != width + outputs {
        return Err(fault());
    }
    let mut term = BooleanFunction::TRUE;
    for (&input, sign) in inputs.functions.iter().zip(&signs) {
        match sign {
            '1' => term = term & input,
            '0' => term = term - input,
            '-' | '2' => {}
            _ => return Err(fault()),
        }
    }
    for (column, sign) in columns.iter_mut().zip(&signs[width..]) {
        match sign {
            '1' | '4' => {
                column.ones = column.ones | term;
                column.ones_modulo_2 = column.ones_modulo_2 ^ term;
            }
            '0' => column.zeros = column.zeros | term,
            '-' | '2' => column.open = column.open | term,
            '~' | '3' => {}
            _ => return Err(fault()),
        }
    }
    Ok(())
}
