//! `chessbyte function`

use std::fmt;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, bail};
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::args::{OverwriteArg, choice};
use super::console::{Console, Status};
use super::files::Files;
use super::source::{Item, SourceArgs};
use crate::boolean::BooleanFunction;
use crate::boolean::forms::{Form, Format, Written};
use crate::rules::Chessbyte;

/// Print a position's Boolean function as a table, a formula, a circuit, a picture or its measures
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  chessbyte function \"7K/8/k1P5/7p/8/8/8/8 w - -\" --form formula\n  \
    chessbyte function startpos --form circuit --format verilog\n  chessbyte function --pgn game.pgn --form cube --output-dir pictures"
)]
pub struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// `circuit` has 8 inputs and one output; `set-circuit` has 3 inputs and an output for each one
    #[arg(long, value_parser = choice::<Form>(), default_value_t = Form::Formula)]
    form: Form,
    /// How to write it [default: svg for the cube, otherwise text]
    #[arg(long, value_parser = choice::<Format>())]
    format: Option<Format>,
    /// Write FEN's two clocks into the empty squares first
    #[arg(long)]
    clocks: bool,
    /// Write a numbered file for each position into this folder
    #[arg(long, value_name = "FOLDER")]
    output_dir: Option<PathBuf>,
    #[command(flatten)]
    overwrite: OverwriteArg,
}

impl Args {
    pub fn run(self, files: &Files, console: &mut Console) -> anyhow::Result<Status> {
        let format = self.chosen_format()?;
        if let Some(folder) = &self.output_dir {
            std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        }
        self.source.for_each(console, |item, console| self.convert(format, item, files, console))
    }

    fn chosen_format(&self) -> anyhow::Result<Format> {
        let form = self.form;
        let formats = form.formats();
        let format = self.format.unwrap_or(formats[0]);
        if !formats.contains(&format) {
            let names: Vec<_> = formats.iter().map(Format::to_string).collect();
            bail!(
                "the form `{form}` cannot be written as {format}: it can be {}",
                names.join(", ")
            );
        }
        Ok(format)
    }

    fn convert(
        &self,
        format: Format,
        item: &Item,
        files: &Files,
        console: &mut Console,
    ) -> anyhow::Result<Option<serde_json::Value>> {
        let chessbyte = match item.written {
            Some(written) => written,
            None => item.chessbyte(self.clocks)?,
        };
        let name = match item.number {
            Some(number) => format!("position_{number:04}"),
            None => "position".to_owned(),
        };
        let result = WrittenFunction::new(chessbyte, self.form, format, &name);

        if let Some(folder) = &self.output_dir {
            let path = files.admit(folder.join(name).with_extension(format.extension()))?;
            self.overwrite.output(&path)?.write(|out| writeln!(out, "{result}"))?;
            if !console.json {
                console.text(path.display())?;
                return Ok(None);
            }
        }
        let follows_another = item.number.is_some_and(|number| number > 1);
        if follows_another && !console.json {
            if format == Format::Svg {
                bail!("an SVG file holds one picture: give --output-dir for a sequence");
            }
            if result.is_block {
                writeln!(console)?;
            }
        }
        console.show_item(&result)
    }
}

/// What `function` gives for a position.
#[derive(Serialize)]
struct WrittenFunction {
    chessbyte: Chessbyte,
    weight: usize,
    #[serde(serialize_with = "as_ones")]
    ones: BooleanFunction,
    form: Form,
    format: Format,
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    literals: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gates: Option<usize>,
    #[serde(flatten)]
    measures: Option<FurtherMeasures>,
    /// Whether the text is a block of lines, which a blank line sets off from the one before.
    #[serde(skip)]
    is_block: bool,
}

impl WrittenFunction {
    /// `name` is for the model, module or graph.
    fn new(chessbyte: Chessbyte, form: Form, format: Format, name: &str) -> Self {
        let function = chessbyte.function();
        let Written { mut text, literals, gates } = match format {
            Format::Svg => chessbyte.to_svg().into(),
            _ => function.write(form, format, name),
        };
        let is_block = text.ends_with('\n');
        text.truncate(text.trim_end().len());
        Self {
            chessbyte,
            weight: function.weight(),
            ones: function,
            form,
            format,
            text,
            literals,
            gates,
            measures: (form == Form::Measures).then_some(FurtherMeasures(function)),
            is_block,
        }
    }
}

impl fmt::Display for WrittenFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

fn as_ones<S: Serializer>(function: &BooleanFunction, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(function.ones())
}

/// A function's measures but for the weight, which every form has. They are taken only for JSON.
struct FurtherMeasures(BooleanFunction);

impl Serialize for FurtherMeasures {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let measures = self.0.measures();
        let essential_variables: Vec<_> = self.0.essential_variables().collect();
        let mut fields = serializer.serialize_struct("FurtherMeasures", 7)?;
        fields.serialize_field("degree", &measures.degree)?;
        fields.serialize_field("anf_terms", &measures.anf_terms)?;
        fields.serialize_field("essential", &measures.essential)?;
        fields.serialize_field("nonlinearity", &measures.nonlinearity)?;
        fields.serialize_field("sensitivity", &measures.sensitivity)?;
        fields.serialize_field("bdd_nodes", &measures.bdd_nodes)?;
        fields.serialize_field("essential_variables", &essential_variables)?;
        fields.end()
    }
}
