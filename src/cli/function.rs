//! `chessbyte function`

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde_json::json;

use super::args::{OverwriteArg, choice};
use super::console::{Console, Status};
use super::files::Files;
use super::source::{Item, SourceArgs};
use crate::boolean::forms::{Form, Format, Written};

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
        let (form, formats) = (self.form, self.form.formats());
        let format = self.format.unwrap_or(formats[0]);
        let names = Vec::from_iter(formats.iter().map(Format::to_string));
        ensure!(
            formats.contains(&format),
            "the form `{form}` cannot be written as {format}: it can be {}",
            names.join(", ")
        );
        if let Some(folder) = &self.output_dir {
            std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        }
        self.source.for_each(console, |item, console| self.convert(format, item, files, console))
    }

    fn convert(
        &self,
        format: Format,
        item: &Item,
        files: &Files,
        console: &mut Console,
    ) -> anyhow::Result<Option<serde_json::Value>> {
        let chessbyte = item.written.map_or_else(|| item.chessbyte(self.clocks), Ok)?;
        let function = chessbyte.function();
        let name =
            item.number.map_or("position".to_owned(), |number| format!("position_{number:04}"));
        let Written { text, literals, gates } = match format {
            Format::Svg => chessbyte.to_svg().into(),
            _ => function.write(self.form, format, &name),
        };
        let (several_lines, text) = (text.ends_with('\n'), text.trim_end());
        let later = item.number.is_some_and(|number| number > 1);
        if let Some(folder) = &self.output_dir {
            let path = files.admit(folder.join(name).with_extension(format.extension()))?;
            self.overwrite.output(&path)?.write(|out| writeln!(out, "{text}"))?;
            console.text(path.display())?;
        } else if !console.json {
            ensure!(
                !(later && format == Format::Svg),
                "an SVG file holds one picture: give --output-dir for a sequence"
            );
            writeln!(console, "{}{text}", if later && several_lines { "\n" } else { "" })?;
        }
        Ok(console.json.then(|| {
            let (weight, ones) = (function.weight(), Vec::from_iter(function.ones()));
            let mut json = json!({ "chessbyte": chessbyte, "weight": weight, "ones": ones, "form": self.form, "format": format, "text": text });
            literals.into_iter().for_each(|literals| json["literals"] = literals.into());
            gates.into_iter().for_each(|gates| json["gates"] = gates.into());
            if self.form == Form::Measures {
                let measures = json!(function.measures());
                measures.as_object().into_iter().flatten().for_each(|(name, it)| json[name] = it.clone());
                json["essential_variables"] = function.essential_variables().collect();
            }
            json
        }))
    }
}
