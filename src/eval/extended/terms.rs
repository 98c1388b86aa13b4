//! The named terms of the extended evaluation.

use super::shape::Shape;
use crate::support::named::{Named, named};

/// How a term enters the value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    /// As centipawns.
    Plain,
    /// As danger to the enemy king, whose sum is squared.
    Danger,
    /// As a change in how much of a lead counts, if this side has the lead.
    Winning,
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
            use Shape::{List, Scale, Scales};
            &[$($shape),+]
        };
    };
}

terms! {
    /// By role.
    Material = "material": List(5),
    Tempo = "tempo": List(1),
    PawnSquares = "pawn_squares": Shape::HALF_BOARD,
    KnightSquares = "knight_squares": Shape::HALF_BOARD,
    BishopSquares = "bishop_squares": Shape::HALF_BOARD,
    RookSquares = "rook_squares": Shape::HALF_BOARD,
    QueenSquares = "queen_squares": Shape::HALF_BOARD,
    KingSquares = "king_squares": Shape::HALF_BOARD,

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

    PawnByOwnKing = "pawn_by_own_king": Shape::AROUND_KING,
    KnightByOwnKing = "knight_by_own_king": Shape::AROUND_KING,
    BishopByOwnKing = "bishop_by_own_king": Shape::AROUND_KING,
    RookByOwnKing = "rook_by_own_king": Shape::AROUND_KING,
    QueenByOwnKing = "queen_by_own_king": Shape::AROUND_KING,
    PawnByEnemyKing = "pawn_by_enemy_king": Shape::AROUND_KING,
    KnightByEnemyKing = "knight_by_enemy_king": Shape::AROUND_KING,
    BishopByEnemyKing = "bishop_by_enemy_king": Shape::AROUND_KING,
    RookByEnemyKing = "rook_by_enemy_king": Shape::AROUND_KING,
    QueenByEnemyKing = "queen_by_enemy_king": Shape::AROUND_KING,
    /// For each file of the king's area, where our nearest pawn stands; the first rank for none.
    ShelterSquares = "shelter_squares": Shape::HALF_BOARD,
    /// The same for the enemy's nearest pawn, and by rank if one of ours blocks it.
    StormSquares = "storm_squares": Shape::HALF_BOARD,
    StormBlocked = "storm_blocked": Scale(8),

    /// Its neighbours have gone ahead and it cannot safely follow: on a closed file, and an open one.
    BackwardPawn = "backward_pawn": List(2),
    /// By rank, as are the next five: an enemy pawn stands directly in front.
    RammedPawn = "rammed_pawn": Scale(8),
    /// In a phalanx or supported, with no enemy pawn on its way.
    ConnectedOnOpenFile = "connected_on_open_file": Scale(8),
    /// Not passed, but with a helper for each pawn that bars its way.
    CandidatePawn = "candidate_pawn": Scale(8),
    PassedPawnConnected = "passed_pawn_connected": Scale(8),
    /// The square in front of it is attacked, and is defended.
    PassedPawnStopAttacked = "passed_pawn_stop_attacked": Scale(8),
    PassedPawnStopDefended = "passed_pawn_stop_defended": Scale(8),
    /// By its distance from the edge.
    PassedPawnFile = "passed_pawn_file": Scale(4),
    /// A rook or queen is behind it on its file: ours, and the enemy's.
    PassedPawnBacked = "passed_pawn_backed": List(2),
    /// Pawns that no man defends; pawns that can safely step forward.
    LoosePawn = "loose_pawn": List(1),
    MobilePawn = "mobile_pawn": List(1),

    /// By role from knight to queen: possibilities that no enemy attacks,
    SafePossibilities = "safe_possibilities": List(4),
    /// those in the enemy's half,
    ForwardPossibilities = "forward_possibilities": List(4),
    /// and those on the four central squares.
    CentralPossibilities = "central_possibilities": List(4),
    /// A square that the enemy attacks, but that we contest and no pawn holds.
    ContestedSquare = "contested_square": List(1),
    /// A safe central square behind our pawns, for each piece that we have.
    Space = "space": List(1),
    /// A knight could go to a weak point that a pawn supports.
    WeakPointInReach = "weak_point_in_reach": List(1),
    /// For each pawn on the bishop's colour: ours, and the enemy's.
    BishopsPawns = "bishops_pawns": List(2),
    /// A rook behind a pawn of its own that cannot move.
    RookBehindBlockedPawn = "rook_behind_blocked_pawn": List(1),
    /// A knight or bishop that no man defends.
    LooseMinor = "loose_minor": List(1),

    /// By role: a man that no pawn protects is attacked by a minor piece, a rook, a queen, the king.
    AttackByMinor = "attack_by_minor": List(5),
    AttackByRook = "attack_by_rook": List(5),
    AttackByQueen = "attack_by_queen": List(5),
    AttackByKing = "attack_by_king": List(5),
    /// A pawn, and a piece, is attacked twice and defended no more than once.
    Outnumbered = "outnumbered": List(2),
    /// The mover attacks a senior or unprotected man: a pawn, and a piece.
    AttackWithMove = "attack_with_move": List(2),
    /// A knight, a bishop or a rook could safely attack the queen.
    ThreatToQueen = "threat_to_queen": List(3),

    /// By role: for each man, each pawn of ours; each of the enemy's; each rammed one.
    WithOwnPawns = "with_own_pawns": List(5),
    WithEnemyPawns = "with_enemy_pawns": List(5),
    WithRammedPawns = "with_rammed_pawns": List(5),
    /// For each pair of our own: knights, rooks, minor and rook, minor and queen, rook and queen.
    Together = "together": List(5),
    /// For each pair of ours and the enemy's: bishop and knight, rook and minor, queen and minor, queen and rook.
    Against = "against": List(4),
    /// By our lead in queens (−1 to 1), then in rooks (−2 to 2), then in minor pieces (−2 to 2).
    Imbalance = "imbalance": List(75),

    /// By a pawn's distance from the edge and its rank (2 to 7). Then by the rank of the enemy's
    /// furthest pawn on the next file inwards; the first for none.
    PawnsAcross = "pawns_across": List(192),
    /// For each wing, by whether our king is on that half and then the enemy's. Then by our pawns on
    /// its three files, and then the enemy's, from none to 3.
    WingPawns = "wing_pawns": List(64),
    /// For a king on its first two ranks, by its distance from the edge. Then for each file of its
    /// area from the edge inwards, by our hindmost pawn: at home, a step on, further, or none.
    ShelterPattern = "shelter_pattern": List(256),
    /// By the king's distance from our nearest pawn, and from the enemy's; the first for none.
    KingToPawn = "king_to_pawn": Scales { rows: 2, width: 8 },
    /// By the number of the king's safe moves.
    KingPossibilities = "king_possibilities": Scale(9),
    /// By rank: the pawn itself is defended, and is attacked.
    PassedPawnDefended = "passed_pawn_defended": Scale(8),
    PassedPawnAttacked = "passed_pawn_attacked": Scale(8),
    /// By the enemy's strongest piece, from none to a queen, and then by rank.
    PassedPawnAgainst = "passed_pawn_against": Scales { rows: 5, width: 8 },

    /// By two thirds of the squares that it reaches in two moves, clear of our pawns and of the
    /// enemy pawns' attacks.
    KnightProspects = "knight_prospects": Scale(16),
    /// By the squares as clear that it would reach if only the pawns stood in its way.
    BishopProspects = "bishop_prospects": Scale(14),
    RookProspects = "rook_prospects": Scale(15),
    /// For each square of the enemy king's area that it would then attack.
    BishopAimed = "bishop_aimed": List(1),
    /// By how far ahead of the rook (−8 for none, then −7 to 7) the lowest pawn of its file is:
    /// ours, and the enemy's.
    RookToPawn = "rook_to_pawn": List(32),
    /// The file is half open, but a pawn supports the enemy's pawn on it.
    RookOnGranite = "rook_on_granite": List(1),
    /// With 3 moves or fewer, between its king and the corner: it cannot castle, and it can.
    ShutInRook = "shut_in_rook": List(2),

    /// By the attacked man's role, and then the least attacker's. Then by whose move it is, the
    /// enemy's first. Then by his defence: none, outnumbered, enough, a pawn.
    AttackOnMan = "attack_on_man": List(240),

    /// Counts once, so that a little danger is none.
    DangerBase = "danger_base": List(1),
    /// By role from knight to queen: a piece bears on the king's area,
    DangerAttacker = "danger_attacker": List(4),
    /// for each square of it,
    DangerAttacks = "danger_attacks": List(4),
    /// for each safe check up to two,
    DangerSafeCheck = "danger_safe_check": List(4),
    /// and for a check that is not safe.
    DangerOtherCheck = "danger_other_check": List(4),
    /// A square of the area is attacked: and barely held; twice; by a pawn.
    DangerSquare = "danger_square": List(3),
    /// A square on the king's wing is attacked; is attacked twice; is defended.
    DangerWing = "danger_wing": List(3),
    /// A knight or bishop defends a square of the area.
    DangerDefended = "danger_defended": List(2),
    /// An empty square on a line from the king.
    DangerOpenLines = "danger_open_lines": List(1),
    /// By the number of the king's safe moves.
    DangerFlights = "danger_flights": Scale(4),
    /// As `king_shelter` and `pawn_storm`.
    DangerShelter = "danger_shelter": Scale(5),
    DangerStorm = "danger_storm": Scale(5),
    /// By the king's rank, and by its distance from the edge.
    DangerKingRank = "danger_king_rank": Scale(4),
    DangerKingFile = "danger_king_file": Scale(4),
    DangerPin = "danger_pin": List(1),
    DangerNoQueen = "danger_no_queen": List(1),
    DangerWithMove = "danger_with_move": List(1),
    /// By role from knight to queen: a safe check can be given at once.
    DangerCheckWithMove = "danger_check_with_move": List(4),
    /// As `bishop_aimed`.
    DangerBishopAimed = "danger_bishop_aimed": List(1),
    /// A pawn defends a square of the area.
    DangerPawnDefended = "danger_pawn_defended": List(1),

    /// By the number of our pawns.
    WinningPawns = "winning_pawns": Scale(9),
    WinningBothWings = "winning_both_wings": List(1),
    /// For each passed pawn of ours, and of the enemy's.
    WinningPassed = "winning_passed": List(2),
    WinningRammed = "winning_rammed": List(1),
    /// For each file where only one side has a pawn.
    WinningUnevenFiles = "winning_uneven_files": List(1),
    /// Alone, and with other pieces.
    WinningOppositeBishops = "winning_opposite_bishops": List(2),
    /// The only pieces are none; minor ones; rooks; queens.
    WinningEnding = "winning_ending": List(4),
    /// The enemy king stands in front of all our pawns.
    WinningKingInFront = "winning_king_in_front": List(1),
    /// By our lead in material, in pawns, from none to 5.
    WinningLead = "winning_lead": Scale(6),
    /// By the number of the enemy's pawns.
    WinningEnemyPawns = "winning_enemy_pawns": Scale(9),
    /// By the number of files from the leftmost pawn of either side to the rightmost.
    WinningSpan = "winning_span": Scale(8),
    /// By our king's rank.
    WinningKingRank = "winning_king_rank": Scale(8),
    /// For each attack of a piece on a king's area, and each such piece: ours, and the enemy's.
    WinningPressure = "winning_pressure": List(2),
    /// For each of our men under attack.
    WinningAttacked = "winning_attacked": List(1),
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

    /// The first format of weights files that has it.
    pub fn first_format(self) -> u32 {
        let (last_of_1, last_of_2) = match self.part() {
            Part::Plain => (Some(Self::SafeCheck), Self::Against),
            Part::Danger => (None, Self::DangerWithMove),
            Part::Winning => (None, Self::WinningLead),
        };
        1 + u32::from(Some(self) > last_of_1) + u32::from(self > last_of_2)
    }

    #[inline]
    pub const fn part(self) -> Part {
        match self as usize {
            place if place >= Self::WinningPawns as usize => Part::Winning,
            place if place >= Self::DangerBase as usize => Part::Danger,
            _ => Part::Plain,
        }
    }

    pub const fn shape(self) -> Shape {
        SHAPES[self as usize]
    }

    /// Where its weights lie among all.
    #[inline]
    pub const fn weights(self) -> std::ops::Range<usize> {
        Self::STARTS[self as usize]..Self::STARTS[self as usize + 1]
    }

    /// The term so many places further down the list.
    #[inline]
    pub const fn plus(self, places: usize) -> Self {
        Self::ALL[self as usize + places]
    }
}
