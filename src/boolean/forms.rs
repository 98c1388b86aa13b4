//! Each form of a function, in each format that can hold it.

use std::sync::LazyLock;

use arrayvec::ArrayVec;

use super::formula::{Alphabet, NO_OUTPUT, Notation, latex_array};
use super::polynomial::Polynomial;
use super::{BooleanFunction, Circuit, Formula, cube, pla, small};
use crate::support::named::named;

named! {
    pub enum Form: "form" {
        Table = "table",
        Ones = "ones",
        Weight = "weight",
        PerfectDnf = "pdnf",
        Dnf = "dnf",
        Formula = "formula",
        Set = "set",
        Circuit = "circuit",
        /// The circuit with 3 inputs and an output for each formula of the set.
        SetCircuit = "set-circuit",
        Cube = "cube",
        /// The Zhegalkin polynomial.
        Anf = "anf",
        Measures = "measures",
    }
}

named! {
    pub enum Format: "format" {
        Text = "text",
        Latex = "latex",
        Pla = "pla",
        Blif = "blif",
        Verilog = "verilog",
        Dot = "dot",
        Svg = "svg",
    }
}

impl Form {
    /// The formats that can hold this form, the usual one first.
    pub const fn formats(self) -> &'static [Format] {
        use Format::{Blif, Dot, Latex, Pla, Svg, Text, Verilog};
        match self {
            Self::Weight | Self::Measures => &[Text],
            Self::Anf => &[Text, Latex],
            Self::Table | Self::Ones => &[Text, Latex, Pla],
            Self::Cube => &[Svg, Text],
            _ => &[Text, Latex, Pla, Blif, Verilog, Dot],
        }
    }
}

impl Format {
    pub const fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Latex => "tex",
            Self::Pla => "pla",
            Self::Blif => "blif",
            Self::Verilog => "v",
            Self::Dot => "dot",
            Self::Svg => "svg",
        }
    }
}

/// A form, written out.
pub struct Written {
    pub text: String,
    pub literals: Option<usize>,
    pub gates: Option<usize>,
}

impl From<String> for Written {
    fn from(text: String) -> Self {
        Self { text, literals: None, gates: None }
    }
}

/// The sizes of the short formula, and of the circuit.
#[derive(Clone, Copy, Default)]
pub struct Costs {
    pub literals: usize,
    pub gates: usize,
}

impl BooleanFunction {
    pub(crate) fn costs(&self) -> Costs {
        let formula = self.formula();
        Costs { literals: formula.literals(), gates: formula.to_circuit().minimised().gates() }
    }

    /// Writes a form in one of its formats, but for the picture, which needs a board.
    /// `name` is for the model, module or graph.
    pub(crate) fn write(&self, form: Form, format: Format, name: &str) -> Written {
        match (form, format) {
            (Form::Table | Form::Ones | Form::PerfectDnf, Format::Pla) => pla::perfect(self).into(),
            (Form::Set | Form::SetCircuit, Format::Pla) => pla::of_set(self).into(),
            // As in a PLA, there must be an output, so the empty set gets one that is never true.
            (Form::Set | Form::SetCircuit, Format::Blif | Format::Verilog) if self.is_false() => {
                let never = Circuit::of(Alphabet::U, [(NO_OUTPUT.to_owned(), &self.formula())]);
                Written { gates: Some(0), ..write_circuit(&never, format, name) }
            }
            (_, Format::Pla) => self.to_pla().into(),
            (Form::Table, Format::Latex) => {
                format!(r"f = \langle {} \rangle", self.table_in_bytes()).into()
            }
            (Form::Table, _) => self.table_as_text().into(),
            (Form::Ones, Format::Latex) => format!(r"\{{{}\}}", list(self.ones(), ", ")).into(),
            (Form::Ones, _) => self.ones_as_text().into(),
            (Form::Weight, _) => self.weight().to_string().into(),
            (Form::Measures, _) => self.measures().to_string().into(),
            (Form::Anf, Format::Latex) => Polynomial::of(*self).to_latex().into(),
            (Form::Anf, _) => self.to_anf().into(),
            (Form::PerfectDnf, Format::Text) if !self.is_false() => self.perfect_dnf_as_text(),
            (Form::PerfectDnf, _) => write_formula(&self.perfect_dnf(), format, name),
            (Form::Dnf, _) => write_formula(&self.minimised_dnf(), format, name),
            (Form::Formula, _) => write_formula(&self.formula(), format, name),
            (Form::Set, Format::Text) => self.set_as_text().into(),
            (Form::Set, Format::Latex) => self.set_as_latex().into(),
            (Form::Set | Form::SetCircuit, _) => write_circuit(&self.set_circuit(), format, name),
            (Form::Circuit, _) => write_circuit(&self.circuit(), format, name),
            (Form::Cube, _) => self.cube_as_text().into(),
        }
    }

    fn perfect_dnf_as_text(&self) -> Written {
        static TERMS: LazyLock<InputTexts> = LazyLock::new(|| {
            InputTexts::of(|one| BooleanFunction::from_ones([one]).perfect_dnf().to_string())
        });
        Written { literals: Some(8 * self.weight()), ..TERMS.join(self, Notation::TEXT.or).into() }
    }

    fn set_as_text(&self) -> String {
        static LINES: LazyLock<InputTexts> =
            LazyLock::new(|| InputTexts::of(|one| format!("g{one} = {}\n", small::formula(one))));
        LINES.join(self, "")
    }

    fn set_as_latex(&self) -> String {
        let equations =
            self.formula_set().map(|(one, formula)| (format!("g_{{{one}}}"), formula.to_latex()));
        latex_array(equations)
    }

    /// A line for each 6-cube, with its ones.
    fn cube_as_text(&self) -> String {
        let mut text = String::new();
        for (quarter, corner) in cube::CORNERS.into_iter().enumerate() {
            let mut within = Self::FALSE;
            within.0[quarter] = self.0[quarter];
            text.extend([corner, ": ", &within.ones_as_text(), "\n"]);
        }
        text
    }

    /// The truth table for LaTeX, which may break the line after every 8 digits.
    fn table_in_bytes(&self) -> String {
        list(self.to_string().as_bytes().chunks(8).map(String::from_utf8_lossy), r"\ \allowbreak ")
    }
}

/// A text for each input, for a form that says the same of a one in every function.
struct InputTexts([String; 256]);

impl InputTexts {
    fn of(text_of: impl Fn(u8) -> String) -> Self {
        Self(std::array::from_fn(|input| text_of(input as u8)))
    }

    /// The texts of the function's ones.
    fn join(&self, function: &BooleanFunction, separator: &str) -> String {
        let texts = function.ones().map(|one| self.0[usize::from(one)].as_str());
        texts.collect::<ArrayVec<_, 256>>().join(separator)
    }
}

fn list(items: impl Iterator<Item: ToString>, separator: &str) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn write_formula(formula: &Formula, format: Format, name: &str) -> Written {
    let written = match format {
        Format::Text => formula.write(&Notation::TEXT).into(),
        Format::Latex => formula.to_latex().into(),
        _ => write_circuit(&formula.to_circuit(), format, name),
    };
    Written { literals: Some(formula.literals()), ..written }
}

fn write_circuit(circuit: &Circuit, format: Format, name: &str) -> Written {
    let text = match format {
        Format::Latex => circuit.to_latex(),
        Format::Blif => circuit.to_blif(name),
        Format::Verilog => circuit.to_verilog(name),
        Format::Dot => circuit.to_dot(name),
        _ => circuit.to_string(),
    };
    Written { gates: Some(circuit.gates()), ..text.into() }
}
