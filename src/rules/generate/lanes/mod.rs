//! The last two plies of a perft, for eight positions at once: one in each lane of the vectors.
//!
//! The lanes go through the mover's men in step, so the more alike those are, the fewer lanes are
//! idle. In a perft, positions that come together have them on the same squares.

mod felt;
mod replies;
mod rows;
mod setwise;

use replies::{Boards, Counts, Moves};
use rows::{LANES, Row, Rows, has_any, row};
use setwise::{LINES, Men, by_line};

use crate::rules::{Bitboard, Board, Chessbyte, Color, Move, MoveKind, Role, Wing, possibilities};
use crate::support::Cpu;

/// Gives `each` the number of move paths of length 2 from each position.
#[inline]
pub fn count_in_lanes(cpu: Cpu, keys: &[Chessbyte], mut each: impl FnMut(u64)) {
    let (whole, rest) = keys.as_chunks();
    for keys in whole {
        count_at_once(cpu, keys).into_iter().for_each(&mut each);
    }
    if let Some(&last) = rest.last() {
        let padded = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(last));
        count_at_once(cpu, &padded).into_iter().take(rest.len()).for_each(each);
    }
}

fn count_at_once(cpu: Cpu, keys: &[Chessbyte; LANES]) -> Counts {
    cpu.run_wide(
        #[inline(always)]
        || {
            let boards = &Boards::new(keys);
            let mut mover = Mover { cpu, boards, counts: [0; LANES] };
            let double_steps = mover.make_all_moves();
            for (lane, count) in mover.counts.iter_mut().enumerate() {
                let beside_pawns = boards.sides(Color::Black, lane).ours.pawns.beside();
                let exposed = double_steps[lane] & beside_pawns;
                if boards.has_en_passant_mark(lane) || !exposed.is_empty() {
                    let board = keys[lane].board();
                    *count += u64::from(count_en_passant(&board, exposed.seen_by(board.turn)));
                }
            }
            mover.counts
        },
    )
}

/// The paths in which either side takes en passant, which the lanes leave out.
#[inline(always)]
fn count_en_passant(board: &Board, double_steps: Bitboard) -> u32 {
    let mut count = 0;
    for from in board.en_passant_capturers(board.turn) {
        let capture = Move::new(MoveKind::EnPassant, from, board.en_passant.lowest());
        count += board.after(capture).count_moves();
    }
    for to in double_steps {
        let from = to.offset(-2 * board.turn.forward());
        let next = board.after(Move::new(MoveKind::DoubleStep, from, to));
        count += next.en_passant_capturers(next.turn).len();
    }
    count
}

/// Finds White's moves, and adds up the replies to them.
struct Mover<'b> {
    cpu: Cpu,
    boards: &'b Boards,
    counts: Counts,
}

impl Mover<'_> {
    /// All but those en passant. Returns the targets of the double steps.
    #[inline(always)]
    fn make_all_moves(&mut self) -> Row {
        let (mut pawns, mut kings, mut pieces) = (Rows::EMPTY, Rows::EMPTY, Rows::EMPTY);
        for lane in 0..LANES {
            let white = self.boards.sides(Color::White, lane);
            let setwise::Pressure { attacked, wanted, movers } = white.pressure();
            let short = white.castling(Wing::Short, attacked);
            let long = white.castling(Wing::Long, attacked);
            pawns.set_lane(lane, white.pawn_targets(wanted, movers));
            kings.set_lane(lane, [white.ours.king, white.king_steps(attacked), short, long]);
            pieces.set_lane(lane, [wanted, movers[0], movers[1], movers[2], movers[3]]);
        }
        for (targets, step) in pawns.0.iter().zip([8, 16, 7, 9]) {
            self.move_pawns(targets, step);
        }
        self.move_pieces(Role::Knight, &pieces);
        self.move_pieces(Role::Bishop, &pieces);
        self.move_pieces(Role::Rook, &pieces);
        self.move_pieces(Role::Queen, &pieces);
        let Rows([man, targets, short, long]) = kings;
        self.make(&Moves { man, step: 0, targets, arriving: Role::King });
        for (wing, targets) in [(Wing::Short, &short), (Wing::Long, &long)] {
            self.castle(wing, targets);
        }
        pawns.0[1]
    }

    #[inline(always)]
    fn move_pawns(&mut self, targets: &Row, step: u32) {
        let (man, promotions) = (Row::default(), row(|lane| targets[lane] & Bitboard::END_RANKS));
        let targets = row(|lane| targets[lane] - Bitboard::END_RANKS);
        self.make(&Moves { man, step, targets, arriving: Role::Pawn });
        if has_any(&promotions) {
            for arriving in [Role::Knight, Role::Bishop, Role::Rook, Role::Queen] {
                self.make(&Moves { man, step, targets: promotions, arriving });
            }
        }
    }

    /// `freedom` has the wanted squares, and then the movers of each line.
    #[inline(always)]
    fn move_pieces(&mut self, role: Role, freedom: &Rows<5>) {
        let (Rows([wanted, movers @ ..]), like) = (freedom, Men::of(role));
        let mut unmoved = row(
            #[inline(always)]
            |lane| {
                let Men { knights, diagonal, straight, .. } =
                    self.boards.sides(Color::White, lane).ours;
                match role {
                    Role::Bishop => diagonal - straight,
                    Role::Rook => straight - diagonal,
                    Role::Queen => straight & diagonal,
                    _ => knights & movers[0][lane] & movers[1][lane],
                }
            },
        );
        while has_any(&unmoved) {
            let Rows([man, targets]) = Rows::by_lane(
                #[inline(always)]
                |lane| {
                    let man = unmoved[lane].only_first();
                    unmoved[lane] ^= man;
                    let empty = self.boards.sides(Color::White, lane).empty();
                    let lines = by_line!(|line| {
                        let slider = man & like.sliders(line) & movers[line][lane];
                        LINES[line].flood_both_ways(slider, empty)
                    });
                    let leaps = possibilities::of_all(Role::Knight, man & like.knights, empty);
                    [man, (leaps | lines[0] | lines[1] | lines[2] | lines[3]) & wanted[lane]]
                },
            );
            self.make(&Moves { man, step: 0, targets, arriving: role });
        }
    }

    #[inline(always)]
    fn castle(&mut self, wing: Wing, targets: &Row) {
        if !has_any(targets) {
            return;
        }
        let (white, mut counts) = (Color::White, self.counts);
        let left = Bitboard::of(Wing::king_from(white)) | Bitboard::of(wing.rook_from(white));
        let king = Men::of(Role::King).on(Bitboard::of(wing.king_to(white)));
        let arrived = king.with(Men::of(Role::Rook).on(Bitboard::of(wing.rook_to(white))));
        for lane in 0..LANES {
            let arrived = arrived.on(Bitboard::all_if(!targets[lane].is_empty()));
            counts[lane] += self.boards.count_replies(lane, left, arrived);
        }
        self.counts = counts;
    }

    /// A call, so that the long loops are built once.
    #[inline(always)]
    fn make(&mut self, moves: &Moves) {
        if has_any(&moves.targets) {
            self.cpu.run_wide(
                #[inline(always)]
                || self.boards.add_replies(moves, &mut self.counts),
            );
        }
    }
}
