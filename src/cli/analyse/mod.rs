//! `chessbyte analyse`

mod analysis;
mod list;
mod selection;

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use analysis::{Analysis, VALUE_WIDTH, WhyNot};
use anyhow::{Context, ensure};

use super::args::{self, OverwriteArg};
use super::console::{Console, Status, grouped, note, warn};
use super::files::OutputPath;
use super::game_source::GameArgs;
use super::recording::Recording;
use super::setting_args::SearchArgs;
use super::viewing::Viewing;
use crate::explain::{QuestionError, Wording};
use crate::rules::{Game, MAX_MOVES};
use crate::search::{Engine, Hooks, Limits, Pulse, Report, Stop, Worth};
use crate::trace::{self, Recorder};

const DEFAULT_DEPTH: u8 = 5;
const FOR_ONE_POSITION: [&str; 10] =
    ["position", "moves", "pgn", "game", "ply", "all_moves", "why", "trace", "trace_limit", "view"];

/// Search one position, or each of a test suite
#[derive(clap::Args)]
#[command(
    alias = "analyze",
    after_help = "Examples:\n  chessbyte analyse --depth 6 --moves \"e4 e5 Nf3\"\n  \
        chessbyte analyse --depth 3 --scheme m-20\n  \
        chessbyte analyse --depth 4 --scheme active-3 --moves \"e4 e5\" --why Ba6\n  \
        chessbyte analyse --depth 4 --list suite.epd\n  \
        chessbyte analyse --pgn games.pgn --game 2 --ply 20 --trace move.cbt --view"
)]
pub struct Args {
    /// The depth constant in plies [default: 5, unless another limit is given]
    #[arg(long, value_name = "D", value_parser = args::depth())]
    depth: Option<u8>,
    /// Stop after this many nodes
    #[arg(long, value_name = "N", value_parser = args::between::<u64>(1, u64::MAX))]
    nodes: Option<u64>,
    /// Stop after this many milliseconds
    #[arg(long, value_name = "MS")]
    movetime: Option<u64>,
    #[command(flatten)]
    start: GameArgs,
    /// Search each position of this EPD file, on all cores, and check its bm, am and dm
    #[arg(long, value_name = "FILE", conflicts_with_all = FOR_ONE_POSITION)]
    list: Option<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
    /// Give every legal move its value
    #[arg(long)]
    all_moves: bool,
    /// Then say why the search did not take this move, or this line
    #[arg(long, value_name = "MOVE")]
    why: Option<String>,
    /// Record every node in this file
    #[arg(long, value_name = "FILE")]
    trace: Option<OutputPath>,
    /// Stop recording at this size; 0 for no limit
    #[arg(long, value_name = "MB", default_value_t = 0, requires = "trace")]
    trace_limit: u64,
    /// Then show the trace in a browser, until Ctrl-C
    #[arg(long, requires = "trace")]
    view: bool,
    #[command(flatten)]
    overwrite: OverwriteArg,
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        if let Some(path) = &self.list {
            return list::analyse_list(console, path, &self.search.settings()?, &self.limits());
        }
        let game = self.start.game()?;
        let settings = self.search.settings()?;
        if let Some(line) = &self.why {
            check_question(&game, line).context("--why")?;
        }
        let mut engine = Engine::new(settings)?;
        if let Some(warning) = engine.lack_of_threads() {
            warn(warning);
        }
        let viewing = if self.view { Some(Viewing::on(None).context("--view")?) } else { None };
        let output = self.trace.as_ref().map(|path| self.overwrite.output(path)).transpose()?;
        let mut recording = None;
        if output.is_some() || self.why.is_some() {
            let started = recording.insert(Recording::start(output.as_ref())?);
            started.recorder.writer.limit = self.trace_limit;
        }

        let recorder = recording.as_mut().map(|recording| &mut recording.recorder);
        let report = search_aloud(console, &mut engine, &game, &self.limits(), recorder)?;
        let is_written = recording.as_mut().map_or(Ok(true), Recording::finish)?;
        let mut analysis = Analysis::of(&game, engine.settings(), &report);
        if self.all_moves {
            analysis.list_all_moves(&report);
        }
        console.text(&analysis)?;
        // An answer may search again, and needs room for that.
        drop(engine);

        analysis.address = viewing.as_ref().map(Viewing::address);
        if !is_written {
            console.value(&analysis)?;
            return Ok(Status::BadInput);
        }
        if let (Some(line), Some(recording)) = (&self.why, &recording) {
            let answer = recording.read()?.why_not(1, line).context("--why")?;
            console.text(format!("\n{answer:#}"))?;
            analysis.why = Some(WhyNot::from(answer));
        }
        console.value(&analysis)?;
        if let (Some(viewing), Some(recording)) = (viewing, recording) {
            viewing.open_browser();
            viewing.show(console, &recording.name(), recording.read()?)?;
        }
        Ok(Status::Done)
    }

    fn limits(&self) -> Limits {
        let has_other_limit = self.nodes.is_some() || self.movetime.is_some();
        Limits {
            depth: if has_other_limit { self.depth } else { self.depth.or(Some(DEFAULT_DEPTH)) },
            nodes: self.nodes,
            time: self.movetime.map(Duration::from_millis),
            lines: if self.all_moves { MAX_MOVES } else { 1 },
            ..Limits::default()
        }
    }
}

/// Searches, and prints a row for each depth as it ends.
fn search_aloud(
    console: &mut Console,
    engine: &mut Engine,
    game: &Game,
    limits: &Limits,
    recorder: Option<&mut Recorder>,
) -> io::Result<Report> {
    let position = game.position();
    let wording = Wording::new(position, engine.settings());
    let value_heading = format!("value for {}", position.turn());
    console
        .text(format!("{position}\n\ndepth  {value_heading:<VALUE_WIDTH$}{:>13}  line", "nodes"))?;
    let stop = Stop::default();
    let print_depth = |report: &Report| {
        let line = &report.lines[0];
        let row = format!(
            "{:>5}  {:<VALUE_WIDTH$}{:>13}  {}",
            report.depth,
            wording.at_depth(report.depth).value(Worth::from(line)),
            grouped(report.nodes),
            wording.line(&line.moves)
        );
        // Nobody is reading any more.
        if console.text(row).is_err() {
            stop.stop();
        }
    };
    let hooks = Hooks { pulse: Some(show_pulse), ..Hooks::default() };
    let hooks = hooks.stopped_by(&stop).on_progress(print_depth);
    Ok(trace::search(recorder, engine, game, limits, hooks))
}

/// Shows where a long depth has got to, ever less often.
fn show_pulse(pulse: &Pulse) {
    if let Some(warning) = pulse.runaway_warning("--line-limit") {
        warn(warning);
    }
    let seconds = pulse.elapsed.as_secs();
    if seconds > 1 && (seconds.is_power_of_two() || seconds.is_multiple_of(60)) {
        let current = pulse.current.map(|(mv, number)| format!(", move {number} ({mv})"));
        note(format_args!(
            "after {seconds} s: depth {}{}, {} nodes, longest line {} plies",
            pulse.depth,
            current.unwrap_or_default(),
            grouped(pulse.nodes),
            pulse.longest_line
        ));
    }
}

/// A slip in the question should not cost a whole search.
fn check_question(game: &Game, line: &str) -> anyhow::Result<()> {
    let mut asked = Game::new(*game.position());
    asked.play_text(line)?;
    ensure!(!asked.moves().is_empty(), QuestionError::NoMove);
    Ok(())
}
