//! Another UCI engine, asked for its counts.

use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, anyhow, bail};

use super::dialogue::{AnswerWait, Dialogue};
use super::layout::{AnswerLayout, AnswerState, Division, PerftAnswer, PerftQuestion};
use super::line::AnswerLine;
use super::link::EngineLink;
use crate::cli::console::spinner;
use crate::rules::perft::PerftCounter;
use crate::rules::{Game, Move, Position};

/// The wait for `uciok`, and the shortest wait for a count.
const LEAST_WAIT: Duration = Duration::from_secs(10);
const LEAST_SILENCE: Duration = Duration::from_millis(500);
/// A path may take so many times as long as in the last count before the engine is taken to hang.
const SLOWDOWN: u32 = 10;
/// Even an engine that lists every move twice, at every depth, prints fewer.
const MOST_LINES: usize = 16_384;
const ENDLESS: &str = "prints lines without end";
const SEARCHES: &str = "searches when it is told to count. If it has a command for that, name it \
    with --command, such as \"perft {depth}\" or \"divide {depth}\"";
const OTHER_COMMAND: &str = "If it has another command, name that with --command, such as \
    \"divide {depth}\" or \"perft {depth} {fen}\"";

/// The layout is learnt from the start, or from this position if the engine miscounts that. Each
/// has thousands of paths, so no time or depth is likely to be taken for its count.
const KINGS_AND_KNIGHTS: &str = "8/5nk1/8/8/8/8/1KN5/8 w - - 0 1";
const SAMPLE_DEPTH: u8 = 3;

/// The command that makes an engine count, with `{depth}` and perhaps `{fen}` to be filled in.
#[derive(Clone)]
pub struct PerftCommand(String);

impl Default for PerftCommand {
    fn default() -> Self {
        Self("go perft {depth}".to_owned())
    }
}

impl FromStr for PerftCommand {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        let words = text.replace("{depth}", "").replace("{fen}", "");
        if text.is_empty() || words.contains(['{', '}']) {
            return Err("expected a command such as `divide {depth}` or `perft {depth} {fen}`");
        }
        Ok(Self(if text.contains("{depth}") {
            text.to_owned()
        } else {
            format!("{text} {{depth}}")
        }))
    }
}

impl PerftCommand {
    pub fn has_fen(&self) -> bool {
        self.0.contains("{fen}")
    }

    pub fn filled_in(&self, position: &Position, depth: u8) -> String {
        self.0.replace("{depth}", &depth.to_string()).replace("{fen}", &position.to_string())
    }
}

/// The UCI command for a game. It gives the moves, so that a fault in making them shows.
pub fn position_command(game: &Game) -> String {
    let start = game.positions()[0];
    let mut command = if start == Position::start() {
        "position startpos".to_owned()
    } else {
        format!("position fen {start}")
    };
    if !game.moves().is_empty() {
        command += " moves";
    }
    for mv in game.moves() {
        command += &format!(" {mv}");
    }
    command
}

pub struct Rival {
    pub command: PerftCommand,
    pub layout: AnswerLayout,
    dialogue: Dialogue,
    time_limit: Option<Duration>,
    /// The number of paths in the engine's largest count so far.
    largest_count: u128,
    /// The engine's speed in that count.
    seconds_per_path: f64,
}

impl Rival {
    /// Greets the engine and learns its layout. Without a `time_limit`, the wait for each count is
    /// judged from the earlier ones.
    pub fn meet(
        link: Box<dyn EngineLink>,
        name: String,
        command: PerftCommand,
        time_limit: Option<Duration>,
    ) -> anyhow::Result<Self> {
        let mut rival = Self {
            command,
            layout: AnswerLayout::default(),
            dialogue: Dialogue::open(link, name, time_limit.unwrap_or(LEAST_WAIT))?,
            time_limit,
            largest_count: 0,
            seconds_per_path: 0.0,
        };
        rival.layout = rival.learn_layout()?;
        Ok(rival)
    }

    pub fn name(&self) -> &str {
        &self.dialogue.name
    }

    fn learn_layout(&mut self) -> anyhow::Result<AnswerLayout> {
        let first = self.sample(Position::start())?;
        let last_line = self.dialogue.last_line_clause();
        let command = self.command.filled_in(&first.position, SAMPLE_DEPTH);
        let second = self.sample(KINGS_AND_KNIGHTS.parse()?)?;
        let name = self.name();
        let Some(layout) = first.layout().or_else(|| second.layout()) else {
            bail!(
                "the answer of {name} to `{command}` from the start has no total of {}, and no \
                count for each move{last_line}. {OTHER_COMMAND}",
                first.question().total()
            );
        };
        if first.total_by(&layout) == second.total_by(&layout) {
            bail!("{name} ignores `position fen`: its count stays the same. {OTHER_COMMAND}");
        }
        Ok(layout)
    }

    /// Asks for a count with no knowledge of the layout.
    fn sample(&mut self, position: Position) -> anyhow::Result<SampleAnswer> {
        let mut sample = SampleAnswer::new(position);
        let limit = self.time_limit.unwrap_or(LEAST_WAIT);
        let silence = limit.max(LEAST_WAIT) / 5;
        // What follows the total is part of the layout too.
        let wait = AnswerWait { limit, silence, afterword: Duration::from_millis(50) };
        let setup = position_command(&Game::new(position));
        let command = self.command.filled_in(&position, SAMPLE_DEPTH);
        self.dialogue.send(&setup);
        let time = self
            .dialogue
            .ask(&command, wait, AnswerState::Doubtful, |line| sample.add(line))
            .with_context(|| format!("after `{setup}`"))?;
        self.note_speed(sample.question().total(), time);
        Ok(sample)
    }

    /// `setup` is the UCI command for the question's position.
    pub fn divide(&mut self, setup: &str, question: &PerftQuestion) -> anyhow::Result<Division> {
        let _waiting = spinner().with_message(format!("waiting for {}", self.name()));
        let command = self.command.filled_in(question.position, question.depth);
        let wait = self.wait_for(question.total());
        let mut answer = PerftAnswer::new(&self.layout, question);
        self.dialogue.send(setup);
        let time = self
            .dialogue
            .ask(&command, wait, answer.state(), |line| {
                answer.add(line);
                if answer.len() > MOST_LINES { Err(ENDLESS) } else { Ok(answer.state()) }
            })
            .with_context(|| format!("after `{setup}`"))?;
        let division = answer.finish().map_err(|why| {
            anyhow!("after `{setup}`: the answer of {} to `{command}` {why}", self.name())
        })?;
        self.note_speed(question.total(), time);
        Ok(division)
    }

    /// Sets a position without asking anything of it.
    pub fn set_up(&mut self, game: &Game) {
        self.dialogue.send(&position_command(game));
    }

    fn wait_for(&self, paths: u128) -> AnswerWait {
        let expected = Duration::try_from_secs_f64(self.seconds_per_path * paths as f64);
        let expected = expected.unwrap_or(Duration::MAX);
        let limit = LEAST_WAIT.saturating_add(expected.saturating_mul(SLOWDOWN));
        let silence = LEAST_SILENCE.saturating_add(expected.saturating_mul(2));
        AnswerWait { limit: self.time_limit.unwrap_or(limit), silence, afterword: Duration::ZERO }
    }

    fn note_speed(&mut self, paths: u128, time: Duration) {
        if paths > self.largest_count {
            self.largest_count = paths;
            self.seconds_per_path = time.as_secs_f64() / paths as f64;
        }
    }
}

/// An answer that is kept whole, so that the layout can be learnt from it.
struct SampleAnswer {
    position: Position,
    rows: Vec<(Move, u128)>,
    lines: Vec<String>,
    has_right_total: bool,
}

impl SampleAnswer {
    fn new(position: Position) -> Self {
        let rows = PerftCounter::default().divide(&position, SAMPLE_DEPTH);
        Self { position, rows, lines: Vec::new(), has_right_total: false }
    }

    fn question(&self) -> PerftQuestion<'_> {
        let position = &self.position;
        PerftQuestion { position, depth: SAMPLE_DEPTH, rows: &self.rows, other_total: None }
    }

    fn add(&mut self, line: &str) -> Result<AnswerState, &'static str> {
        if self.lines.len() > MOST_LINES {
            return Err(ENDLESS);
        }
        self.lines.push(line.to_owned());
        let total = self.question().total();
        self.has_right_total |= AnswerLine::read(line).counts().any(|(_, count)| count == total);
        if self.has_right_total {
            return Ok(AnswerState::Complete);
        }
        if line.starts_with("info") && line.contains(" score ") {
            return Err(SEARCHES);
        }
        Ok(AnswerState::Doubtful)
    }

    fn read_lines(&self) -> Vec<AnswerLine> {
        self.lines.iter().map(|line| AnswerLine::read(line)).collect()
    }

    fn layout(&self) -> Option<AnswerLayout> {
        AnswerLayout::learn(&self.read_lines(), &self.question())
    }

    fn total_by(&self, layout: &AnswerLayout) -> Option<u128> {
        let question = self.question();
        let mut answer = PerftAnswer::new(layout, &question);
        for line in &self.lines {
            answer.add(line);
        }
        Some(answer.finish().ok()?.total)
    }
}
