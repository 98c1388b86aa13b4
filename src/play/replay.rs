//! The searches of a replay: what a scheme would have played in place of each recorded move.

use std::ops::AddAssign;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use super::replay_plan::ReplayPlan;
use crate::eval::Value;
use crate::notation::pgn::{PgnGame, PgnReader};
use crate::rules::{Game, Move};
use crate::search::{Basis, Bound, Engine, Finding, Hooks, Limits, Report, Settings};
use crate::support::named::{Named, named};
use crate::support::slots::OutOfMemory;
use crate::trace::{self, Recorder};

/// The nodes that are allowed for finding a nearer mate, beyond those for finding the scheme's again.
const MATE_NODES: u64 = 2_000_000;

named! {
    /// The original program's games that are built in.
    #[derive(Default)]
    pub enum GameSet: "set" {
        /// Games 2 to 6 of *Programme Playing Chess*, model-transcribed from its appendix.
        #[default]
        Report = "report",
        /// The four games against Kotok–McCarthy. Nothing may be fitted to them: they are the test.
        Match = "match-1967",
    }
}

impl GameSet {
    pub fn games(self) -> impl Iterator<Item = PgnGame> {
        let text = match self {
            Self::Report => include_str!("../../data/itep-games.pgn"),
            Self::Match => include_str!("../../data/match-1967.pgn"),
        };
        PgnReader::new(self.name(), text.as_bytes()).keeping_notes().flatten()
    }
}

/// How much is wanted of a replay. Each step costs more searches than the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// The scheme's move in place of each of the program's.
    Choices,
    /// The values of both moves too, as the scheme gives them, which may be as bounds.
    Values,
    /// Where the moves differ, exact values and the nearest mates.
    Disagreements,
    /// Exact values for every move of both sides.
    Annotations,
}

/// A recorded move beside the scheme's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ReplayedMove {
    /// From 0 for the game's first move.
    pub ply: usize,
    /// The depth of the values.
    pub depth: u8,
    pub recorded: Move,
    pub chosen: Move,
    /// None if they were not wanted, or if the limits did not allow a whole ply.
    pub values: Option<MoveValues>,
    /// All moves of the best value, under a scheme whose moves can tie.
    pub tied: Option<Vec<Move>>,
    pub legal_moves: usize,
    /// This and the rest speak of the search that chose the move, and of no other.
    pub nodes: u64,
    pub m20_time: Option<Duration>,
    pub unsettled: bool,
}

/// What the scheme makes of both moves, at one depth.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MoveValues {
    pub recorded: Finding,
    pub chosen: Finding,
}

/// Agreement over some moves.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize)]
pub struct Agreement {
    pub moves: usize,
    /// How often the scheme played the recorded move.
    pub exact: usize,
    /// Like `exact`, but counting 1/k where the recorded move is one of k best.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shared: Option<f64>,
    /// What a random legal move would score.
    pub random: f64,
    pub unsettled: usize,
    pub nodes: u64,
}

impl ReplayedMove {
    pub fn agreement(&self) -> Agreement {
        let share = |tied: &Vec<Move>| f64::from(tied.contains(&self.recorded)) / tied.len() as f64;
        Agreement {
            moves: 1,
            exact: (self.chosen == self.recorded).into(),
            shared: self.tied.as_ref().map(share),
            random: 1.0 / self.legal_moves as f64,
            unsettled: self.unsettled.into(),
            nodes: self.nodes,
        }
    }
}

impl AddAssign for Agreement {
    fn add_assign(&mut self, more: Self) {
        if self.shared.is_some() || more.shared.is_some() {
            // Where moves cannot tie, the scheme's is the one best.
            let shared = |agreement: &Self| agreement.shared.unwrap_or(agreement.exact as f64);
            self.shared = Some(shared(self) + shared(&more));
        }
        self.moves += more.moves;
        self.exact += more.exact;
        self.random += more.random;
        self.unsettled += more.unsettled;
        self.nodes += more.nodes;
    }
}

/// The searches of one game, which run in the background. It yields them in the order of the moves,
/// and waits for each.
pub struct ReplaySearches(std::vec::IntoIter<Receiver<Result<Option<ReplayedMove>, OutOfMemory>>>);

impl ReplaySearches {
    /// Queues a fresh search for each move, on all cores, behind those of any earlier game.
    pub fn start(plan: &Arc<ReplayPlan>, detail: Detail) -> Self {
        let mut receivers = Vec::new();
        for ply in searched_plies(plan, detail) {
            let (sender, receiver) = mpsc::sync_channel(1);
            let plan = Arc::clone(plan);
            rayon::spawn_fifo(move || {
                // After an error, nobody is waiting any more.
                let _ = sender.send(replay_move(&plan, ply, detail, None));
            });
            receivers.push(receiver);
        }
        Self(receivers.into_iter())
    }
}

impl Iterator for ReplaySearches {
    type Item = Result<ReplayedMove, OutOfMemory>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.find_map(|receiver| receiver.recv().ok()?.transpose())
    }
}

/// The moves that a replay searches, each by its ply.
pub fn searched_plies(plan: &ReplayPlan, detail: Detail) -> impl Iterator<Item = usize> {
    let plies = 0..plan.game.moves().len();
    plies.filter(move |&ply| detail == Detail::Annotations || plan.is_counted(ply))
}

/// As [`ReplaySearches`], with each search that chooses a move recorded. A trace takes one search at
/// a time, so each is made only when its move is asked for.
pub fn recorded_searches(
    plan: &ReplayPlan,
    detail: Detail,
    recorder: &mut Recorder,
) -> impl Iterator<Item = Result<ReplayedMove, OutOfMemory>> {
    searched_plies(plan, detail)
        .filter_map(move |ply| replay_move(plan, ply, detail, Some(recorder)).transpose())
}

fn replay_move(
    plan: &ReplayPlan,
    ply: usize,
    detail: Detail,
    mut recorder: Option<&mut Recorder>,
) -> Result<Option<ReplayedMove>, OutOfMemory> {
    let mut search = MoveSearch {
        engine: Engine::new(plan.settings(ply).clone())?,
        game: plan.game.truncated(ply),
        limits: plan.limits(ply),
    };
    let recorded = plan.game.moves()[ply];
    if let Some(recorder) = &mut recorder {
        recorder.recorded = Some(recorded);
    }
    let MoveSearch { engine, game, limits } = &mut search;
    let report = trace::search(recorder, engine, game, limits, Hooks::default());
    let Some(chosen) = report.best else { return Ok(None) };

    let mut depth = search.finished_depth(&report);
    let mut values = None;
    if detail != Detail::Choices {
        if chosen != recorded {
            depth = search.affordable_depth(recorded, depth);
        }
        if depth > 0 {
            values = search.values(&report, recorded, depth, detail)?;
        }
    }

    let mut tied = None;
    if plan.settings(ply).scheme.rules().has_ties()
        && plan.is_counted(ply)
        && search.has_fixed_depth()
        && let Some(best) = report.value()
    {
        tied = Some(best_moves(&mut search.engine, &search.game, depth, best));
    }
    Ok(Some(ReplayedMove {
        ply,
        depth,
        recorded,
        chosen,
        values,
        tied,
        legal_moves: search.game.position().legal_moves().len(),
        nodes: report.nodes,
        m20_time: report.m20_time,
        unsettled: report.rounds.is_some_and(|rounds| rounds.is_unsettled()),
    }))
}

/// The searches of one position.
struct MoveSearch {
    engine: Engine,
    game: Game,
    limits: Limits,
}

impl MoveSearch {
    const fn has_fixed_depth(&self) -> bool {
        self.limits.nodes.is_none() && self.limits.time.is_none()
    }

    fn finished_depth(&self, report: &Report) -> u8 {
        match self.limits.depth {
            Some(depth) if self.has_fixed_depth() => depth,
            _ => report.depth.saturating_sub(report.is_partial.into()),
        }
    }

    /// How much of a depth a move can have within the limits. A search that has seen a mate goes
    /// deeper than it could after a move that misses it.
    fn affordable_depth(&mut self, mv: Move, depth: u8) -> u8 {
        if self.has_fixed_depth() || depth == 0 {
            return depth;
        }
        let limits = Limits { moves: vec![mv], depth: Some(depth), ..self.limits.clone() };
        let report = self.engine.search(&self.game, &limits);
        self.finished_depth(&report)
    }

    /// The values at a depth of the report's move and the recorded one.
    fn values(
        &mut self,
        report: &Report,
        recorded: Move,
        depth: u8,
        detail: Detail,
    ) -> Result<Option<MoveValues>, OutOfMemory> {
        let (Some(chosen), Some(line)) = (report.best, report.lines.first()) else {
            return Ok(None);
        };
        let differs = chosen != recorded;
        let is_exact_wanted =
            detail == Detail::Annotations || (detail == Detail::Disagreements && differs);
        let is_at_depth =
            self.has_fixed_depth() || (report.depth == depth && report.basis == Basis::Search);
        let mut will_do = is_at_depth && (line.bound == Bound::Exact || !is_exact_wanted);

        // A reason needs whole lines.
        let settings = self.engine.settings();
        if is_exact_wanted && differs && settings.scheme.rules().table_ends_lines() {
            self.engine.configure(Settings { hash: 0, ..settings.clone() })?;
            will_do = false;
        }

        let alone = Limits { wants_exact_value: is_exact_wanted, ..Limits::depth(depth) };
        let chosen = if will_do {
            Some(Finding::from(line.clone()))
        } else {
            self.search_alone(chosen, &alone)
        };
        let Some(mut chosen) = chosen else { return Ok(None) };
        if is_exact_wanted {
            chosen = self.with_nearest_mate(chosen, depth, report);
        }
        if !differs {
            return Ok(Some(MoveValues { recorded: chosen.clone(), chosen }));
        }
        let Some(mut recorded) = self.search_alone(recorded, &alone) else { return Ok(None) };
        if is_exact_wanted {
            recorded = self.with_nearest_mate(recorded, depth, report);
        }
        Ok(Some(MoveValues { recorded, chosen }))
    }

    fn search_alone(&mut self, mv: Move, limits: &Limits) -> Option<Finding> {
        let report = self.engine.search(&self.game, &Limits { moves: vec![mv], ..limits.clone() });
        let line = report.lines.into_iter().next()?;
        Some(Finding::from(line))
    }

    /// The mate that a scheme comes across need not be the nearest, and may be known only as a bound.
    fn with_nearest_mate(&mut self, finding: Finding, depth: u8, report: &Report) -> Finding {
        if !finding.worth.value.is_decisive() {
            return finding;
        }
        let nodes = report.nodes.saturating_mul(2).saturating_add(MATE_NODES);
        self.engine.work_out(&self.game, finding.moves[0], depth, nodes).unwrap_or(finding)
    }
}

/// Asks for more and more lines until one of them falls short of the best value.
fn best_moves(engine: &mut Engine, game: &Game, depth: u8, best: Value) -> Vec<Move> {
    let mut lines = 2;
    loop {
        let report = engine.search(game, &Limits { lines, ..Limits::depth(depth) });
        let tied: Vec<_> = report
            .lines
            .iter()
            .filter(|line| line.value == best)
            .map(|line| line.moves[0])
            .collect();
        if tied.len() < lines {
            return tied;
        }
        lines *= 3;
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::play::replay_plan::Overrides;

    /// The first game of a text, and its replay by its own tags.
    pub fn replayed(pgn: &str, detail: Detail) -> (PgnGame, Arc<ReplayPlan>, Vec<ReplayedMove>) {
        let record =
            PgnReader::new("test", pgn.as_bytes()).keeping_notes().next().unwrap().unwrap();
        let plan = Arc::new(ReplayPlan::new(&record, &Overrides::default()).unwrap());
        let moves = ReplaySearches::start(&plan, detail).map(Result::unwrap).collect();
        (record, plan, moves)
    }

    fn score(pgn: &str) -> Agreement {
        let mut total = Agreement::default();
        for replayed in replayed(pgn, Detail::Choices).2 {
            assert_eq!(replayed.values, None);
            total += replayed.agreement();
        }
        total
    }

    #[test]
    fn the_programme_made_389_moves_in_the_report_and_136_in_the_match() {
        let moves = |record: PgnGame| {
            let plan = ReplayPlan::new(&record, &Overrides::default()).unwrap();
            (0..record.game.moves().len()).filter(|&ply| plan.is_counted(ply)).count()
        };
        assert_eq!(GameSet::Report.games().map(moves).collect::<Vec<_>>(), [80, 131, 95, 46, 37]);
        assert_eq!(GameSet::Match.games().map(moves).collect::<Vec<_>>(), [37, 39, 19, 41]);
    }

    #[test]
    fn one_of_three_best_moves_scores_a_third() {
        // At depth 3 the recorded values have Nc3, d4 and Nf3 tied, and only d5 in answer to e4.
        assert_eq!(score("[WhiteDepth \"3\"] 1. Nf3 *").shared, Some(1.0 / 3.0));
        let both = score("[WhiteDepth \"3\"] [BlackDepth \"3\"] 1. e4 d5 *");
        assert_eq!((both.moves, both.exact, both.shared), (2, 1, Some(1.0)));
    }

    #[test]
    fn a_move_that_misses_a_mate_is_valued_within_a_limit_on_nodes() {
        let pgn = "[FEN \"r5k1/5ppp/8/8/8/8/1Q3PPP/1R4K1 w - -\"] \
            [WhiteSettings \"scheme=extended,nodes=3000\"] 1. h3 *";
        let values = replayed(pgn, Detail::Annotations).2.remove(0).values.unwrap();
        assert_eq!(values.chosen.worth.value.mate(), Some(2));
        assert_eq!(values.recorded.worth.bound, Bound::Exact);
    }
}
