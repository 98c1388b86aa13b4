//! `chessbyte replay`

use std::io;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde_json::{Value as Json, json};

use super::args::{self, OverwriteArg};
use super::console::{self, Console, Status, progress_bar};
use super::files::OutputPath;
use super::recording::Recording;
use super::setting_args::SchemeArgs;
use super::viewing::Viewing;
use crate::notation::numbered_move;
use crate::notation::pgn::{PgnGame, PgnReader};
use crate::play::replay::{self, Agreement, Comparison, Depths, GameSet, compare};
use crate::search::Settings;
use crate::support::excerpt;

/// Small, since each move gets a fresh one.
const TABLE_MEGABYTES: usize = 2;

/// Measure how often a scheme plays the moves of recorded games
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  chessbyte replay --scheme active-1 --forced limited --disagreements\n  \
        chessbyte replay --set match-1967 --scheme m-20 --view\n  chessbyte replay games.pgn --depth 4"
)]
pub struct Args {
    /// The games [default: a built-in set]
    #[arg(value_name = "PGN")]
    games: Option<PathBuf>,
    /// The five games of the 1960s report, or the four of the 1966-67 match with Kotok-McCarthy
    #[arg(long, value_parser = args::choice::<GameSet>(), default_value_t, conflicts_with = "games")]
    set: GameSet,
    /// Search at this depth, rather than at that of the WhiteDepth and BlackDepth tags
    #[arg(long, value_name = "D", value_parser = args::depth())]
    depth: Option<u8>,
    #[command(flatten)]
    scheme: SchemeArgs,
    /// List each move on which the scheme differs
    #[arg(long)]
    disagreements: bool,
    /// Record a search for each of the moves in this file
    #[arg(long, value_name = "FILE")]
    trace: Option<OutputPath>,
    /// Then show the searches in a browser, until Ctrl-C
    #[arg(long)]
    view: bool,
    #[command(flatten)]
    overwrite: OverwriteArg,
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let settings = Settings { hash: TABLE_MEGABYTES, ..self.scheme.settings()? };
        let (name, records): (_, Box<dyn Iterator<Item = _>>) = match &self.games {
            Some(path) => (
                path.display().to_string(),
                Box::new(PgnReader::open(path)?.on_warning(console::warn)),
            ),
            None => (String::new(), Box::new(self.set.games().map(Ok))),
        };
        let viewing = self.view.then(|| Viewing::on(None)).transpose().context("--view")?;
        let output = self.trace.as_ref().map(|path| self.overwrite.output(path)).transpose()?;
        let is_recorded = output.is_some() || self.view;
        let mut recording = is_recorded.then(|| Recording::start(output.as_ref())).transpose()?;
        let (mut status, mut total, mut games) = (Status::Done, Agreement::default(), Vec::new());
        console.text(format!(
            "{:<44}{:>7}{:>7}{:>7}{:>7}{:>8}",
            "game", "depths", "moves", "exact", "%", "shared"
        ))?;
        for (record, number) in records.zip(1..) {
            let record = match record {
                Ok(record) => record,
                Err(error) => {
                    status = console.reject(error);
                    continue;
                }
            };
            let located = |cause| record.fault(&name, cause);
            let depths = match Depths::of(&record, self.depth) {
                Ok(depths) => depths,
                Err(cause) => {
                    status = console.reject(located(cause));
                    continue;
                }
            };
            let sides = depths.0.iter().flatten().count();
            let bar = progress_bar(
                (record.game.moves().len() * sides * (1 + usize::from(is_recorded)) / 2) as u64,
            );
            let compared = compare(&record.game, depths, &settings, || bar.inc(1))?;
            if let Some(Recording { recorder, .. }) = &mut recording {
                replay::record(&record.game, &compared, &settings, recorder, || bar.inc(1))?;
            }
            drop(bar);

            let agreement = compared.iter().map(Comparison::agreement).sum();
            total = [total, agreement].into_iter().sum();
            let differing: Vec<_> = compared.iter().filter(|it| it.chosen != it.recorded).collect();
            let depths =
                depths.0.map(|depth| depth.map_or("-".to_owned(), |depth| depth.to_string()));
            console.text(row(&title(&record, number), &depths.join("/"), &agreement))?;
            if self.disagreements {
                print_disagreements(console, &record, &differing)?;
            }
            if console.json {
                games.push(describe(&record, number, &agreement, &differing));
            }
        }
        ensure!(total.moves > 0, "{name} has no moves to replay");
        console.text(row("total", "", &total))?;
        console.text(format!("\nA random legal move would score {:.1}.", total.random))?;
        if settings.scheme.rules().can_be_unsettled() {
            console
                .text(format!("{} searches were unsettled after four rounds.", total.unsettled))?;
        }
        let mut result = json!(total);
        result["games"] = games.into();
        viewing.iter().for_each(|viewing| result["address"] = viewing.address().into());
        let is_written = recording.as_mut().map_or(Ok(true), Recording::finish)?;
        console.value(result)?;
        if let Some((viewing, recording)) = viewing.zip(recording).filter(|_| is_written) {
            viewing.open_browser();
            viewing.show(console, &recording.name(), recording.read()?)?;
        }
        Ok(if is_written { status } else { Status::BadInput })
    }
}

fn title(record: &PgnGame, number: usize) -> String {
    let tag = |name| excerpt(record.tag(name).unwrap_or("?"));
    let round = record.tag("Round").filter(|round| !["?", "-", ""].contains(round));
    format!("{}. {} - {}", round.map_or(number.to_string(), excerpt), tag("White"), tag("Black"))
}

fn row(title: &str, depths: &str, &Agreement { moves, exact, shared, .. }: &Agreement) -> String {
    let percent = 100.0 * exact as f64 / moves.max(1) as f64;
    let shared = shared.map_or("-".to_owned(), |shared| format!("{shared:.1}"));
    format!("{title:<44.44}{depths:>7}{moves:>7}{exact:>7}{percent:>7.1}{shared:>8}")
}

fn print_disagreements(
    console: &mut Console,
    record: &PgnGame,
    differing: &[&Comparison],
) -> io::Result<()> {
    for it in differing {
        let position = &record.game.positions()[it.ply];
        let (recorded, chosen) =
            (numbered_move(position, it.recorded), position.legal_san(it.chosen));
        let tie = if it.value == it.recorded_value { "a tie" } else { "" };
        let line = format!(
            "    {recorded:<14}{:<12} instead {chosen:<8}{:<12}{tie}",
            it.recorded_value, it.value
        );
        console.text(line.trim_end())?;
    }
    console.text("")
}

fn describe(
    record: &PgnGame,
    number: usize,
    agreement: &Agreement,
    differing: &[&Comparison],
) -> Json {
    let disagreement = |it: &&Comparison| {
        let fen = record.game.positions()[it.ply].to_string();
        json!({ "ply": it.ply + 1, "fen": fen, "recorded": it.recorded, "chosen": it.chosen, "tie": it.value == it.recorded_value })
    };
    let mut game = json!(agreement);
    game["title"] = title(record, number).into();
    game["disagreements"] = differing.iter().map(disagreement).collect();
    game
}
