//! Berkeley's PLA format: a row for each term, with what it says of each output.

use super::ports::Inputs;
use super::{FunctionError, Read};
use crate::boolean::BooleanFunction;
use crate::support::excerpt;

/// As many as a formula set can have.
const MOST_OUTPUTS: usize = 256;

pub fn read(text: &str) -> Read<BooleanFunction> {
    let (mut head, mut rows, mut has_ended) = (Head::default(), Vec::new(), false);
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        // Espresso says in a comment which outputs it has written inverted.
        if let Some(phases) = text.strip_prefix("#.phase") {
            head.phases = phases.trim();
        }
        match text.split('#').next().unwrap_or_default().trim_end() {
            "" => {}
            _ if has_ended => return Err(FunctionError::new(line, "it goes on after `.e`")),
            ".e" | ".end" => has_ended = true,
            text if text.starts_with('.') => {
                head.take(text).map_err(|cause| FunctionError::new(line, cause))?
            }
            text => rows.push((line, text)),
        }
    }
    let whole = |cause| FunctionError::new(1, cause);
    let (inputs, names) = head.ports().map_err(whole)?;
    let mut columns = vec![Column::default(); names.len()];
    for &(line, row) in &rows {
        add_row(row, &inputs, &mut columns).map_err(|cause| FunctionError::new(line, cause))?;
    }
    if let Some(promised) = head.rows.filter(|&promised| promised != rows.len()) {
        return Err(whole(format!("`.p` promises {promised} rows, and there are {}", rows.len())));
    }
    let output = |(place, (name, column)): (usize, (_, Column))| {
        let function = column.function(head.kind).map_err(whole)?;
        Ok((
            name,
            if head.phases.as_bytes().get(place) == Some(&b'0') { !function } else { function },
        ))
    };
    let outputs = names.into_iter().zip(columns).enumerate().map(output);
    inputs.function(&outputs.collect::<Read<Vec<_>>>()?).map_err(whole)
}

/// What the rows list, by `.type`.
#[derive(Clone, Copy, Default)]
enum Kind {
    /// The ones, and the open values.
    #[default]
    Fd,
    F,
    /// The ones and the zeros. The rest are open.
    Fr,
    /// The zeros, and the open values.
    Dr,
    R,
    /// Terms to be added modulo 2.
    Esop,
}

#[derive(Default)]
struct Head<'t> {
    inputs: Option<usize>,
    outputs: Option<usize>,
    rows: Option<usize>,
    input_names: Option<Vec<&'t str>>,
    output_names: Option<Vec<&'t str>>,
    kind: Kind,
    phases: &'t str,
}

impl<'t> Head<'t> {
    fn take(&mut self, line: &'t str) -> Result<(), String> {
        let (command, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let (rest, quoted) = (rest.trim(), excerpt(line));
        let number = || rest.parse().map(Some).map_err(|_| format!("`{quoted}` needs a number"));
        match command {
            ".i" => self.inputs = number()?,
            ".o" => self.outputs = number()?,
            ".p" => self.rows = number()?,
            ".ilb" => self.input_names = Some(rest.split_whitespace().collect()),
            ".ob" => self.output_names = Some(rest.split_whitespace().collect()),
            ".type" => {
                self.kind = match rest {
                    "fd" => Kind::Fd,
                    "f" => Kind::F,
                    "fr" | "fdr" => Kind::Fr,
                    "dr" => Kind::Dr,
                    "r" => Kind::R,
                    "esop" => Kind::Esop,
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
        let (inputs, outputs) =
            self.inputs.zip(self.outputs).ok_or("it needs `.i` and `.o` to be a PLA")?;
        if !(1..=MOST_OUTPUTS).contains(&outputs) {
            return Err(format!("`.o` must be from 1 to {MOST_OUTPUTS}"));
        }
        for (command, names, count) in
            [(".ilb", &self.input_names, inputs), (".ob", &self.output_names, outputs)]
        {
            if let Some(names) = names.as_ref().filter(|names| names.len() != count) {
                return Err(format!("`{command}` has {} names for {count} signals", names.len()));
            }
        }
        let inputs = self.input_names.as_deref().map_or(Inputs::counted(inputs), Inputs::named)?;
        Ok((inputs, self.output_names.clone().unwrap_or_else(|| vec![""; outputs])))
    }
}

/// The sums of the terms that an output has each sign for.
#[derive(Clone, Default)]
struct Column {
    ones: BooleanFunction,
    ones_modulo_2: BooleanFunction,
    zeros: BooleanFunction,
    open: BooleanFunction,
}

impl Column {
    fn function(&self, kind: Kind) -> Result<BooleanFunction, String> {
        let none = BooleanFunction::FALSE;
        let (function, open, clash) = match kind {
            Kind::F => (self.ones, none, none),
            Kind::Fd => (self.ones, self.open, none),
            Kind::Fr => (self.ones, !(self.ones | self.zeros), self.ones & self.zeros),
            Kind::Dr => (!self.zeros, self.open, none),
            Kind::R => (!self.zeros, none, none),
            Kind::Esop => (self.ones_modulo_2, self.open, none),
        };
        match (open.ones().next(), clash.ones().next()) {
            (Some(input), _) => Err(format!("the value on input {input} is left open")),
            (_, Some(input)) => Err(format!("the value on input {input} is both 0 and 1")),
            _ => Ok(function),
        }
    }
}

fn add_row(row: &str, inputs: &Inputs, columns: &mut [Column]) -> Result<(), String> {
    let signs = Vec::from_iter(row.chars().filter(|&it| !it.is_whitespace() && it != '|'));
    let (width, outputs) = (inputs.functions.len(), columns.len());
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
