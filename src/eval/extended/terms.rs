//! The named terms of the extended evaluation, and the ledger that they are counted into.

use crate::rules::{Bitboard, Color};
use crate::support::named::{Named, named};

/// How many weights a term has, and which of them are neighbours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Unrelated weights, such as one for each role.
    List(usize),
    /// A weight for each step along a scale, such as ranks.
    Scale(usize),
    /// Ranks 1 to 8 from the man's own side, each with files a to d; the other files mirror them.
    HalfBoard,
}

impl Shape {
    pub const fn len(self) -> usize {
        match self {
            Self::List(len) | Self::Scale(len) => len,
            Self::HalfBoard => 32,
        }
    }
}

macro_rules! terms {
    ($($(#[$doc:meta])* $term:ident = $name:literal: $shape:expr,)+) => {
        named! {
            /// Something that the evaluation counts. "By role" runs from pawn to queen or king.
            pub(crate) enum Term: "term" {
                $($(#[$doc])* $term = $name,)+
            }
        }

        const SHAPES: &[Shape] = {
            use Shape::{HalfBoard, List, Scale};
            &[$($shape),+]
        };
    };
}

terms! {
    /// By role.
    Material = "material": List(5),
    Tempo = "tempo": List(1),
    PawnSquares = "pawn_squares": HalfBoard,
    KnightSquares = "knight_squares": HalfBoard,
    BishopSquares = "bishop_squares": HalfBoard,
    RookSquares = "rook_squares": HalfBoard,
    QueenSquares = "queen_squares": HalfBoard,
    KingSquares = "king_squares": HalfBoard,

    /// By the number of possibilities that no enemy pawn attacks.
    KnightPossibilities = "knight_possibilities": Scale(9),
    BishopPossibilities = "bishop_possibilities": Scale(14),
    RookPossibilities = "rook_possibilities": Scale(15),
    QueenPossibilities = "queen_possibilities": Scale(28),

    /// By rank, as are the next six.
    Phalanx = "phalanx": Scale(8),
    SupportedPawn = "supported_pawn": Scale(8),
    PassedPawn = "passed_pawn": Scale(8),
    PassedPawnBlocked = "passed_pawn_blocked": Scale(8),
    /// No enemy stands on or attacks its way.
    PassedPawnFree = "passed_pawn_free": Scale(8),
    /// For each step from the king to the square in front of it.
    PassedPawnOwnKing = "passed_pawn_own_king": Scale(8),
    PassedPawnEnemyKing = "passed_pawn_enemy_king": Scale(8),
    /// In a pawn ending, with the enemy king outside its square.
    UnstoppablePawn = "unstoppable_pawn": List(1),
    /// On a closed file, and on one open to the enemy.
    IsolatedPawn = "isolated_pawn": List(2),
    DoubledPawn = "doubled_pawn": List(1),

    /// §5 I.6: a square that an enemy pawn attacks and none of ours ever can.
    WeakPointNarrow = "weak_point_narrow": List(1),
    /// §5 I.7: a square that none of our pawns can ever attack.
    WeakPointBroad = "weak_point_broad": List(1),
    /// §5 I.8: a pawn behind a narrow weak point, on a file open to the enemy.
    DetainedPawn = "detained_pawn": List(1),
    /// §5 II.2, by the pinned man's role.
    Pin = "pin": List(5),
    /// §5 II.3: a line to a greater or unprotected enemy, closed by one of our own men.
    MaskedAttack = "masked_attack": List(1),
    /// §5 II.4: for each central pawn of its side on the other colour.
    GoodBishop = "good_bishop": List(1),
    /// For each on its own colour: free, and blocked.
    BadBishop = "bad_bishop": List(2),
    /// §5 III.2: a file through our king's area, half open or open to the enemy's major pieces.
    LineOpenOnKing = "line_open_on_king": List(2),
    /// §5 IV.1: a rook on a half-open or open file, then a queen on either.
    MajorOnOpenLine = "major_on_open_line": List(4),
    /// §5 IV.2: where no enemy pawn or minor piece attacks it.
    MajorOnSeventh = "major_on_seventh": List(1),
    MajorOnEighth = "major_on_eighth": List(1),
    /// §5 IV.3: a knight on a broad or a narrow one, then a bishop on either.
    PieceOnWeakPoint = "piece_on_weak_point": List(4),
    /// §5 IV.4: two major pieces on a file or the last two ranks, and bishop and queen on a diagonal.
    Battery = "battery": List(2),
    /// §5 V.1: an attack on a senior man, by the attacker's role.
    AttackOnSenior = "attack_on_senior": List(4),
    /// An attack on an unprotected man, by its role.
    AttackOnUnprotected = "attack_on_unprotected": List(5),
    /// §5 V.2: two or more pieces under such attacks.
    DoubleAttack = "double_attack": List(1),
    /// §5 V.3: a bishop at home behind two pawns, with a man in front of the central one.
    DelayedBishop = "delayed_bishop": List(1),

    BishopPair = "bishop_pair": List(1),
    /// A safe pawn step would attack a piece.
    PawnStepThreat = "pawn_step_threat": List(1),
    /// A knight or bishop directly behind a pawn.
    MinorBehindPawn = "minor_behind_pawn": List(1),
    CastlingRight = "castling_right": List(1),
    /// For each file of the king's area, by how far ahead our nearest pawn is; the last for none.
    KingShelter = "king_shelter": Scale(5),
    /// The same for the enemy's nearest pawn.
    PawnStorm = "pawn_storm": Scale(5),
    /// By the pressure on the enemy king's area, when we have a queen and when we have none.
    KingPressure = "king_pressure": Scale(20),
    KingPressureNoQueen = "king_pressure_no_queen": Scale(20),
    /// A check could be given from a safe square, by role from knight to queen.
    SafeCheck = "safe_check": List(4),
}

impl Term {
    /// How many weights there are in all.
    pub const WEIGHTS: usize = Self::STARTS[SHAPES.len()];

    const STARTS: [usize; SHAPES.len() + 1] = {
        let (mut starts, mut term) = ([0; SHAPES.len() + 1], 0);
        while term < SHAPES.len() {
            starts[term + 1] = starts[term] + SHAPES[term].len();
            term += 1;
        }
        starts
    };

    pub const fn shape(self) -> Shape {
        SHAPES[self as usize]
    }

    /// Where its weights lie among all.
    #[inline(always)]
    pub const fn weights(self) -> std::ops::Range<usize> {
        Self::STARTS[self as usize]..Self::STARTS[self as usize + 1]
    }

    /// The term so many places further down the list.
    #[inline(always)]
    pub const fn plus(self, places: usize) -> Self {
        Self::ALL[self as usize + places]
    }
}

/// What the evaluation counts into: a sum in play, a table for `eval`, a sample for `tune`.
pub(crate) trait Ledger {
    /// `color` has this entry of the term so many times.
    fn add(&mut self, color: Color, term: Term, entry: usize, times: i32);

    #[inline(always)]
    fn add_each(&mut self, color: Color, term: Term, entry: usize, squares: Bitboard) {
        self.add(color, term, entry, squares.tally());
    }
}
