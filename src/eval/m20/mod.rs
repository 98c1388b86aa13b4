//! The static value of the surviving program. `docs/m-20.md` defines each index.

mod attacks;

use std::ops;

pub use attacks::{attacks, attacks_among};

use super::Value;
use crate::rules::{Bitboard, Board, Color, Position, Role, possibilities};
use crate::support::named::{Named, named};

/// d4, e4, d5, e5, d6 and e6, as White sees them.
const CENTRE: Bitboard = Bitboard(0x0000_1818_1800_0000);
/// The fourth rank and all beyond it, as White sees them.
const ADVANCED: Bitboard = Bitboard(!0 << 24);
const INNER_FILES: Bitboard = Bitboard(!(Bitboard::file(0).0 | Bitboard::file(7).0));

/// No weights take the positional part beyond this, so that the search can tell it from a bound.
pub const MOST_POSITIONAL: i32 = 1 << 13;

named! {
    /// Something that the program counts for each side.
    pub enum Index: "index" {
        CentrePawn = "pawns in the centre",
        CentreAttack = "pawn attacks on the centre",
        Phalanx = "phalanxes",
        PassedRank = "passed pawns",
        Doubled = "doubled pawns",
        IsolatedFile = "isolated files",
        IsolatedDoubled = "isolated and doubled",
        IsolatedOpen = "isolated and open",
        Blockade = "blockades",
        OpenBlockade = "blockades on open files",
        Hole = "holes",
        Possibility = "possibilities",
        Target = "targets",
        KnightInCentre = "knights in the centre",
        KnightInHole = "knights in holes",
        BishopInHole = "bishops in holes",
        EyeOnHole = "attacks on holes",
        BishopOnPiece = "bishop attacks on pieces",
        RookOnOpenFile = "rooks on open files",
        RookNearOpenFile = "rooks near open files",
        RookBarred = "rooks barred from open files",
        Castled = "castled",
        CastlingLost = "castling lost",
    }
}

impl Index {
    const fn weight_in_the_sheets(self) -> i32 {
        match self {
            Self::CastlingLost => -56,
            Self::IsolatedDoubled | Self::IsolatedOpen => -16,
            Self::Doubled | Self::IsolatedFile => -8,
            Self::Possibility => 1,
            Self::RookBarred => 4,
            Self::CentreAttack | Self::Blockade | Self::Target | Self::RookNearOpenFile => 8,
            Self::BishopOnPiece => 12,
            Self::CentrePawn
            | Self::Phalanx
            | Self::OpenBlockade
            | Self::Hole
            | Self::KnightInCentre
            | Self::BishopInHole
            | Self::EyeOnHole => 16,
            Self::KnightInHole | Self::RookOnOpenFile | Self::Castled => 24,
            Self::PassedRank => 32,
        }
    }
}

/// A weight for each index. The default is the sheets'.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct IndexWeights([i32; Index::ALL.len()]);

impl Default for IndexWeights {
    fn default() -> Self {
        Self(std::array::from_fn(|place| Index::ALL[place].weight_in_the_sheets()))
    }
}

impl ops::Index<Index> for IndexWeights {
    type Output = i32;

    #[inline(always)]
    fn index(&self, index: Index) -> &i32 {
        &self.0[index as usize]
    }
}

impl ops::IndexMut<Index> for IndexWeights {
    fn index_mut(&mut self, index: Index) -> &mut i32 {
        &mut self.0[index as usize]
    }
}

/// How positions are valued. It stays the same throughout a search.
#[derive(Clone, Copy, Default)]
pub struct Valuation {
    pub weights: IndexWeights,
    /// Whether queens get their possibilities and targets, as they do once the opening is over.
    pub counts_queens: bool,
}

impl Valuation {
    /// The value pair, from the mover's side.
    pub fn static_value(&self, position: &Position) -> Value {
        let board = position.board();
        let attacks = Color::BOTH.map(|side| attacks(board, side));
        Value::new(material(board), self.positional(position, attacks))
    }

    /// The positional balance from the mover's side, given each colour's [`attacks`].
    #[inline(always)]
    pub fn positional(&self, position: &Position, attacks: [Bitboard; 2]) -> i32 {
        let mut balance = 0;
        for us in Color::BOTH {
            let mut add = |index, times| balance += us.sign() * self.weights[index] * times;
            self.count_indices(position, us, attacks[!us as usize], &mut add);
        }
        (balance * position.turn().sign()).clamp(-MOST_POSITIONAL, MOST_POSITIONAL)
    }

    /// Tells `count` how often each index holds for `us`. `defended` is the opponent's [`attacks`].
    #[inline(always)]
    pub fn count_indices(
        &self,
        position: &Position,
        us: Color,
        defended: Bitboard,
        count: &mut impl FnMut(Index, i32),
    ) {
        let board = position.board();
        let pawns = |side| board.men(side, Role::Pawn).seen_by(us);
        let holes = count_pawns(pawns(us), pawns(!us), count).seen_by(us);

        let undefended = board.side(!us) - defended;
        let targets = CENTRE.seen_by(us) | possibilities::king(board.king(!us)) | undefended;
        count_pieces(board, us, holes, targets, count);
        if self.counts_queens {
            for square in board.men(us, Role::Queen) {
                count_mask(
                    possibilities::of(Role::Queen, square, board.occupied()),
                    targets,
                    count,
                );
            }
        }

        let has_castled = position.has_castled(us);
        count(Index::Castled, has_castled.into());
        count(Index::CastlingLost, (!has_castled && !board.castling.any(us)).into());
    }
}

/// Counts the indices of pawns that play up the board, and returns the holes that they hold.
#[inline(always)]
fn count_pawns(ours: Bitboard, theirs: Bitboard, count: &mut impl FnMut(Index, i32)) -> Bitboard {
    let attacked = possibilities::pawn_captures(Color::White, ours);
    count(Index::CentrePawn, (ours & CENTRE).tally());
    count(Index::CentreAttack, (attacked & CENTRE).tally());
    count(Index::Phalanx, (ours & ours.left() & ADVANCED).tally());
    for pawn in ours - (theirs | theirs.beside()).ahead(Color::Black) {
        count(Index::PassedRank, pawn.rank().into());
    }

    let files = ours.files();
    let doubled = ours & ours.ahead(Color::White);
    let isolated = files - files.beside();
    count(Index::Doubled, doubled.tally());
    count(Index::IsolatedFile, (isolated & Bitboard::rank(0)).tally());
    count(Index::IsolatedDoubled, (isolated & doubled).tally());
    count(Index::IsolatedOpen, ((isolated - theirs.files()) & Bitboard::rank(0)).tally());

    let weak = attacked - theirs.beside().ahead(Color::Black) - ours;
    let blockades = weak & theirs.forward(Color::Black);
    count(Index::Blockade, blockades.tally());
    count(Index::OpenBlockade, (blockades - files).tally());
    let holes = weak & ADVANCED & INNER_FILES;
    // The board's two halves are laid over each other first, so two holes four ranks apart are one.
    count(Index::Hole, (holes.0 as u32 | (holes.0 >> 32) as u32).count_ones() as i32);
    holes
}

#[inline(always)]
fn count_pieces(
    board: &Board,
    us: Color,
    holes: Bitboard,
    targets: Bitboard,
    count: &mut impl FnMut(Index, i32),
) {
    let centre = CENTRE.seen_by(us);
    let theirs = board.side(!us);
    let open_files = !board.men(us, Role::Pawn).files();
    for square in board.men(us, Role::Knight) {
        let mask = possibilities::knight(square);
        count_mask(mask, targets, count);
        count(Index::KnightInCentre, centre.has(square).into());
        count(Index::KnightInHole, holes.has(square).into());
        count(Index::EyeOnHole, mask.meets(holes).into());
    }
    for square in board.men(us, Role::Bishop) {
        let mask = possibilities::bishop(square, board.occupied());
        count_mask(mask, targets, count);
        count(Index::BishopInHole, holes.has(square).into());
        count(Index::EyeOnHole, mask.meets(holes).into());
        count(Index::BishopOnPiece, mask.meets(theirs - board.role(Role::Pawn)).into());
    }
    for square in board.men(us, Role::Rook) {
        let mask = possibilities::rook(square, board.occupied());
        count_mask(mask, targets, count);
        if open_files.has(square) {
            count(Index::RookOnOpenFile, 1);
        } else if mask.meets(open_files - board.side(us)) {
            count(Index::RookNearOpenFile, 1);
        } else if mask.meets(open_files) {
            count(Index::RookBarred, 1);
        }
    }
}

#[inline(always)]
fn count_mask(mask: Bitboard, targets: Bitboard, count: &mut impl FnMut(Index, i32)) {
    count(Index::Possibility, mask.tally());
    count(Index::Target, (mask & targets).tally());
}

/// What a man adds to the material. The listing gives the men the report's worths.
#[inline(always)]
pub fn worth(role: Role) -> i32 {
    const WORTHS: &[i32; 6] = &[2, 7, 7, 10, 20, 0];
    WORTHS[role as usize]
}

/// The material balance from the mover's side.
pub fn material(board: &Board) -> i32 {
    let surplus = |role| board.men(board.turn, role).tally() - board.men(!board.turn, role).tally();
    Role::ALL.into_iter().map(|role| worth(role) * surplus(role)).sum()
}
