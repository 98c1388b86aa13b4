//! `chessbyte replay`

mod table;

use std::collections::VecDeque;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, ensure};
use table::{HEADING, Replayed, ReplayedGame, SearchRow};

use super::args::{self, OverwriteArg};
use super::console::{self, Console, Status, progress_bar};
use super::files::OutputPath;
use super::game_source::numbered_game;
use super::recording::Recording;
use super::setting_args::SchemeArgs;
use super::viewing::Viewing;
use crate::notation::pgn::{PgnGame, PgnReader};
use crate::notation::text::InputError;
use crate::play::annotate::annotate;
use crate::play::replay::{self, Detail, GameSet, ReplaySearches, ReplayedMove};
use crate::play::replay_plan::{Overrides, ReplayPlan};
use crate::search::Limits;
use crate::support::output::{Draft, Output};
use crate::support::slots::OutOfMemory;
use crate::support::threads;
use crate::trace::Recorder;

/// How far to read ahead of the game that is awaited, so that no core is idle.
const QUEUED_MOVES_PER_CORE: usize = 64;

/// Compare a scheme with the moves of recorded games, and annotate them
#[derive(clap::Args)]
#[command(
    after_help = "A game is replayed by the program that its tags name, unless flags say otherwise.\n\n\
        Examples:\n  chessbyte replay games.pgn --scheme extended --annotate notes.pgn\n  \
        chessbyte replay --scheme active-1 --forced limited --disagreements\n  \
        chessbyte replay --set match-1967 --game 3 --scheme m-20 --view"
)]
pub struct Args {
    /// The games [default: a built-in set]
    #[arg(value_name = "PGN")]
    games: Option<PathBuf>,
    /// The five games of the 1960s report, or the four of the 1966-67 match with Kotok-McCarthy
    #[arg(long, value_parser = args::choice::<GameSet>(), default_value_t, conflicts_with = "games")]
    set: GameSet,
    /// Only this one of the games, counted from 1
    #[arg(long, value_name = "K", value_parser = args::between::<u64>(1, u64::MAX))]
    game: Option<u64>,
    /// The depth constant in plies [default: the tags', or else 5, and 12 under extended]
    #[arg(long, value_name = "D", value_parser = args::depth())]
    depth: Option<u8>,
    /// Stop each search after this many nodes
    #[arg(long, value_name = "N", value_parser = args::between::<u64>(1, u64::MAX))]
    nodes: Option<u64>,
    /// Stop each search after this many milliseconds
    #[arg(long, value_name = "MS", value_parser = args::between::<u64>(1, u64::MAX))]
    movetime: Option<u64>,
    #[command(flatten)]
    scheme: SchemeArgs,
    /// List each move on which the scheme differs
    #[arg(long)]
    disagreements: bool,
    /// Write the games to this file, with a value for each move and a reason for each bad one
    #[arg(long, value_name = "FILE")]
    annotate: Option<OutputPath>,
    /// Record a search for each of the moves in this file
    #[arg(long, value_name = "FILE")]
    trace: Option<OutputPath>,
    /// Show the searches in a browser as they end, until Ctrl-C
    #[arg(long)]
    view: bool,
    #[command(flatten)]
    overwrite: OverwriteArg,
}

/// Games with their numbers in the file.
type NumberedGames = Box<dyn Iterator<Item = (Result<PgnGame, InputError>, u64)>>;

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let overrides = self.overrides()?;
        let games = self.numbered_games()?;
        let viewing = if self.view { Some(Viewing::on(None).context("--view")?) } else { None };
        let address = viewing.as_ref().map(Viewing::address);
        let annotated = self.output(self.annotate.as_ref())?;
        let trace = self.output(self.trace.as_ref())?;
        let mut recording = None;
        if trace.is_some() || self.view {
            recording = Some(Recording::start(trace.as_ref())?);
        }
        let mut live = None;
        if let (Some(viewing), Some(recording)) = (viewing, &recording) {
            viewing.open_browser();
            live = Some(viewing.show_live(console, &recording.name(), recording.read()?)?);
        }

        let mut replay = Replay {
            args: &self,
            overrides,
            recorder: recording.as_mut().map(|recording| &mut recording.recorder),
            annotated: annotated.as_ref().map(Output::draft).transpose()?,
            result: Replayed::default(),
            status: Status::Done,
            console,
        };
        replay.all(games)?;
        let Replay { annotated, mut result, status, .. } = replay;
        if let Some(draft) = annotated {
            draft.commit()?;
        }

        let is_written = recording.as_mut().map_or(Ok(true), Recording::finish)?;
        result.address = address;
        console.show(&result)?;
        if !is_written {
            return Ok(Status::BadInput);
        }
        if let Some(live) = live {
            live.wait(console)?;
        }
        Ok(status)
    }

    fn overrides(&self) -> anyhow::Result<Overrides> {
        let limits = Limits {
            depth: self.depth,
            nodes: self.nodes,
            time: self.movetime.map(Duration::from_millis),
            ..Limits::default()
        };
        Ok(Overrides {
            settings: self.scheme.settings()?,
            given: self.scheme.given.clone(),
            has_weights: self.scheme.has_weights(),
            limits: (limits != Limits::default()).then_some(limits),
        })
    }

    /// What messages call the games.
    fn name(&self) -> String {
        match &self.games {
            Some(path) => path.display().to_string(),
            None => format!("the set {}", self.set),
        }
    }

    fn numbered_games(&self) -> anyhow::Result<NumberedGames> {
        let records: Box<dyn Iterator<Item = _>> = match &self.games {
            Some(path) => {
                Box::new(PgnReader::open(path)?.on_warning(console::warn).keeping_notes())
            }
            None => Box::new(self.set.games().map(Ok)),
        };
        let Some(number) = self.game else { return Ok(Box::new(records.zip(1..))) };
        let record = numbered_game(records, self.name(), number)?;
        Ok(Box::new(std::iter::once((Ok(record), number))))
    }

    fn output(&self, path: Option<&OutputPath>) -> anyhow::Result<Option<Output>> {
        path.map(|path| self.overwrite.output(path)).transpose()
    }

    /// No search is made that nothing would show.
    const fn detail(&self, console: &Console) -> Detail {
        if self.annotate.is_some() {
            Detail::Annotations
        } else if self.disagreements {
            Detail::Disagreements
        } else if console.json {
            Detail::Values
        } else {
            Detail::Choices
        }
    }
}

/// A game that has been read, and has not yet had its turn to be shown.
struct QueuedGame {
    record: PgnGame,
    number: u64,
    /// None if the game's tags are at fault.
    plan: Option<Arc<ReplayPlan>>,
    /// How many of its moves are to be searched.
    searches: usize,
    /// None also where the searches are to be recorded, since those wait for their turn.
    started: Option<ReplaySearches>,
}

impl QueuedGame {
    /// A game with no searches takes room in the queue too.
    const fn size(&self) -> usize {
        1 + self.searches
    }
}

/// A replay under way.
struct Replay<'a> {
    args: &'a Args,
    overrides: Overrides,
    console: &'a mut Console,
    recorder: Option<&'a mut Recorder>,
    annotated: Option<Draft<'a>>,
    result: Replayed,
    status: Status,
}

impl Replay<'_> {
    fn all(&mut self, games: NumberedGames) -> anyhow::Result<()> {
        self.print(HEADING)?;
        let most_queued = QUEUED_MOVES_PER_CORE * threads::available();
        let mut queue = VecDeque::new();
        let mut has_moves = false;
        let mut unread = 0;
        for (record, number) in games {
            match record {
                Ok(record) => {
                    let game = self.start(record, number);
                    has_moves |= game.size() > 1;
                    queue.push_back(game);
                }
                Err(error) => {
                    self.status = self.console.reject(error);
                    unread += 1;
                }
            }
            while queue.iter().skip(1).map(QueuedGame::size).sum::<usize>() >= most_queued
                && let Some(game) = queue.pop_front()
            {
                self.finish(game)?;
            }
        }
        for game in queue {
            self.finish(game)?;
        }
        ensure!(has_moves, "{} has no moves to replay", self.args.name());
        if let Some(path) = &self.args.annotate
            && unread > 0
        {
            console::warn(format!(
                "{} lacks the games that could not be read: {unread}",
                path.display()
            ));
        }
        Ok(())
    }

    fn start(&mut self, record: PgnGame, number: u64) -> QueuedGame {
        let mut game = QueuedGame { record, number, plan: None, searches: 0, started: None };
        match ReplayPlan::new(&game.record, &self.overrides) {
            Ok(plan) => {
                let plan = Arc::new(plan);
                let detail = self.args.detail(self.console);
                game.searches = replay::searched_plies(&plan, detail).count();
                if self.recorder.is_none() {
                    game.started = Some(ReplaySearches::start(&plan, detail));
                }
                game.plan = Some(plan);
            }
            Err(cause) => {
                self.status = self.console.reject(game.record.fault(&self.args.name(), cause));
            }
        }
        game
    }

    fn finish(&mut self, game: QueuedGame) -> anyhow::Result<()> {
        let QueuedGame { record, number, plan, started, .. } = game;
        let Some(plan) = plan else { return self.write(&record) };
        let moves = self.await_moves(&record, &plan, started)?;
        let game = ReplayedGame::of(&record, number, &plan, &moves);
        self.print(&game)?;
        if self.args.disagreements {
            for disagreement in &game.disagreements {
                self.print(disagreement)?;
            }
            self.print("")?;
        }
        self.result.count(&game, &plan);
        // Without `--json`, memory does not grow with the games.
        if self.console.json {
            self.result.games.push(game);
            let rows = moves.iter().map(|replayed| SearchRow::of(number, &plan, replayed));
            self.result.searches.extend(rows);
        }
        if self.annotated.is_some() {
            self.write(&annotate(record, &plan, &moves))?;
        }
        Ok(())
    }

    fn await_moves(
        &mut self,
        record: &PgnGame,
        plan: &ReplayPlan,
        started: Option<ReplaySearches>,
    ) -> Result<Vec<ReplayedMove>, OutOfMemory> {
        let detail = self.args.detail(self.console);
        let bar = progress_bar(replay::searched_plies(plan, detail).count() as u64);
        let Some(recorder) = &mut self.recorder else {
            return bar.wrap_iter(started.into_iter().flatten()).collect();
        };
        recorder.begin_game(&record.game, &record.tags);
        bar.wrap_iter(replay::recorded_searches(plan, detail, recorder)).collect()
    }

    /// Adds a game to the annotated file, if there is one.
    fn write(&mut self, record: &PgnGame) -> anyhow::Result<()> {
        if let (Some(draft), Some(path)) = (&mut self.annotated, &self.args.annotate) {
            let written = draft.file.write_all(record.to_string().as_bytes());
            written.with_context(|| path.display().to_string())?;
        }
        Ok(())
    }

    /// Prints a line of the table. An annotation goes on when nobody reads that any more.
    fn print(&mut self, line: impl Display) -> io::Result<()> {
        match self.console.text(line) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe && self.annotated.is_some() => {
                Ok(())
            }
            printed => printed,
        }
    }
}
