use std::collections::BTreeSet;

use super::*;
use crate::rules::testing::{KIWIPETE, game};
use crate::search::vocabulary::Purpose;
use crate::search::{Bound, Forced, Limits, Report, Scheme, Settings};
use crate::support::named::Named;
use crate::trace::Trace;
use crate::trace::tests::{nodes, open, record};

const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq -";

fn searched(fen: &str, settings: Settings, limits: Limits) -> (Trace, Report) {
    let (bytes, report) = record(&settings, &game(fen, ""), &limits);
    (open(&bytes), report)
}

fn under(scheme: Scheme) -> Settings {
    Settings { scheme, ..Settings::default() }
}

fn diff(traces: [&Trace; 2], scope: DiffScope) -> Diff {
    let [first, second] = traces.map(|trace| Searched::all_of(trace).unwrap());
    Diff::of([&first[0], &second[0]], scope, usize::MAX).unwrap()
}

#[test]
fn a_search_is_the_same_as_itself_and_every_node_is_counted() {
    for &scheme in Scheme::ALL {
        let (trace, report) = searched(KIWIPETE, under(scheme), Limits::depth(2));
        let Diff { parting, censuses: [census, _], comparison } =
            diff([&trace; 2], DiffScope::default());
        let LineComparison { depth, only, values, .. } = comparison.unwrap();
        assert!(parting.is_none());
        assert_eq!(
            (depth, only.map(|listing| listing.count), values.unwrap().count),
            (2, [0, 0], 0)
        );
        let sums: [u64; 3] = [
            census.by_ply.values().sum(),
            census.by_depth.values().map(|depth| depth.nodes).sum(),
            census.by_move.values().sum::<u64>() + census.by_ply[&0],
        ];
        assert_eq!(sums, [report.nodes; 3]);
    }
}

#[test]
fn the_active_scheme_leaves_out_the_moves_that_it_only_tests() {
    let [(all, _), (active, _)] = [Scheme::Absolute, Scheme::Active1]
        .map(|scheme| searched(START, under(scheme), Limits::depth(3)));
    let selected = nodes(&active)
        .into_iter()
        .filter(|node| (node.iteration, node.ply) == (3, 1) && !node.purpose().is_test());
    let mut moves: BTreeSet<_> =
        selected.map(|node| node.arrival.mv.unwrap().to_string()).collect();
    let only = diff([&all, &active], DiffScope::default()).comparison.unwrap().only;
    assert!(moves.len() < 20 && only[1].first.iter().all(|only| only.line.len() > 1));
    for omission in only[0].first.iter().filter(|only| only.line.len() == 1) {
        assert!(moves.insert(omission.line[0].to_string()) && omission.reason == "not-selected");
    }
    assert_eq!(moves.len(), 20);
}

#[test]
fn other_bounds_change_the_nodes_of_the_absolute_scheme_and_no_value() {
    let [(one, _), (three, _)] = [1, 3]
        .map(|lines| searched(KIWIPETE, Settings::default(), Limits { lines, ..Limits::depth(3) }));
    let Diff { parting, comparison, .. } = diff([&one, &three], DiffScope::default());
    // The second move at the root must beat the first, or else need beat nothing.
    let Parting { line, acts: [Act::Enters(first), Act::Enters(second)] } = parting.unwrap() else {
        panic!("both should go on");
    };
    assert!(line.is_empty() && first.arrival == second.arrival && first.window != second.window);
    let LineComparison { only, values, .. } = comparison.unwrap();
    assert!(only[1].count > 0 && values.unwrap().count == 0);
}

#[test]
fn a_mate_that_only_the_broad_forced_game_sees_is_the_first_difference() {
    // After any move of Black's pawn, Re8 mates, and is no capture.
    let fen = "6k1/p4ppp/8/8/8/8/8/4R1K1 b - -";
    let [(narrow, _), (broad, _)] = [Forced::Narrow, Forced::Broad].map(|forced| {
        searched(
            fen,
            Settings { forced, ..Settings::default() },
            Limits { lines: 99, ..Limits::depth(1) },
        )
    });
    let played = game(fen, "a6 Re8");
    let scope = DiffScope { line: &played.moves()[..1], depth: Some(1) };
    let Diff { censuses, comparison, .. } = diff([&narrow, &broad], scope);
    let LineComparison { only, values, .. } = comparison.unwrap();
    assert_eq!(censuses.map(|census| census.nodes), [1, 2]);
    assert_eq!(
        (&only[1].first[0].line[..], only[1].first[0].reason),
        (played.moves(), "forced-game")
    );
    let [blind, seeing] = values.unwrap().first[0].values;
    assert_eq!(
        (blind.value.mate(), seeing.value.mate(), seeing.bound),
        (None, Some(-1), Bound::Exact)
    );
}

#[test]
fn a_deeper_search_parts_where_the_other_ends_and_a_stopped_depth_is_not_compared() {
    let (short, report) = searched(START, Settings::default(), Limits::depth(2));
    let limits = |nodes| Limits { nodes: Some(report.nodes + nodes), ..Limits::default() };
    let [(long, _), (longer, _)] =
        [30, 60].map(|nodes| searched(START, Settings::default(), limits(nodes)));
    let Parting { acts: [Act::Ends, Act::Enters(root)], .. } =
        diff([&short, &long], DiffScope::default()).parting.unwrap()
    else {
        panic!("only the second should go on");
    };
    assert_eq!((root.id, root.purpose(), root.depth), (report.nodes, Purpose::Root, 3));
    assert_eq!(diff([&long, &longer], DiffScope::default()).comparison.unwrap().depth, 2);
}

#[test]
fn the_deepest_plies_are_left_out_to_keep_within_a_number_of_nodes() {
    let (trace, _) = searched(START, Settings::default(), Limits::depth(1));
    let [census, _] = diff([&trace; 2], DiffScope::default()).censuses;
    assert_eq!([20, 21].map(|most| census.deepest_ply_within(1, most)), [Some(0), None]);
}

#[test]
fn a_move_that_the_forced_game_lacks_is_never_said_to_be_cut_off() {
    // After most moves Bxc8 cuts the narrow game off, and the broad one tries checks too.
    let [(narrow, _), (broad, _)] = [Forced::Narrow, Forced::Broad].map(|forced| {
        let settings = Settings { forced, line_limit: Some(4), ..Settings::default() };
        searched("2r3k1/p4pp1/7p/8/8/7B/3Q4/6K1 b - -", settings, Limits::depth(1))
    });
    let searches = [&narrow, &broad].map(|trace| Searched::all_of(trace).unwrap().remove(0));
    let diff = Diff::of([&searches[0], &searches[1]], DiffScope::default(), 999).unwrap();
    let is_quiet = |omission: &&OnlyInOne| {
        let (&last, before) = omission.line.split_last().unwrap();
        !before.iter().fold(searches[0].root, |at, &mv| at.after(mv)).is_capture(last)
    };
    let [_, only_broad] = diff.comparison.unwrap().only;
    let reasons: Vec<_> =
        only_broad.first.iter().filter(is_quiet).map(|omission| omission.reason).collect();
    assert!(
        reasons.len() > 3 && reasons.iter().all(|&reason| reason == "forced-game"),
        "{reasons:?}"
    );
}
