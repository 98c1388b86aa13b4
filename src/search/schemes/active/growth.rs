//! What the selection saved against the search that the report had.
//!
//! `cargo test --lib growth -- --nocapture` prints the table in `docs/scheme.md`.

use std::ops::ControlFlow::{self, Continue};

use super::forced::{CachedForcedGame, ForcedUsage};
use super::memory::{Memory, Variant};
use crate::eval::Value;
use crate::notation::pgn::PgnReader;
use crate::rules::{Game, Move, MoveList};
use crate::search::general::{
    Child, ModelGame, Node, Observer, Path, Searcher, SharedContext, Silent, Supervisor, Window,
};
use crate::search::scheme_rules::SchemeRules;
use crate::search::testing::engine;
use crate::search::vocabulary::{Arrival, End, GameKind, Purpose};
use crate::search::{Limits, Settings, Stop, Timer};
use crate::support::thread_pool::ThreadPool;

/// The absolute scheme with nothing added: all moves, in the tie order.
#[derive(Clone, Copy)]
struct PlainAlphaBeta {
    depth: u8,
}

impl ModelGame<Memory> for PlainAlphaBeta {
    type NodeState = MoveList;

    fn kind(self) -> GameKind {
        GameKind::Absolute
    }

    fn depth(self) -> u8 {
        self.depth
    }

    fn open(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &mut Node,
        moves: &mut MoveList,
    ) -> ControlFlow<End> {
        *moves = search.shared.settings.parameters.readings.tie_order.moves(node.position.board());
        moves.reverse();
        Continue(())
    }

    fn next_move(
        self,
        _: &mut Searcher<impl Observer, Memory>,
        _: &mut Node,
        moves: &mut MoveList,
    ) -> Option<Move> {
        moves.pop()
    }

    fn follow(
        self,
        search: &mut Searcher<impl Observer, Memory>,
        node: &Node,
        _: &mut MoveList,
        child: &Child,
    ) -> Value {
        let arrival = Arrival::by(child.mv, Purpose::Move);
        let ply = node.ply + 1;
        let window = node.window.flipped();
        if self.depth == 1 {
            let forced = CachedForcedGame::new(search.shared.settings, ForcedUsage::Ending);
            -search.search(forced, &child.position, arrival, ply, window)
        } else {
            -search.search(Self { depth: self.depth - 1 }, &child.position, arrival, ply, window)
        }
    }
}

/// The nodes of one search at one depth, with no table: plain alpha-beta, or a variant's rounds.
fn nodes(game: &Game, depth: u8, variant: Option<Variant>) -> u64 {
    let settings = Settings::default();
    let position = game.position();
    let supervisor = Supervisor::new(&Limits::default(), Stop::default(), Timer::started());
    let pool = ThreadPool::default();
    let shared =
        SharedContext::new(&settings, Variant::First.scoring(&settings), &pool, &supervisor);
    let mut memory = Memory::new(variant.unwrap_or(Variant::First), 0).unwrap();
    let mut search = Searcher::new(shared, &mut memory, Silent, Path::new(game));
    if variant.is_some() {
        let moves = settings.parameters.readings.tie_order.moves(position.board());
        let expected = search.preliminary_value(position);
        search.play_rounds(position, &moves, depth, expected).unwrap();
    } else {
        let value =
            search.search(PlainAlphaBeta { depth }, position, Arrival::ROOT, 0, Window::OPEN);
        assert_eq!(
            engine(settings.clone()).search(game, &Limits::depth(depth)).value(),
            Some(value)
        );
    }
    search.hand_in_nodes();
    supervisor.nodes()
}

#[test]
fn selection_saves_more_with_each_ply_than_plain_alpha_beta_can() {
    let pgn = include_bytes!("../../../../data/itep-games.pgn");
    // The positions of `chessbyte bench`.
    let positions =
        |game: Game| (19..game.moves().len()).step_by(19).map(move |plies| game.truncated(plies));
    let games: Vec<_> = PgnReader::new("games", &pgn[..])
        .flat_map(|record| positions(record.unwrap().game))
        .collect();
    for (depth, least_saving) in [(4, 2), (5, 5)] {
        let total = |variant| games.iter().map(|game| nodes(game, depth, variant)).sum::<u64>();
        let plain = total(None);
        let active = [Variant::First, Variant::Second, Variant::Third].map(Some).map(total);
        println!("depth {depth}: plain alpha-beta {plain}, the variants {active:?}");
        assert!(active.iter().all(|nodes| least_saving * nodes < plain));
    }
}
