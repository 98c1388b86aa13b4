//! `chessbyte analyse`

use std::time::Duration;

use anyhow::{Context, ensure};
use serde_json::{Value as Json, json};

use super::args::{self, OverwriteArg};
use super::console::{Console, Status, grouped, note, pace, warn};
use super::files::OutputPath;
use super::game_source::GameArgs;
use super::recording::Recording;
use super::selection::{Selection, add_worth};
use super::setting_args::SearchArgs;
use super::viewing::Viewing;
use crate::explain::{Answer, QuestionError};
use crate::notation::numbered_line;
use crate::rules::{Game, MAX_MOVES};
use crate::search::{Engine, Hooks, Limits, Line, Pulse, Report, Settings, Stop, Worth};
use crate::trace;

const DEFAULT_DEPTH: u8 = 5;

/// Search one position
#[derive(clap::Args)]
#[command(
    alias = "analyze",
    after_help = "Examples:\n  chessbyte analyse --depth 6 --moves \"e4 e5 Nf3\"\n  \
        chessbyte analyse --depth 3 --scheme m-20\n  \
        chessbyte analyse --depth 4 --scheme active-3 --moves \"e4 e5\" --why Ba6\n  \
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
        let game = self.start.game()?;
        let settings = self.search.settings()?;
        let (position, limits, stop) = (game.position(), self.limits(), Stop::default());
        self.why.as_ref().map(|line| check_question(&game, line)).transpose().context("--why")?;
        let mut engine = Engine::new(settings)?;
        engine.lack_of_threads().into_iter().for_each(warn);
        let viewing = self.view.then(|| Viewing::on(None)).transpose().context("--view")?;
        let output = self.trace.as_ref().map(|path| self.overwrite.output(path)).transpose()?;
        let is_recorded = output.is_some() || self.why.is_some();
        let mut recording = is_recorded.then(|| Recording::start(output.as_ref())).transpose()?;
        recording.iter_mut().for_each(|it| it.recorder.writer.limit = self.trace_limit);

        console.text(format!(
            "{position}\n\n{:>5}  {:<13}{:>6}{:>15}  line",
            "depth", "value", "cp", "nodes"
        ))?;
        let progress = |report: &Report| {
            let (line, nodes) = (&report.lines[0], grouped(report.nodes));
            let moves = numbered_line(position, &line.moves);
            // Nobody is reading any more.
            if console
                .text(format!("{:>5}  {}{nodes:>15}  {moves}", report.depth, value_columns(line)))
                .is_err()
            {
                stop.stop();
            }
        };
        let hooks = Hooks { pulse: Some(show_pulse), ..Hooks::default() };
        let hooks = hooks.stopped_by(&stop).on_progress(progress);
        let recorder = recording.as_mut().map(|it| &mut it.recorder);
        let report = trace::search(recorder, &mut engine, &game, &limits, hooks);
        let failed = recording.as_mut().map(Recording::finish).transpose()? == Some(false);
        let recording = recording.filter(|_| !failed);
        let selection =
            report.rounds.as_ref().map(|it| Selection::of(engine.settings(), &game, it));

        if self.all_moves && report.best.is_some() {
            console.text("")?;
            for line in &report.lines {
                console.text(format!(
                    "{:>7}{}  {}",
                    "",
                    value_columns(line),
                    numbered_line(position, &line.moves)
                ))?;
            }
        }
        if let Some(mv) = report.own_choice {
            let san = position.legal_san(mv);
            console.text(format!("\nThe scheme's own choice is {san}, but with that move barred it found a better line."))?;
        }
        selection.iter().try_for_each(|selection| selection.print(console))?;
        let verdict = match (report.best, game.outcome()) {
            (Some(best), _) => format!("Best move {}", position.legal_san(best)),
            (None, outcome) => outcome.map(|outcome| outcome.to_string()).unwrap_or_default(),
        };
        console.text(format!(
            "\n{verdict}. {} nodes in {}.",
            grouped(report.nodes),
            pace(report.nodes, report.elapsed)
        ))?;
        if let Some(time) = report.m20_time {
            let (moves, time) = (grouped(report.m20_moves), roughly(time));
            console.text(format!("The M-20 would have made {moves} moves, in about {time}."))?;
        }
        let mut result = self.describe(engine.settings(), &report, selection.as_ref());
        drop(engine);
        if let Some((line, recording)) = self.why.as_ref().zip(recording.as_ref()) {
            result["why"] =
                tell_why(console, &recording.read()?.why_not(1, line).context("--why")?)?;
        }
        viewing.iter().for_each(|viewing| result["address"] = viewing.address().into());
        console.value(result)?;
        if let Some((viewing, recording)) = viewing.zip(recording) {
            viewing.open_browser();
            viewing.show(console, &recording.name(), recording.read()?)?;
        }
        Ok(if failed { Status::BadInput } else { Status::Done })
    }

    fn limits(&self) -> Limits {
        Limits {
            depth: self
                .depth
                .or((self.nodes.is_none() && self.movetime.is_none()).then_some(DEFAULT_DEPTH)),
            nodes: self.nodes,
            time: self.movetime.map(Duration::from_millis),
            lines: if self.all_moves { MAX_MOVES } else { 1 },
            ..Limits::default()
        }
    }

    fn describe(
        &self,
        settings: &Settings,
        report: &Report,
        selection: Option<&Selection>,
    ) -> Json {
        let mut result = json!({
            "scheme": settings.scheme,
            "depth": report.depth,
            "best": report.best,
            "nodes": report.nodes,
            "seconds": report.elapsed.as_secs_f64(),
        });
        report.lines.iter().take(1).for_each(|line| add_line(&mut result, line));
        if let Some(mv) = report.own_choice {
            result["own_choice"] = json!(mv);
        }
        if let Some(time) = report.m20_time {
            result["m20_moves"] = json!(report.m20_moves);
            result["m20_seconds"] = json!(time.as_secs_f64());
        }
        if self.all_moves {
            let describe = |line: &Line| {
                let mut entry = json!({ "move": line.moves.first()? });
                add_line(&mut entry, line);
                Some(entry)
            };
            result["moves"] = report.lines.iter().filter_map(describe).collect();
        }
        if let Some(rounds) = &report.rounds {
            result["rounds"] = json!(rounds.count);
            result["unsettled"] = json!(rounds.is_unsettled());
            result["selection"] = selection.map(Selection::describe).into();
        }
        result
    }
}

/// Shows where a long depth has got to, ever less often.
fn show_pulse(pulse: &Pulse) {
    pulse.runaway_warning("--line-limit").into_iter().for_each(warn);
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

/// In the largest unit of which there are at least two.
fn roughly(time: Duration) -> String {
    let units = [("years", 31_557_600.), ("days", 86_400.), ("hours", 3_600.), ("minutes", 60.)];
    let seconds = time.as_secs_f64();
    let (unit, length) =
        units.into_iter().find(|&(_, length)| seconds >= 2. * length).unwrap_or(("seconds", 1.));
    let amount = seconds / length;
    format!("{amount:.*} {unit}", usize::from(amount < 10.))
}

fn value_columns(line: &Line) -> String {
    let centipawns =
        if line.value.mate().is_some() { String::new() } else { format!("{:+}", line.centipawns) };
    format!("{:<13}{centipawns:>6}", Worth { value: line.value, bound: line.bound })
}

fn add_line(entry: &mut Json, line: &Line) {
    add_worth(entry, Worth { value: line.value, bound: line.bound });
    if line.value.mate().is_none() {
        entry["cp"] = json!(line.centipawns);
    }
    entry["pv"] = json!(line.moves);
}

/// A slip in the question should not cost a whole search.
fn check_question(game: &Game, line: &str) -> anyhow::Result<()> {
    let mut asked = Game::new(*game.position());
    asked.play_text(line)?;
    ensure!(!asked.moves().is_empty(), QuestionError::NoMove);
    Ok(())
}

fn tell_why(console: &mut Console, answer: &Answer) -> std::io::Result<Json> {
    console.text(format!("\n{answer:#}"))?;
    let mut told = json!({ "node": answer.node, "move": answer.mv, "reason": answer.reason, "text": answer.to_string() });
    answer
        .value
        .into_iter()
        .for_each(|(value, bound)| add_worth(&mut told, Worth { value, bound }));
    told["line"] = json!(answer.line);
    Ok(told)
}
