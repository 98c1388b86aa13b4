//! What `replay` prints: a row for each game, and for each move on which the scheme differs.

use std::fmt;

use serde::Serialize;

use crate::cli::console::counted;
use crate::explain::Wording;
use crate::notation::numbered_move;
use crate::notation::pgn::PgnGame;
use crate::play::replay::{Agreement, MoveValues, ReplayedMove};
use crate::play::replay_plan::ReplayPlan;
use crate::rules::{Color, Move};
use crate::search::{Bound, Limits, Scheme, Worth};
use crate::support::excerpt;

pub const HEADING: &str =
    "game                                         depths  moves  exact      %  shared  scheme";

#[derive(Default, Serialize)]
pub struct Replayed {
    #[serde(flatten)]
    total: Agreement,
    pub games: Vec<ReplayedGame>,
    pub searches: Vec<SearchRow>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<String>,
    #[serde(skip)]
    can_be_unsettled: bool,
}

impl Replayed {
    /// Adds a game to the total.
    pub fn count(&mut self, game: &ReplayedGame, plan: &ReplayPlan) {
        self.total += game.agreement;
        for color in Color::BOTH {
            self.can_be_unsettled |= plan.side(color).settings.scheme.rules().can_be_unsettled();
        }
    }
}

/// All that follows the rows of the games.
impl fmt::Display for Replayed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_row(f, "total", "", self.total)?;
        write!(f, "\n\nA random legal move would score {:.1}.", self.total.random)?;
        if self.can_be_unsettled {
            let searches = counted(self.total.unsettled as u64, "search was", "searches were");
            write!(f, "\n{searches} unsettled after four rounds.")?;
        }
        Ok(())
    }
}

#[derive(Serialize)]
pub struct ReplayedGame {
    #[serde(flatten)]
    agreement: Agreement,
    title: String,
    pub disagreements: Vec<DifferingMove>,
    #[serde(skip)]
    depths: String,
    #[serde(skip)]
    schemes: String,
}

impl ReplayedGame {
    pub fn of(record: &PgnGame, number: u64, plan: &ReplayPlan, moves: &[ReplayedMove]) -> Self {
        let mut agreement = Agreement::default();
        let mut disagreements = Vec::new();
        for replayed in moves.iter().filter(|replayed| plan.is_counted(replayed.ply)) {
            agreement += replayed.agreement();
            if replayed.chosen != replayed.recorded {
                disagreements.push(DifferingMove::of(plan, replayed));
            }
        }
        Self {
            agreement,
            title: title(record, number),
            disagreements,
            depths: Color::BOTH.map(|color| depth(plan, color)).join("/"),
            schemes: plan.schemes(),
        }
    }
}

impl fmt::Display for ReplayedGame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_row(f, &self.title, &self.depths, self.agreement)?;
        write!(f, "  {}", self.schemes)
    }
}

/// A side's depth: `-` if its moves do not count, and `*` if it depends on nodes or time.
fn depth(plan: &ReplayPlan, color: Color) -> String {
    match plan.side(color).limits {
        _ if !plan.is_program[color as usize] => "-".to_owned(),
        Limits { depth: Some(depth), nodes: None, time: None, .. } => depth.to_string(),
        _ => "*".to_owned(),
    }
}

#[derive(Serialize)]
pub struct DifferingMove {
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
    fn of(plan: &ReplayPlan, replayed: &ReplayedMove) -> Self {
        let &ReplayedMove { ply, depth, recorded, chosen, .. } = replayed;
        let position = &plan.game.positions()[ply];
        let settings = plan.settings(ply);
        let wording = Wording::new(position, settings).at_depth(depth);
        let mut recorded_value = String::new();
        let mut chosen_value = String::new();
        let mut remark = "the limits allowed no values".to_owned();
        if let Some(values) = &replayed.values {
            recorded_value = wording.value(values.recorded.worth);
            chosen_value = wording.value(values.chosen.worth);
            remark = remark_on(values, settings.scheme);
        }
        let row = format!(
            "    {:<14}{recorded_value:<30} instead {:<8}{chosen_value:<30} {remark}",
            numbered_move(position, recorded),
            wording.san(chosen),
        );
        let tie = replayed.values.as_ref().is_some_and(is_tie);
        Self { ply: ply + 1, fen: position.to_string(), recorded, chosen, tie, row }
    }
}

impl fmt::Display for DifferingMove {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.row.trim_end())
    }
}

fn is_tie(MoveValues { recorded, chosen }: &MoveValues) -> bool {
    recorded.worth == chosen.worth && chosen.worth.bound == Bound::Exact
}

/// Why the scheme did not play a move that is no worse than its own.
fn remark_on(values: &MoveValues, scheme: Scheme) -> String {
    let recorded = values.recorded.worth;
    let chosen = values.chosen.worth;
    if is_tie(values) {
        "a tie".to_owned()
    } else if !recorded.is_above(chosen) {
        String::new()
    } else if recorded.value.material() == chosen.value.material() && chosen.value.is_decisive() {
        "the search did not know how near the mates are, which was worked out afterwards".to_owned()
    } else {
        format!("the game's move comes out better alone: {}", scheme.rules().why_it_misses_moves())
    }
}

/// One move's search. Both values are the mover's.
#[derive(Serialize)]
pub struct SearchRow {
    game: u64,
    /// From 1 for the game's first move.
    ply: usize,
    scheme: Scheme,
    depth: u8,
    played: Move,
    best: Move,
    played_value: Option<Worth>,
    best_value: Option<Worth>,
    nodes: u64,
    m20_seconds: Option<f64>,
}

impl SearchRow {
    pub fn of(game: u64, plan: &ReplayPlan, replayed: &ReplayedMove) -> Self {
        let values = replayed.values.as_ref();
        Self {
            game,
            ply: replayed.ply + 1,
            scheme: plan.settings(replayed.ply).scheme,
            depth: replayed.depth,
            played: replayed.recorded,
            best: replayed.chosen,
            played_value: values.map(|values| values.recorded.worth),
            best_value: values.map(|values| values.chosen.worth),
            nodes: replayed.nodes,
            m20_seconds: replayed.m20_time.map(|time| time.as_secs_f64()),
        }
    }
}

fn title(record: &PgnGame, number: u64) -> String {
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
