//! White's terms, counted one square at a time from their definitions.

use std::collections::BTreeMap;

use super::mailbox::{Coord, Mailbox, count_squares, distance, from_edge, is_dark, squares, way};
use crate::eval::extended::Term::{self, *};
use crate::rules::Role::{self, Bishop, King, Knight, Pawn, Queen, Rook};

const PIECES: [Role; 4] = [Knight, Bishop, Rook, Queen];
const MEN: [Role; 5] = [Pawn, Knight, Bishop, Rook, Queen];

/// By term and entry.
#[derive(Default)]
pub struct Counts(pub BTreeMap<(Term, usize), i32>);

impl Counts {
    pub fn add(&mut self, term: Term, entry: i32, times: impl Into<i32>) {
        let count = self.0.entry((term, entry as usize)).or_default();
        *count += times.into();
        if *count == 0 {
            self.0.remove(&(term, entry as usize));
        }
    }

    fn each(&mut self, term: Term, entry: i32, holds: impl Fn(Coord) -> bool) {
        self.add(term, entry, count_squares(holds));
    }
}

pub fn of_white(board: &Mailbox) -> Counts {
    let mut counts = Counts::default();
    counts.add(Tempo, 0, board.is_white_to_move);
    let of_men =
        [places, mobility, pawns, pawn_patterns, passers, minors, majors, prospects, rooks, space];
    let of_play = [threats, attacked_men, lines, shelter, attack, material, winning];
    let of_cases = [pawn_cases, passer_cases, passer_pairs, winning_cases];
    for count in of_men.iter().chain(&of_play).chain(&of_cases) {
        count(board, &mut counts);
    }
    counts
}

fn ahead((file, rank): Coord) -> Coord {
    (file, rank + 1)
}

fn places(board: &Mailbox, counts: &mut Counts) {
    counts.add(KingSquares, 4 * board.king(1).1 + from_edge(board.king(1).0), 1);
    for (role, on_board, by_own_king, by_enemy_king) in [
        (Pawn, PawnSquares, PawnByOwnKing, PawnByEnemyKing),
        (Knight, KnightSquares, KnightByOwnKing, KnightByEnemyKing),
        (Bishop, BishopSquares, BishopByOwnKing, BishopByEnemyKing),
        (Rook, RookSquares, RookByOwnKing, RookByEnemyKing),
        (Queen, QueenSquares, QueenByOwnKing, QueenByEnemyKing),
    ] {
        for (file, rank) in board.all(1, role) {
            counts.add(Material, role as i32, 1);
            counts.add(on_board, 4 * rank + from_edge(file), 1);
            for (term, king) in [(by_own_king, board.king(1)), (by_enemy_king, board.king(-1))] {
                counts.add(term, 8 * (7 + rank - king.1) + (file - king.0).abs(), 1);
            }
        }
    }
}

fn mobility(board: &Mailbox, counts: &mut Counts) {
    let is_fixed = |to: Coord| board.is(1, Pawn, to) && (to.1 == 1 || !board.is_empty(ahead(to)));
    let is_useful = |to| !is_fixed(to) && to != board.king(1) && !board.by(-1, Pawn, to);
    for (role, term) in [
        (Knight, KnightPossibilities),
        (Bishop, BishopPossibilities),
        (Rook, RookPossibilities),
        (Queen, QueenPossibilities),
    ] {
        for from in board.all(1, role) {
            counts.add(
                term,
                count_squares(|to| board.bears(1, role, from, to) && is_useful(to)),
                1,
            );
        }
    }
}

fn pawns(board: &Mailbox, counts: &mut Counts) {
    let is_narrow = |at| board.by(-1, Pawn, at) && !board.is_in_reach(1, at);
    counts.each(WeakPointBroad, 0, |at| board.is_weak(1, at));
    counts.each(WeakPointNarrow, 0, |at| board.is_weak(1, at) && is_narrow(at));
    for at @ (file, rank) in board.all(1, Pawn) {
        let is_open = !board.has_pawn_on(-1, file);
        let is_isolated = !board.has_pawn_on(1, file - 1) && !board.has_pawn_on(1, file + 1);
        let has_ahead = |side| board.all(side, Pawn).any(|other| other.0 == file && other.1 > rank);
        counts.add(Phalanx, rank, board.is(1, Pawn, (file + 1, rank)));
        counts.add(SupportedPawn, rank, board.by(1, Pawn, at));
        counts.add(IsolatedPawn, is_open.into(), is_isolated);
        counts.add(DoubledPawn, 0, has_ahead(1));
        counts.add(DetainedPawn, 0, is_open && is_narrow(ahead(at)));
        counts.add(BackwardPawn, is_open.into(), !is_isolated && is_narrow(ahead(at)));
        counts.add(RammedPawn, rank, board.is(-1, Pawn, ahead(at)));
        if is_connected(board, at) && !has_ahead(1) && !has_ahead(-1) && !board.is_passed(1, at) {
            let neighbours =
                |side| board.all(side, Pawn).filter(|other| (other.0 - file).abs() == 1);
            let helpers = neighbours(1).filter(|other| other.1 <= rank).count();
            counts.add(ConnectedOnOpenFile, rank, 1);
            counts.add(
                CandidatePawn,
                rank,
                helpers >= neighbours(-1).filter(|other| other.1 > rank).count(),
            );
        }
    }
}

fn lowest_pawn(board: &Mailbox, side: i32, file: i32) -> Option<i32> {
    (0..8).find(|&rank| board.is(side, Pawn, (file, rank)))
}

fn pawn_patterns(board: &Mailbox, counts: &mut Counts) {
    let inwards = |file| if file < 4 { 1 } else { -1 };
    for (file, rank) in board.all(1, Pawn) {
        let across = lowest_pawn(board, -1, file + inwards(file)).unwrap_or(0);
        counts.add(PawnsAcross, 48 * from_edge(file) + 8 * (rank - 1) + across, 1);
    }
    for (half, wing) in [(0..4, 0..3), (4..8, 5..8)] {
        let near = |side| i32::from(half.contains(&board.king(side).0));
        let pawns =
            |side| count_squares(|at| board.is(side, Pawn, at) && wing.contains(&at.0)).min(3);
        counts.add(WingPawns, 32 * near(1) + 16 * near(-1) + 4 * pawns(1) + pawns(-1), 1);
    }
    let king @ (file, rank) = board.king(1);
    let files = [-1, 0, 1].map(|step| file.clamp(1, 6) + step * inwards(file));
    let advances =
        files.map(|file| lowest_pawn(board, 1, file).map_or(3, |rank| (rank - 1).min(2)));
    let pattern = advances.iter().fold(from_edge(file), |code, advance| 4 * code + advance);
    counts.add(ShelterPattern, pattern, rank <= 1);
    for (first, side) in [(0, 1), (8, -1)] {
        let nearest =
            (1..8).find(|&steps| board.all(side, Pawn).any(|at| distance(at, king) == steps));
        counts.add(KingToPawn, first + nearest.unwrap_or(0), 1);
    }
}

fn is_connected(board: &Mailbox, at: Coord) -> bool {
    board.by(1, Pawn, at) || [-1, 1].iter().any(|files| board.is(1, Pawn, (at.0 + files, at.1)))
}

fn strongest_of_black(board: &Mailbox) -> i32 {
    PIECES.into_iter().rfind(|&role| board.count_men(-1, role) > 0).map_or(0, |role| role as i32)
}

/// The number whose binary digits these are.
fn binary(digits: &[bool]) -> i32 {
    digits.iter().fold(0, |number, &digit| 2 * number + i32::from(digit))
}

fn pawn_cases(board: &Mailbox, counts: &mut Counts) {
    for at @ (file, rank) in board.all(1, Pawn) {
        for (term, king, king_rank) in [
            (PawnForOwnKing, board.king(1), board.king(1).1),
            (PawnForEnemyKing, board.king(-1), 7 - board.king(-1).1),
        ] {
            let grid = 3 * from_edge(king.0) + (king_rank / 2).min(2);
            let edge = if king.0 < 4 { 0 } else { 7 };
            counts.add(term, 48 * grid + 8 * (rank - 1) + (file - edge).abs(), 1);
        }
        let place = 6 * from_edge(file) + rank - 1;
        let inwards = if file < 4 { file + 1 } else { file - 1 };
        for other in board.all(1, Pawn).filter(|&other| other != at) {
            counts.add(PawnNeighbour, 12 * place + other.1 - 1, other.0 == file);
            counts.add(PawnNeighbour, 12 * place + 6 + other.1 - 1, other.0 == inwards);
        }
        let is_beside = board.is(1, Pawn, (file - 1, rank)) || board.is(1, Pawn, (file + 1, rank));
        let neighbours = binary(&[board.by(1, Pawn, at), board.by(-1, Pawn, at), is_beside]);
        let on_file = match board.on(ahead(at)) {
            Some((1, Pawn)) => 3,
            Some((_, Pawn)) => 2,
            _ => board.has_pawn_on(-1, file).into(),
        };
        counts.add(PawnSetting, 32 * place + 4 * neighbours + on_file, 1);
    }
}

fn passer_cases(board: &Mailbox, counts: &mut Counts) {
    for at @ (file, rank) in squares().filter(|&at| board.is_passed(1, at)) {
        let stop = ahead(at);
        let stage = (rank - 3).max(0);
        let way = || (rank + 1..8).map(|rank| (file, rank));
        let setting = binary(&[
            board.is_white_to_move,
            !board.is_empty(stop),
            board.attacks(-1, stop),
            board.attacks(1, stop),
            board.attacks(-1, at),
            board.attacks(1, at),
            way().any(|at| board.has(-1, at) || (board.attacks(-1, at) && !board.attacks(1, at))),
        ]);
        counts.add(PassedPawnSetting, 128 * stage + setting, 1);

        let moves = if rank == 1 { 5 } else { 7 - rank };
        let late = distance(board.king(-1), (file, 7)) - i32::from(!board.is_white_to_move) - moves;
        let kings = 4 * (late.clamp(-3, 3) + 3) + distance(board.king(1), stop).min(3);
        counts.add(PassedPawnChase, 28 * (4 * strongest_of_black(board) + stage) + kings, 1);

        let blockade = binary(&[way().any(|at| at == board.king(-1)), !board.is_empty(stop)]);
        counts.add(WinningBlockade, 24 * blockade + 6 * from_edge(file) + rank - 1, 1);

        for &(side, role, piece) in board.men.iter().filter(|man| PIECES.contains(&man.1)) {
            let grid = 8 * i32::from(side < 0) + 2 * (role as i32 - 1) + i32::from(rank >= 5);
            let place = 8 * (7 + piece.1 - rank) + (piece.0 - file).abs();
            counts.add(PieceByPassedPawn, 120 * grid + place, 1);
        }
    }
}

fn passer_pairs(board: &Mailbox, counts: &mut Counts) {
    let passed = |side| squares().filter(move |&at| board.is_passed(side, at));
    for low in passed(1) {
        for high in passed(1).filter(|high| (high.1, high.0) > (low.1, low.0)) {
            let ranks = 6 * (low.1 - 1) + high.1 - 1;
            counts.add(PassedPawnPair, 36 * (high.0 - low.0).abs() + ranks, 1);
        }
    }
    if let Some(ours) = passed(1).map(|at| at.1).max() {
        let ranks = 7 * (ours - 1) + passed(-1).map(|at| 7 - at.1).max().unwrap_or(0);
        let grid = 2 * (passed(1).count().min(3) as i32 - 1) + i32::from(board.is_white_to_move);
        counts.add(PassedPawnRace, 42 * grid + ranks, 1);
        counts.add(WinningRace, 42 * strongest_of_black(board) + ranks, 1);
    }
}

fn winning_cases(board: &Mailbox, counts: &mut Counts) {
    let pawns = || board.all(1, Pawn);
    if let Some(top) = pawns().map(|at| at.1).max() {
        let steps = |side| {
            let furthest = pawns().filter(|at| at.1 == top);
            furthest.map(|at| distance(board.king(side), ahead(at))).fold(5, i32::min)
        };
        let grid = board.count_men(1, Pawn).min(3) - 1;
        counts.add(WinningKings, 36 * grid + 6 * steps(-1) + steps(1), 1);
    }
    let is_faced = |at: &Coord| board.all(-1, Pawn).any(|other| other.0 == at.0 && other.1 > at.1);
    let free = pawns().filter(|at| !is_faced(at)).count().min(3);
    let can_step = |at: &Coord| board.is_empty(ahead(*at)) && !board.by(-1, Pawn, ahead(*at));
    let mobile = pawns().filter(can_step).count().min(5);
    counts.add(WinningFreePawns, 24 * strongest_of_black(board) + (6 * free + mobile) as i32, 1);
}

fn passers(board: &Mailbox, counts: &mut Counts) {
    let passed = || squares().filter(|&at| board.is_passed(1, at));
    for at @ (file, rank) in passed() {
        let stop = ahead(at);
        let way = || (rank + 1..8).map(|rank| (file, rank));
        counts.add(PassedPawn, rank, 1);
        counts.add(PassedPawnFile, from_edge(file), 1);
        counts.add(PassedPawnConnected, rank, is_connected(board, at));
        counts.add(PassedPawnOwnKing, rank, distance(board.king(1), stop));
        counts.add(PassedPawnEnemyKing, rank, distance(board.king(-1), stop));
        counts.add(PassedPawnBlocked, rank, !board.is_empty(stop));
        counts.add(
            PassedPawnFree,
            rank,
            way().all(|at| !board.attacks(-1, at) && !board.has(-1, at)),
        );
        counts.add(PassedPawnStopAttacked, rank, board.attacks(-1, stop));
        counts.add(PassedPawnStopDefended, rank, board.attacks(1, stop));
        counts.add(PassedPawnDefended, rank, board.attacks(1, at));
        counts.add(PassedPawnAttacked, rank, board.attacks(-1, at));
        counts.add(PassedPawnAgainst, 8 * strongest_of_black(board) + rank, 1);
        let moves = if rank == 1 { 5 } else { 7 - rank };
        let outruns =
            distance(board.king(-1), (file, 7)) - i32::from(!board.is_white_to_move) > moves;
        let is_alone = PIECES.iter().all(|&role| board.count_men(-1, role) == 0);
        counts.add(UnstoppablePawn, 0, is_alone && outruns && way().all(|at| board.is_empty(at)));
    }
    for (entry, side) in [(0, 1), (1, -1)] {
        counts.each(PassedPawnBacked, entry, |at| {
            (board.is(side, Rook, at) || board.is(side, Queen, at))
                && passed().any(|pawn| pawn.0 == at.0 && pawn.1 > at.1)
        });
    }
}

fn minors(board: &Mailbox, counts: &mut Counts) {
    for (first, role) in [(0, Knight), (2, Bishop)] {
        for at in board.all(1, role) {
            counts.add(
                PieceOnWeakPoint,
                first + i32::from(board.by(1, Pawn, at)),
                board.is_weak(-1, at),
            );
            counts.add(MinorBehindPawn, 0, board.on(ahead(at)).is_some_and(|man| man.1 == Pawn));
            counts.add(LooseMinor, 0, !board.attacks(1, at));
        }
    }
    counts.add(
        BishopPair,
        0,
        board.all(1, Bishop).any(is_dark) && !board.all(1, Bishop).all(is_dark),
    );
    for bishop in board.all(1, Bishop) {
        let is_alike = |at| is_dark(at) == is_dark(bishop);
        counts.each(BishopsPawns, 0, |at| board.is(1, Pawn, at) && is_alike(at));
        counts.each(BishopsPawns, 1, |at| board.is(-1, Pawn, at) && is_alike(at));
        for pawn in board.all(1, Pawn).filter(|pawn| (2..=5).contains(&pawn.0)) {
            counts.add(GoodBishop, 0, !is_alike(pawn));
            counts.add(BadBishop, (!board.is_empty(ahead(pawn))).into(), is_alike(pawn));
        }
    }
    for (home, outer, inner) in [(2, 1, 3), (5, 6, 4)] {
        let is_hemmed = board.is(1, Pawn, (outer, 1)) && board.is(1, Pawn, (inner, 1));
        counts.add(
            DelayedBishop,
            0,
            board.is(1, Bishop, (home, 0)) && is_hemmed && !board.is_empty((inner, 2)),
        );
    }
}

fn majors(board: &Mailbox, counts: &mut Counts) {
    for (first, role) in [(0, Rook), (2, Queen)] {
        for at @ (file, rank) in board.all(1, role) {
            counts.add(
                MajorOnOpenLine,
                first + i32::from(!board.has_pawn_on(-1, file)),
                !board.has_pawn_on(1, file),
            );
            let holds = [Pawn, Knight, Bishop].iter().all(|&role| !board.by(-1, role, at));
            counts.add(MajorOnSeventh, 0, holds && rank == 6);
            counts.add(MajorOnEighth, 0, holds && rank == 7);
            let is_blocked =
                |pawn: Coord| pawn.0 == file && pawn.1 > rank && !board.is_empty(ahead(pawn));
            counts.add(
                RookBehindBlockedPawn,
                0,
                role == Rook && board.all(1, Pawn).any(is_blocked),
            );
            let is_partner = |rook: Coord| {
                (rook.0 == file || (rook.1 == rank && rank >= 6))
                    && (role == Queen || (rook.1, rook.0) < (rank, file))
            };
            counts.add(Battery, 0, board.by(1, Rook, at) && board.all(1, Rook).any(is_partner));
            counts.add(Battery, 1, role == Queen && board.by(1, Bishop, at));
        }
    }
}

fn prospects(board: &Mailbox, counts: &mut Counts) {
    let is_clear = |at| !board.is(1, Pawn, at) && !board.by(-1, Pawn, at);
    for knight in board.all(1, Knight) {
        let first: Vec<_> =
            squares().filter(|&at| board.sees(Knight, knight, at) && is_clear(at)).collect();
        let second =
            count_squares(|to| is_clear(to) && first.iter().any(|&at| board.sees(Knight, at, to)));
        counts.add(KnightProspects, (2 * second / 3).min(15), 1);
    }
    let is_pawn = |at| board.on(at).is_some_and(|man| man.1 == Pawn);
    for (term, role) in [(BishopProspects, Bishop), (RookProspects, Rook)] {
        for from in board.all(1, role) {
            let reaches = |to| way(role, from, to).is_some_and(|mut way| !way.any(is_pawn));
            counts.add(term, count_squares(|to| reaches(to) && is_clear(to)), 1);
            for aimed in [BishopAimed, DangerBishopAimed] {
                counts
                    .each(aimed, 0, |to| role == Bishop && reaches(to) && board.is_in_area(-1, to));
            }
        }
    }
}

fn rooks(board: &Mailbox, counts: &mut Counts) {
    let king = board.king(1);
    for rook @ (file, rank) in board.all(1, Rook) {
        for (first, side) in [(0, 1), (16, -1)] {
            let ahead = lowest_pawn(board, side, file).map_or(-8, |pawn| pawn - rank);
            counts.add(RookToPawn, first + 8 + ahead, 1);
        }
        let is_granite = board.all(-1, Pawn).any(|pawn| pawn.0 == file && board.by(-1, Pawn, pawn));
        counts.add(RookOnGranite, 0, is_granite && !board.has_pawn_on(1, file));
        let corner = if king.0 < 4 { 0..king.0 } else { king.0 + 1..8 };
        let moves = count_squares(|to| board.bears(1, Rook, rook, to) && !board.has(1, to));
        let is_shut_in = king.1 == 0 && rank <= 1 && corner.contains(&file) && moves <= 3;
        counts.add(ShutInRook, board.castling_rooks.contains(&rook).into(), is_shut_in);
    }
}

fn is_held_by_black(board: &Mailbox, at: Coord) -> bool {
    board.by(-1, Pawn, at) || (board.twice(-1, at) && !board.twice(1, at))
}

fn space(board: &Mailbox, counts: &mut Counts) {
    for (entry, role) in (0..).zip(PIECES) {
        let by = |at| board.by(1, role, at);
        counts.each(SafePossibilities, entry, |at| {
            by(at) && !board.attacks(-1, at) && !board.has(1, at)
        });
        counts
            .each(ForwardPossibilities, entry, |at| by(at) && at.1 >= 4 && !board.by(-1, Pawn, at));
        counts.each(CentralPossibilities, entry, |at| {
            by(at) && from_edge(at.0) == 3 && from_edge(at.1) == 3
        });
    }
    counts.each(ContestedSquare, 0, |at| {
        board.attacks(1, at) && board.attacks(-1, at) && !is_held_by_black(board, at)
    });
    let space = count_squares(|at| {
        let is_behind = board.all(1, Pawn).any(|pawn| pawn.0 == at.0 && pawn.1 > at.1);
        from_edge(at.0) >= 2 && is_behind && !board.is(1, Pawn, at) && !board.by(-1, Pawn, at)
    });
    counts.add(
        Space,
        0,
        space * count_squares(|at| board.has(1, at) && !board.is(1, Pawn, at)) / 4,
    );
    let is_post = |at| board.is_weak(-1, at) && board.by(1, Pawn, at) && !board.has(1, at);
    counts.each(WeakPointInReach, 0, |at| is_post(at) && board.by(1, Knight, at));
    counts.each(LoosePawn, 0, |at| board.is(1, Pawn, at) && !board.attacks(1, at));
    let is_safe_step = |at @ (file, rank): Coord| {
        let is_double = rank == 3 && board.is(1, Pawn, (file, 1)) && board.is_empty((file, 2));
        (board.is(1, Pawn, (file, rank - 1)) || is_double)
            && board.is_empty(at)
            && !board.by(-1, Pawn, at)
            && (board.attacks(1, at) || !board.attacks(-1, at))
    };
    counts.each(MobilePawn, 0, is_safe_step);
    counts.each(PawnStepThreat, 0, |at| {
        PIECES.iter().any(|&role| board.is(-1, role, at))
            && squares().any(|from| board.bears(1, Pawn, from, at) && is_safe_step(from))
    });
}

fn is_senior(victim: Role, attacker: Role) -> bool {
    let class = |role: Role| [0, 1, 1, 2, 3, 4][role as usize];
    class(victim) > class(attacker)
}

fn threats(board: &Mailbox, counts: &mut Counts) {
    let mut attacked = Vec::new();
    for &(_, role, at) in board.men.iter().filter(|man| man.0 < 0 && man.1 != King) {
        let hangs = board.attacks(1, at) && !board.attacks(-1, at);
        counts.add(AttackOnUnprotected, role as i32, hangs);
        let juniors = MEN.iter().filter(|&&by| board.by(1, by, at) && is_senior(role, by));
        for &by in juniors.clone() {
            counts.add(AttackOnSenior, by as i32, 1);
        }
        if hangs || juniors.count() > 0 {
            attacked.push(role);
        }
        if !board.by(-1, Pawn, at) {
            counts.add(
                AttackByMinor,
                role as i32,
                board.by(1, Knight, at) || board.by(1, Bishop, at),
            );
            for (term, by) in [(AttackByRook, Rook), (AttackByQueen, Queen), (AttackByKing, King)] {
                counts.add(term, role as i32, board.by(1, by, at));
            }
            counts.add(
                Outnumbered,
                (role != Pawn).into(),
                board.twice(1, at) && !board.twice(-1, at),
            );
        }
    }
    let pieces = attacked.iter().filter(|&&role| role != Pawn).count();
    counts.add(DoubleAttack, 0, pieces > 1);
    counts.add(AttackWithMove, 0, board.is_white_to_move && attacked.contains(&Pawn));
    counts.add(AttackWithMove, 1, board.is_white_to_move && pieces > 0);
    for queen in board.all(-1, Queen) {
        for (entry, role) in (0..).zip([Knight, Bishop, Rook]) {
            counts.each(ThreatToQueen, entry, |at| {
                let is_safe =
                    !is_held_by_black(board, at) && (role == Knight || board.twice(1, at));
                board.sees(role, at, queen) && board.by(1, role, at) && !board.has(1, at) && is_safe
            });
        }
    }
}

fn attacked_men(board: &Mailbox, counts: &mut Counts) {
    let has_move = i32::from(board.is_white_to_move);
    for &(_, role, at) in board.men.iter().filter(|man| man.0 < 0 && man.1 != King) {
        let defence = match board.attackers(-1, at) {
            [] => 0,
            defenders if defenders.contains(&Pawn) => 3,
            [_] if board.twice(1, at) => 1,
            _ => 2,
        };
        if let Some(least) = board.attackers(1, at).iter().map(|&role| role as i32).min() {
            counts.add(AttackOnMan, 48 * role as i32 + 8 * least + 4 * has_move + defence, 1);
        }
    }
    let is_flight =
        |at| distance(at, board.king(1)) == 1 && !board.attacks(-1, at) && !board.has(1, at);
    counts.add(KingPossibilities, count_squares(is_flight), 1);
}

fn lines(board: &Mailbox, counts: &mut Counts) {
    let sliders =
        board.men.iter().filter(|man| man.0 > 0 && [Bishop, Rook, Queen].contains(&man.1));
    for &(_, role, from) in sliders {
        for &(_, target, to) in board.men.iter().filter(|man| man.0 < 0 && man.1 != Pawn) {
            let Some(way) = way(role, from, to) else { continue };
            if !is_senior(target, role) && board.attacks(-1, to) {
                continue;
            }
            let between: Vec<_> = way.filter_map(|at| board.on(at)).collect();
            match between[..] {
                [(1, _)] => counts.add(MaskedAttack, 0, 1),
                [(_, pinned)] if pinned != King => {
                    counts.add(Pin, pinned as i32, 1);
                    counts.add(DangerPin, 0, target == King);
                }
                _ => {}
            }
        }
    }
}

/// A file, and the ranks of the nearest pawn of a king's own and of its enemy that is not behind it.
type ShelterFile = (i32, Option<i32>, Option<i32>);

/// The king's rank and the files of its area, with ranks counted from its side.
fn files_of_area(board: &Mailbox, side: i32) -> (i32, [ShelterFile; 3]) {
    let own_rank = |rank| if side > 0 { rank } else { 7 - rank };
    let middle = board.king(side).0.clamp(1, 6);
    let rank = own_rank(board.king(side).1);
    let nearest =
        |owner, file| (rank..8).find(|&rank| board.is(owner, Pawn, (file, own_rank(rank))));
    let files = [middle - 1, middle, middle + 1];
    (rank, files.map(|file| (file, nearest(side, file), nearest(-side, file))))
}

fn shelter(board: &Mailbox, counts: &mut Counts) {
    for (side, shelter, storm) in [(1, KingShelter, PawnStorm), (-1, DangerShelter, DangerStorm)] {
        let (rank, files) = files_of_area(board, side);
        for (_, own, enemy) in files {
            counts.add(shelter, own.map_or(4, |own| (own - rank).min(4)), 1);
            counts.add(storm, enemy.map_or(4, |enemy| (enemy - rank - 1).clamp(0, 4)), 1);
        }
    }
    for (file, own, enemy) in files_of_area(board, 1).1 {
        counts.add(ShelterSquares, 4 * own.unwrap_or(0) + from_edge(file), 1);
        counts.add(StormSquares, 4 * enemy.unwrap_or(0) + from_edge(file), 1);
        counts.add(StormBlocked, enemy.unwrap_or(0), own.is_some_and(|own| enemy == Some(own + 1)));
        let is_open = !board.has_pawn_on(-1, file)
            && board.count_men(-1, Rook) + board.count_men(-1, Queen) > 0;
        counts.add(LineOpenOnKing, (!board.has_pawn_on(1, file)).into(), is_open);
    }
    counts.add(CastlingRight, 0, board.castling_rooks.iter().filter(|at| at.1 == 0).count() as i32);
}

fn attack(board: &Mailbox, counts: &mut Counts) {
    let king = board.king(-1);
    let in_area = |at| board.is_in_area(-1, at);
    let is_barely_held = |at| matches!(board.attackers(-1, at), [] | [King | Queen]);
    let is_safe = |at| !board.attacks(-1, at) || (is_barely_held(at) && board.twice(1, at));
    let mut pressure =
        count_squares(|at| in_area(at) && is_barely_held(at) && board.attacks(1, at));
    counts.add(DangerSquare, 0, pressure);
    for (entry, role) in (0..).zip(PIECES) {
        for from in board.all(1, role) {
            let squares = count_squares(|at| in_area(at) && board.bears(1, role, from, at));
            counts.add(DangerAttacker, entry, squares > 0);
            counts.add(DangerAttacks, entry, squares);
            pressure += squares + squares.min(1);
        }
        let checks = |at| board.by(1, role, at) && !board.has(1, at) && board.sees(role, at, king);
        let safe = count_squares(|at| checks(at) && is_safe(at));
        counts.add(SafeCheck, entry, safe > 0);
        counts.add(DangerSafeCheck, entry, safe.min(2));
        counts.add(DangerCheckWithMove, entry, safe > 0 && board.is_white_to_move);
        counts.add(DangerOtherCheck, entry, count_squares(checks) > safe);
        pressure += 2 * safe.min(1);
    }
    let has_queen = board.count_men(1, Queen) > 0;
    counts.add(if has_queen { KingPressure } else { KingPressureNoQueen }, pressure.min(19), 1);
    counts.add(DangerNoQueen, 0, !has_queen);
    counts.add(DangerBase, 0, 1);
    counts.add(DangerWithMove, 0, board.is_white_to_move);
    counts.add(DangerKingRank, (7 - king.1).min(3), 1);
    counts.add(DangerKingFile, from_edge(king.0), 1);
    counts.each(DangerOpenLines, 0, |at| board.is_empty(at) && board.sees(Queen, at, king));
    counts.each(DangerSquare, 1, |at| in_area(at) && board.twice(1, at));
    counts.each(DangerSquare, 2, |at| in_area(at) && board.by(1, Pawn, at));
    counts.each(DangerDefended, 0, |at| in_area(at) && board.by(-1, Knight, at));
    counts.each(DangerDefended, 1, |at| in_area(at) && board.by(-1, Bishop, at));
    counts.each(DangerPawnDefended, 0, |at| in_area(at) && board.by(-1, Pawn, at));
    let flights =
        count_squares(|at| distance(at, king) == 1 && !board.attacks(1, at) && !board.has(-1, at));
    counts.add(DangerFlights, flights.min(3), 1);
    let files = [0..4, 2..6, 4..8][usize::from(king.0 > 2) + usize::from(king.0 > 4)].clone();
    let on_wing = |at: Coord| files.contains(&at.0) && at.1 >= 3;
    counts.each(DangerWing, 0, |at| on_wing(at) && board.attacks(1, at));
    counts.each(DangerWing, 1, |at| on_wing(at) && board.twice(1, at));
    counts.each(DangerWing, 2, |at| on_wing(at) && board.attacks(-1, at));
}

fn material(board: &Mailbox, counts: &mut Counts) {
    let [ours, theirs] = [1, -1].map(|side| MEN.map(|role| board.count_men(side, role)));
    let [pawns, knights, bishops, rooks, queens] = ours;
    let their_minors = theirs[1] + theirs[2];
    let rammed = count_squares(|at| board.is(1, Pawn, at) && board.is(-1, Pawn, ahead(at)));
    let minors = knights + bishops;
    let together =
        [(knights > 1).into(), (rooks > 1).into(), minors * rooks, minors * queens, rooks * queens];
    let against =
        [bishops * theirs[1], rooks * their_minors, queens * their_minors, queens * theirs[3]];
    let passed = [1, -1].map(|side| count_squares(|at| board.is_passed(side, at)));
    for (term, entries) in [
        (WithOwnPawns, &ours.map(|men| men * (pawns - 4))[..]),
        (WithEnemyPawns, &ours.map(|men| men * (theirs[0] - 4))),
        (WithRammedPawns, &ours.map(|men| men * rammed)),
        (Together, &together),
        (Against, &against),
        (WinningPassed, &passed),
        (WinningRammed, &[rammed]),
    ] {
        for (entry, &times) in (0..).zip(entries) {
            counts.add(term, entry, times);
        }
    }
    let ahead_by = |lead: i32, most: i32| lead.clamp(-most, most) + most;
    let by_majors = 25 * ahead_by(queens - theirs[4], 1) + 5 * ahead_by(rooks - theirs[3], 2);
    counts.add(Imbalance, by_majors + ahead_by(minors - their_minors, 2), 1);
    counts.add(WinningPawns, pawns, 1);
    let has_pawn_on = |files: [i32; 3]| files.iter().any(|&file| board.has_pawn_on(1, file));
    counts.add(WinningBothWings, 0, has_pawn_on([0, 1, 2]) && has_pawn_on([5, 6, 7]));
    counts.each(WinningUnevenFiles, 0, |at| {
        at.1 == 0 && board.has_pawn_on(1, at.0) != board.has_pawn_on(-1, at.0)
    });
    let is_faced =
        |pawn: Coord| (pawn.0 - board.king(-1).0).abs() <= 1 && pawn.1 < board.king(-1).1;
    counts.add(WinningKingInFront, 0, board.all(1, Pawn).all(is_faced));
    let lead: i32 = (0..5).map(|role| [1, 3, 3, 5, 9][role] * (ours[role] - theirs[role])).sum();
    counts.add(WinningLead, lead.clamp(0, 5), 1);
    let pieces: Vec<_> =
        board.men.iter().map(|man| man.1).filter(|role| PIECES.contains(role)).collect();
    let are_all = |roles: &[Role]| pieces.iter().all(|role| roles.contains(role));
    let are_opposite = (bishops, theirs[2]) == (1, 1)
        && board.all(1, Bishop).any(is_dark) != board.all(-1, Bishop).any(is_dark);
    counts.add(WinningOppositeBishops, (!are_all(&[Bishop])).into(), are_opposite);
    let pawn_lead = (pawns - theirs[0]).clamp(0, 3);
    counts.add(WinningOppositeBishopsLead, pawn_lead, are_opposite && are_all(&[Bishop]));
    let force = |men: [i32; 5]| {
        let letters: String =
            (1..5).map(|role| "PNBRQ"[role..=role].repeat(men[role] as usize)).collect();
        let forces = [
            &[""][..],
            &["N"],
            &["B"],
            &["R"],
            &["NN", "NB", "BB"],
            &["NR", "BR"],
            &["RR"],
            &["Q"],
        ];
        forces.iter().position(|force| force.contains(&letters.as_str())).unwrap_or(8) as i32
    };
    counts.add(WinningForces, 36 * force(ours) + 4 * force(theirs) + pawns.min(3), 1);
    let ending = [&[][..], &[Knight, Bishop], &[Rook], &[Queen]].into_iter().position(are_all);
    counts.add(WinningEnding, ending.unwrap_or(0) as i32, ending.is_some());
}

fn winning(board: &Mailbox, counts: &mut Counts) {
    counts.add(WinningEnemyPawns, board.count_men(-1, Pawn), 1);
    let files = board.all(1, Pawn).chain(board.all(-1, Pawn)).map(|pawn| pawn.0);
    counts.add(WinningSpan, files.clone().max().unwrap_or(0) - files.min().unwrap_or(0), 1);
    counts.add(WinningKingRank, board.king(1).1, 1);
    counts.each(WinningAttacked, 0, |at| board.has(1, at) && board.attacks(-1, at));
    for &(side, role, from) in board.men.iter().filter(|man| PIECES.contains(&man.1)) {
        let squares =
            count_squares(|at| board.is_in_area(-side, at) && board.bears(side, role, from, at));
        counts.add(WinningPressure, (side < 0).into(), squares + squares.min(1));
    }
}
