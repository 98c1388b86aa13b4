//! `chessbyte replay`

use std::fmt;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use serde::Serialize;

use super::args::{self, OverwriteArg};
use super::console::{self, Console, Status, progress_bar};
use super::files::OutputPath;
use super::recording::Recording;
use super::setting_args::SchemeArgs;
use super::viewing::Viewing;
use crate::explain::Wording;
use crate::notation::numbered_move;
use crate::notation::pgn::{PgnGame, PgnReader};
use crate::play::replay::{self, Agreement, Depths, GameSet, ReplayedMove};
use crate::rules::{Game, Move};
use crate::search::{Bound, Settings};
use crate::support::excerpt;
use crate::trace::Recorder;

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
        let name = self.games.as_ref().map(|path| path.display().to_string()).unwrap_or_default();
        let records: Box<dyn Iterator<Item = _>> = match &self.games {
            Some(path) => Box::new(PgnReader::open(path)?.on_warning(console::warn)),
            None => Box::new(self.set.games().map(Ok)),
        };
        let viewing = if self.view { Some(Viewing::on(None).context("--view")?) } else { None };
        let output = self.trace.as_ref().map(|path| self.overwrite.output(path)).transpose()?;
        let mut recording = None;
        if output.is_some() || self.view {
            recording = Some(Recording::start(output.as_ref())?);
        }

        let mut status = Status::Done;
        let mut result = Replayed {
            total: Agreement::default(),
            games: Vec::new(),
            address: viewing.as_ref().map(Viewing::address),
            can_be_unsettled: settings.scheme.rules().can_be_unsettled(),
        };
        console.text(format!(
            "{:<44}{:>7}{:>7}{:>7}{:>7}{:>8}",
            "game", "depths", "moves", "exact", "%", "shared"
        ))?;
        for (record, number) in records.zip(1..) {
            let with_depths = record.and_then(|record| match Depths::of(&record, self.depth) {
                Ok(depths) => Ok((record, depths)),
                Err(cause) => Err(record.fault(&name, cause)),
            });
            let (record, depths) = match with_depths {
                Ok(with_depths) => with_depths,
                Err(error) => {
                    status = console.reject(error);
                    continue;
                }
            };
            let recorder = recording.as_mut().map(|recording| &mut recording.recorder);
            let compared = replay_game(&record.game, depths, &settings, recorder)?;
            let game = ReplayedGame::of(&record, number, depths, &compared, &settings);
            console.text(&game)?;
            if self.disagreements {
                for disagreement in &game.disagreements {
                    console.text(disagreement)?;
                }
                console.text("")?;
            }
            result.total += game.agreement;
            // Without `--json`, memory does not grow with the games.
            if console.json {
                result.games.push(game);
            }
        }
        ensure!(result.total.moves > 0, "{name} has no moves to replay");
        let is_written = recording.as_mut().map_or(Ok(true), Recording::finish)?;
        console.show(&result)?;
        if !is_written {
            return Ok(Status::BadInput);
        }
        if let (Some(viewing), Some(recording)) = (viewing, recording) {
            viewing.open_browser();
            viewing.show(console, &recording.name(), recording.read()?)?;
        }
        Ok(status)
    }
}

fn replay_game(
    game: &Game,
    depths: Depths,
    settings: &Settings,
    recorder: Option<&mut Recorder>,
) -> anyhow::Result<Vec<ReplayedMove>> {
    let sides = depths.0.iter().flatten().count();
    let passes = if recorder.is_some() { 2 } else { 1 };
    let bar = progress_bar((game.moves().len() * sides * passes / 2) as u64);
    let compared = replay::compare(game, depths, settings, || bar.inc(1))?;
    if let Some(recorder) = recorder {
        replay::record(game, &compared, settings, recorder, || bar.inc(1))?;
    }
    Ok(compared)
}

#[derive(Serialize)]
struct Replayed {
    #[serde(flatten)]
    total: Agreement,
    games: Vec<ReplayedGame>,
    #[serde(skip_serializing_if = "Option::is_none")]
    address: Option<String>,
    #[serde(skip)]
    can_be_unsettled: bool,
}

/// All that follows the rows of the games.
impl fmt::Display for Replayed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_row(f, "total", "", self.total)?;
        write!(f, "\n\nA random legal move would score {:.1}.", self.total.random)?;
        if self.can_be_unsettled {
            write!(f, "\n{} searches were unsettled after four rounds.", self.total.unsettled)?;
        }
        Ok(())
    }
}

#[derive(Serialize)]
struct ReplayedGame {
    #[serde(flatten)]
    agreement: Agreement,
    title: String,
    disagreements: Vec<DifferingMove>,
    #[serde(skip)]
    depths: Depths,
}

impl ReplayedGame {
    fn of(
        record: &PgnGame,
        number: usize,
        depths: Depths,
        compared: &[ReplayedMove],
        settings: &Settings,
    ) -> Self {
        let mut agreement = Agreement::default();
        let mut disagreements = Vec::new();
        for comparison in compared {
            agreement += comparison.agreement();
            if comparison.chosen != comparison.recorded {
                disagreements.push(DifferingMove::of(&record.game, comparison, settings));
            }
        }
        Self { agreement, title: title(record, number), disagreements, depths }
    }
}

impl fmt::Display for ReplayedGame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let depths =
            self.depths.0.map(|depth| depth.map_or("-".to_owned(), |depth| depth.to_string()));
        write_row(f, &self.title, &depths.join("/"), self.agreement)
    }
}

#[derive(Serialize)]
struct DifferingMove {
    /// From 1 for the game's first move.
    ply: usize,
    fen: String,
    recorded: Move,
    chosen: Move,
    tie: bool,
    #[serde(skip)]
    row: String,
}

impl DifferingMove {
    fn of(game: &Game, replayed: &ReplayedMove, settings: &Settings) -> Self {
        let &ReplayedMove { ply, depth, recorded, chosen, worth, recorded_worth, .. } = replayed;
        let position = &game.positions()[ply];
        let wording = Wording::new(position, settings).at_depth(depth);
        let tie = worth == recorded_worth && worth.bound == Bound::Exact;
        let remark = if tie {
            "a tie".to_owned()
        } else if recorded_worth.is_above(worth) {
            format!(
                "the game's move comes out better alone: {}",
                settings.scheme.rules().why_it_misses_moves()
            )
        } else {
            String::new()
        };
        let row = format!(
            "    {:<14}{:<30} instead {:<8}{:<30} {remark}",
            numbered_move(position, recorded),
            wording.value(recorded_worth),
            wording.san(chosen),
            wording.value(worth),
        );
        Self { ply: ply + 1, fen: position.to_string(), recorded, chosen, tie, row }
    }
}

impl fmt::Display for DifferingMove {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.row.trim_end())
    }
}

fn title(record: &PgnGame, number: usize) -> String {
    let tag = |name| excerpt(record.tag(name).unwrap_or("?"));
    let round = match record.tag("Round") {
        None | Some("?" | "-" | "") => number.to_string(),
        Some(round) => excerpt(round),
    };
    format!("{round}. {} - {}", tag("White"), tag("Black"))
}

fn write_row(
    f: &mut fmt::Formatter<'_>,
    title: &str,
    depths: &str,
    agreement: Agreement,
) -> fmt::Result {
    let Agreement { moves, exact, shared, .. } = agreement;
    let percent = 100.0 * exact as f64 / moves.max(1) as f64;
    let shared = shared.map_or("-".to_owned(), |shared| format!("{shared:.1}"));
    write!(f, "{title:<44.44}{depths:>7}{moves:>7}{exact:>7}{percent:>7.1}{shared:>8}")
}
