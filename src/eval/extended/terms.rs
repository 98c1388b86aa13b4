//! The named terms of the extended evaluation.

use std::ops::Range;

use super::shape::{Case, Shape, scale};
use crate::rules::{Bitboard, Role};
use crate::support::named::named;

named! {
    /// What a player would say that a term is about. Explanations add up the terms of each.
    pub(crate) enum Group: "group" {
        Material = "the worth of the men",
        Tempo = "having the move",
        Placement = "piece placement",
        Mobility = "mobility and space",
        PawnStructure = "pawn structure",
        PassedPawns = "passed pawns",
        KingSafety = "king safety",
        Threats = "threats",
        WinningChances = "winning chances",
    }
}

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

/// Declares each term with its name, its group, its part, its shape, and the first format of weights files that
/// has it. The order is only that in which `eval` and weights files list the terms.
macro_rules! terms {
    ($($(#[$doc:meta])* $term:ident = $name:literal: $group:ident, $part:ident, $shape:expr, since $format:literal;)+) => {
        named! {
            /// Something that the evaluation counts. "By role" runs from pawn to queen or king.
            pub(crate) enum Term: "term" {
                $($(#[$doc])* $term = $name,)+
            }
        }

        const GROUPS: &[Group] = &[$(Group::$group),+];
        const PARTS: &[Part] = &[$(Part::$part),+];
        const FIRST_FORMATS: &[u32] = &[$($format),+];
        const SHAPES: &[Shape] = {
            use Shape::{Grids, List, Scales};
            &[$($shape),+]
        };
    };
}

terms! {
    /// By role.
    Material = "material": Material, Plain, List(5), since 1;
    Tempo = "tempo": Tempo, Plain, List(1), since 1;
    PawnSquares = "pawn_squares": PawnStructure, Plain, Shape::HALF_BOARD, since 1;
    KnightSquares = "knight_squares": Placement, Plain, Shape::HALF_BOARD, since 1;
    BishopSquares = "bishop_squares": Placement, Plain, Shape::HALF_BOARD, since 1;
    RookSquares = "rook_squares": Placement, Plain, Shape::HALF_BOARD, since 1;
    QueenSquares = "queen_squares": Placement, Plain, Shape::HALF_BOARD, since 1;
    KingSquares = "king_squares": Placement, Plain, Shape::HALF_BOARD, since 1;

    /// By the number of possibilities that no enemy pawn attacks.
    KnightPossibilities = "knight_possibilities": Mobility, Plain, scale(9), since 1;
    BishopPossibilities = "bishop_possibilities": Mobility, Plain, scale(14), since 1;
    RookPossibilities = "rook_possibilities": Mobility, Plain, scale(15), since 1;
    QueenPossibilities = "queen_possibilities": Mobility, Plain, scale(28), since 1;

    /// By rank: a pawn with another beside it.
    Phalanx = "phalanx": PawnStructure, Plain, scale(8), since 1;
    /// By rank: a pawn that another protects.
    SupportedPawn = "supported_pawn": PawnStructure, Plain, scale(8), since 1;
    /// By rank.
    PassedPawn = "passed_pawn": PassedPawns, Plain, scale(8), since 1;
    /// By rank: a man stands directly in front.
    PassedPawnBlocked = "passed_pawn_blocked": PassedPawns, Plain, scale(8), since 1;
    /// By rank: no enemy stands on or attacks the pawn's way.
    PassedPawnFree = "passed_pawn_free": PassedPawns, Plain, scale(8), since 1;
    /// By rank: for each step from our king to the square in front of the pawn.
    PassedPawnOwnKing = "passed_pawn_own_king": PassedPawns, Plain, scale(8), since 1;
    /// By rank: for each step from the enemy king to the square in front of the pawn.
    PassedPawnEnemyKing = "passed_pawn_enemy_king": PassedPawns, Plain, scale(8), since 1;
    /// In a pawn ending, with the enemy king outside the pawn's square.
    UnstoppablePawn = "unstoppable_pawn": PassedPawns, Plain, List(1), since 1;
    /// On a closed file, and on one open to the enemy.
    IsolatedPawn = "isolated_pawn": PawnStructure, Plain, List(2), since 1;
    DoubledPawn = "doubled_pawn": PawnStructure, Plain, List(1), since 1;

    /// §5 I.6: a square that an enemy pawn attacks and none of ours ever can.
    WeakPointNarrow = "weak_point_narrow": PawnStructure, Plain, List(1), since 1;
    /// §5 I.7: a square that none of our pawns can ever attack.
    WeakPointBroad = "weak_point_broad": PawnStructure, Plain, List(1), since 1;
    /// §5 I.8: a pawn behind a narrow weak point, on a file open to the enemy.
    DetainedPawn = "detained_pawn": PawnStructure, Plain, List(1), since 1;
    /// §5 II.2, by the pinned man's role.
    Pin = "pin": Threats, Plain, List(5), since 1;
    /// §5 II.3: a line to a greater or unprotected enemy, closed by one of our own men.
    MaskedAttack = "masked_attack": Threats, Plain, List(1), since 1;
    /// §5 II.4: for each central pawn of its side on the other colour.
    GoodBishop = "good_bishop": Placement, Plain, List(1), since 1;
    /// For each central pawn of ours on the bishop's colour: free, and blocked.
    BadBishop = "bad_bishop": Placement, Plain, List(2), since 1;
    /// §5 III.2: a file through our king's area, half open or open to the enemy's major pieces.
    LineOpenOnKing = "line_open_on_king": KingSafety, Plain, List(2), since 1;
    /// §5 IV.1: a rook on a half-open or open file, then a queen on either.
    MajorOnOpenLine = "major_on_open_line": Placement, Plain, List(4), since 1;
    /// §5 IV.2: a rook or queen there, which no enemy pawn or minor piece attacks.
    MajorOnSeventh = "major_on_seventh": Placement, Plain, List(1), since 1;
    /// As `major_on_seventh`, for the eighth rank.
    MajorOnEighth = "major_on_eighth": Placement, Plain, List(1), since 1;
    /// §5 IV.3: a knight on a broad or a narrow weak point, then a bishop on either.
    PieceOnWeakPoint = "piece_on_weak_point": Placement, Plain, List(4), since 1;
    /// §5 IV.4: two major pieces on a file or the last two ranks, and bishop and queen on a diagonal.
    Battery = "battery": Placement, Plain, List(2), since 1;
    /// §5 V.1: an attack on a senior man, by the attacker's role.
    AttackOnSenior = "attack_on_senior": Threats, Plain, List(4), since 1;
    /// An attack on an unprotected man, by its role.
    AttackOnUnprotected = "attack_on_unprotected": Threats, Plain, List(5), since 1;
    /// §5 V.2: two or more pieces are attacked, each by a junior man or while unprotected.
    DoubleAttack = "double_attack": Threats, Plain, List(1), since 1;
    /// §5 V.3: a bishop at home behind two pawns, with a man in front of the central one.
    DelayedBishop = "delayed_bishop": Mobility, Plain, List(1), since 1;

    BishopPair = "bishop_pair": Material, Plain, List(1), since 1;
    /// A safe pawn step would attack a piece.
    PawnStepThreat = "pawn_step_threat": Threats, Plain, List(1), since 1;
    /// A knight or bishop directly behind a pawn.
    MinorBehindPawn = "minor_behind_pawn": Placement, Plain, List(1), since 1;
    CastlingRight = "castling_right": KingSafety, Plain, List(1), since 1;
    /// For each file of the king's area, by how far ahead our nearest pawn is; the last for none.
    KingShelter = "king_shelter": KingSafety, Plain, scale(5), since 1;
    /// As `king_shelter`, for the enemy's nearest pawn.
    PawnStorm = "pawn_storm": KingSafety, Plain, scale(5), since 1;
    /// By the pressure on the enemy king's area, when we have a queen.
    KingPressure = "king_pressure": KingSafety, Plain, scale(20), since 1;
    /// As `king_pressure`, when we have no queen.
    KingPressureNoQueen = "king_pressure_no_queen": KingSafety, Plain, scale(20), since 1;
    /// A check could be given from a safe square, by role from knight to queen.
    SafeCheck = "safe_check": KingSafety, Plain, List(4), since 1;

    PawnByOwnKing = "pawn_by_own_king": KingSafety, Plain, Shape::AROUND_KING, since 2;
    KnightByOwnKing = "knight_by_own_king": KingSafety, Plain, Shape::AROUND_KING, since 2;
    BishopByOwnKing = "bishop_by_own_king": KingSafety, Plain, Shape::AROUND_KING, since 2;
    RookByOwnKing = "rook_by_own_king": KingSafety, Plain, Shape::AROUND_KING, since 2;
    QueenByOwnKing = "queen_by_own_king": KingSafety, Plain, Shape::AROUND_KING, since 2;
    PawnByEnemyKing = "pawn_by_enemy_king": KingSafety, Plain, Shape::AROUND_KING, since 2;
    KnightByEnemyKing = "knight_by_enemy_king": KingSafety, Plain, Shape::AROUND_KING, since 2;
    BishopByEnemyKing = "bishop_by_enemy_king": KingSafety, Plain, Shape::AROUND_KING, since 2;
    RookByEnemyKing = "rook_by_enemy_king": KingSafety, Plain, Shape::AROUND_KING, since 2;
    QueenByEnemyKing = "queen_by_enemy_king": KingSafety, Plain, Shape::AROUND_KING, since 2;
    /// For each file of the king's area, where our nearest pawn stands; the first rank for none.
    ShelterSquares = "shelter_squares": KingSafety, Plain, Shape::HALF_BOARD, since 2;
    /// As `shelter_squares`, for the enemy's nearest pawn.
    StormSquares = "storm_squares": KingSafety, Plain, Shape::HALF_BOARD, since 2;
    /// By rank: the enemy's nearest pawn on such a file, if one of ours blocks it.
    StormBlocked = "storm_blocked": KingSafety, Plain, scale(8), since 2;

    /// A pawn that cannot safely follow its neighbours: on a closed file, and on an open one.
    BackwardPawn = "backward_pawn": PawnStructure, Plain, List(2), since 2;
    /// By rank: an enemy pawn stands directly in front.
    RammedPawn = "rammed_pawn": PawnStructure, Plain, scale(8), since 2;
    /// By rank: in a phalanx or supported, with no enemy pawn on its way.
    ConnectedOnOpenFile = "connected_on_open_file": PawnStructure, Plain, scale(8), since 2;
    /// By rank: not passed, but with a helper for each pawn that bars its way.
    CandidatePawn = "candidate_pawn": PassedPawns, Plain, scale(8), since 2;
    /// By rank: in a phalanx or supported.
    PassedPawnConnected = "passed_pawn_connected": PassedPawns, Plain, scale(8), since 2;
    /// By rank: the square in front of the pawn is attacked.
    PassedPawnStopAttacked = "passed_pawn_stop_attacked": PassedPawns, Plain, scale(8), since 2;
    /// By rank: the square in front of the pawn is defended.
    PassedPawnStopDefended = "passed_pawn_stop_defended": PassedPawns, Plain, scale(8), since 2;
    /// By the pawn's distance from the edge.
    PassedPawnFile = "passed_pawn_file": PassedPawns, Plain, scale(4), since 2;
    /// A rook or queen is behind the pawn on its file: ours, and the enemy's.
    PassedPawnBacked = "passed_pawn_backed": PassedPawns, Plain, List(2), since 2;
    /// A pawn that no man defends.
    LoosePawn = "loose_pawn": PawnStructure, Plain, List(1), since 2;
    /// A safe step of a pawn.
    MobilePawn = "mobile_pawn": PawnStructure, Plain, List(1), since 2;

    /// By role from knight to queen: possibilities that no enemy attacks.
    SafePossibilities = "safe_possibilities": Mobility, Plain, List(4), since 2;
    /// By role from knight to queen: possibilities in the enemy's half.
    ForwardPossibilities = "forward_possibilities": Mobility, Plain, List(4), since 2;
    /// By role from knight to queen: possibilities on the four central squares.
    CentralPossibilities = "central_possibilities": Mobility, Plain, List(4), since 2;
    /// A square that the enemy attacks, but that we contest and no pawn holds.
    ContestedSquare = "contested_square": Mobility, Plain, List(1), since 2;
    /// A safe central square behind our pawns, for each piece that we have.
    Space = "space": Mobility, Plain, List(1), since 2;
    /// A knight could go to a weak point that a pawn supports.
    WeakPointInReach = "weak_point_in_reach": Placement, Plain, List(1), since 2;
    /// For each pawn on the bishop's colour: ours, and the enemy's.
    BishopsPawns = "bishops_pawns": Placement, Plain, List(2), since 2;
    /// A rook behind a pawn of its own that cannot move.
    RookBehindBlockedPawn = "rook_behind_blocked_pawn": Placement, Plain, List(1), since 2;
    /// A knight or bishop that no man defends.
    LooseMinor = "loose_minor": Threats, Plain, List(1), since 2;

    /// By role: a man that no pawn protects is attacked by a minor piece.
    AttackByMinor = "attack_by_minor": Threats, Plain, List(5), since 2;
    /// As `attack_by_minor`, by a rook.
    AttackByRook = "attack_by_rook": Threats, Plain, List(5), since 2;
    /// As `attack_by_minor`, by a queen.
    AttackByQueen = "attack_by_queen": Threats, Plain, List(5), since 2;
    /// As `attack_by_minor`, by the king.
    AttackByKing = "attack_by_king": Threats, Plain, List(5), since 2;
    /// A pawn, and a piece, is attacked twice and defended no more than once.
    Outnumbered = "outnumbered": Threats, Plain, List(2), since 2;
    /// The mover attacks a senior or unprotected man: a pawn, and a piece.
    AttackWithMove = "attack_with_move": Threats, Plain, List(2), since 2;
    /// A knight, a bishop or a rook could safely attack the queen.
    ThreatToQueen = "threat_to_queen": Threats, Plain, List(3), since 2;

    /// By role: for each man, each pawn of ours.
    WithOwnPawns = "with_own_pawns": Material, Plain, List(5), since 2;
    /// By role: for each man, each pawn of the enemy's.
    WithEnemyPawns = "with_enemy_pawns": Material, Plain, List(5), since 2;
    /// By role: for each man, each rammed pawn.
    WithRammedPawns = "with_rammed_pawns": Material, Plain, List(5), since 2;
    /// For each pair of our own: knights, rooks, minor and rook, minor and queen, rook and queen.
    Together = "together": Material, Plain, List(5), since 2;
    /// For each pair of ours and the enemy's: bishop and knight, rook and minor, queen and minor, queen and rook.
    Against = "against": Material, Plain, List(4), since 2;
    /// By our lead in queens (−1 to 1), then in rooks (−2 to 2), then in minor pieces (−2 to 2).
    Imbalance = "imbalance": Material, Plain, List(75), since 3;

    /// By a pawn's distance from the edge and its rank (2 to 7). Then by the rank of the enemy's
    /// furthest pawn on the next file inwards; the first for none.
    PawnsAcross = "pawns_across": PawnStructure, Plain, List(192), since 3;
    /// For each wing, by whether our king is on that half and then the enemy's. Then by our pawns on
    /// its three files, and then the enemy's, from none to 3.
    WingPawns = "wing_pawns": PawnStructure, Plain, List(64), since 3;
    /// For a king on its first two ranks, by its distance from the edge. Then for each file of its
    /// area from the edge inwards, by our hindmost pawn: at home, a step on, further, or none.
    ShelterPattern = "shelter_pattern": KingSafety, Plain, List(256), since 3;
    /// By the king's distance from our nearest pawn, and from the enemy's; the first for none.
    KingToPawn = "king_to_pawn": Placement, Plain, Scales { rows: 2, width: 8 }, since 3;
    /// By the number of the king's safe moves.
    KingPossibilities = "king_possibilities": Mobility, Plain, scale(9), since 3;
    /// By rank: the pawn itself is defended.
    PassedPawnDefended = "passed_pawn_defended": PassedPawns, Plain, scale(8), since 3;
    /// By rank: the pawn itself is attacked.
    PassedPawnAttacked = "passed_pawn_attacked": PassedPawns, Plain, scale(8), since 3;
    /// By the enemy's strongest piece, from none to a queen, and then by rank.
    PassedPawnAgainst = "passed_pawn_against": PassedPawns, Plain, Scales { rows: 5, width: 8 }, since 3;

    /// By our king's distance from the edge, and its pair of ranks: the first, the second, or further.
    /// Then by the pawn's rank (2 to 7), and its file, counted from the king's edge.
    PawnForOwnKing = "pawn_for_own_king": KingSafety, Plain, Grids { grids: 12, rows: 6, width: 8 }, since 4;
    /// As `pawn_for_own_king`, by the enemy king's place from its own side.
    PawnForEnemyKing = "pawn_for_enemy_king": KingSafety, Plain, Grids { grids: 12, rows: 6, width: 8 }, since 4;
    /// By a pawn's distance from the edge and its rank (2 to 7). Then, for each other pawn of ours on
    /// its file or the next inwards, by that file and that pawn's rank.
    PawnNeighbour = "pawn_neighbour": PawnStructure, Plain, List(288), since 4;
    /// By a pawn's distance from the edge and its rank (2 to 7). Then by whether a pawn supports it,
    /// attacks it, and stands beside it. Then by its file: open; closed; closed directly in front; or
    /// with our own pawn directly in front.
    PawnSetting = "pawn_setting": PawnStructure, Plain, List(768), since 4;
    /// For two passed pawns, by how many files apart they are (0 to 7), and then by the lower rank and
    /// the higher (2 to 7).
    PassedPawnPair = "passed_pawn_pair": PassedPawns, Plain, Grids { grids: 8, rows: 6, width: 6 }, since 4;
    /// By the number of our passed pawns (1 to 3), and by whose move it is, the enemy's first. Then by
    /// the rank of our furthest (2 to 7), and of the enemy's from its own side; the first for none.
    PassedPawnRace = "passed_pawn_race": PassedPawns, Plain, Grids { grids: 6, rows: 6, width: 7 }, since 4;
    /// By rank (up to 4, then 5 to 7). Then by whether we have the move; the square in front is taken,
    /// attacked, and defended; the pawn is attacked, and defended; and the enemy holds some square of
    /// its way, by standing there or by an attack that we do not answer.
    PassedPawnSetting = "passed_pawn_setting": PassedPawns, Plain, List(512), since 4;
    /// By the enemy's strongest piece, and by rank (up to 4, then 5 to 7). Then by how many moves late
    /// the enemy king would be at the queening square (−3 to 3), and by our king's distance from the
    /// square in front (0 to 3).
    PassedPawnChase = "passed_pawn_chase": PassedPawns, Plain, Grids { grids: 20, rows: 7, width: 4 }, since 4;
    /// For our pieces and then the enemy's, by role from knight to queen, and by whether the passed
    /// pawn has reached rank 6. Then by the piece's place, counted from the pawn as from a king.
    PieceByPassedPawn = "piece_by_passed_pawn": PassedPawns, Plain, Grids { grids: 16, rows: 15, width: 8 }, since 4;

    /// By two thirds of the squares that a knight reaches in two moves, clear of our pawns and of the
    /// enemy pawns' attacks.
    KnightProspects = "knight_prospects": Mobility, Plain, scale(16), since 3;
    /// By the squares as clear that a bishop would reach if only the pawns stood in its way.
    BishopProspects = "bishop_prospects": Mobility, Plain, scale(14), since 3;
    /// As `bishop_prospects`, for a rook.
    RookProspects = "rook_prospects": Mobility, Plain, scale(15), since 3;
    /// For each square of the enemy king's area that a bishop would attack among the pawns alone.
    BishopAimed = "bishop_aimed": KingSafety, Plain, List(1), since 3;
    /// By how far ahead of the rook (−8 for none, then −7 to 7) the lowest pawn of its file is:
    /// ours, and the enemy's.
    RookToPawn = "rook_to_pawn": Placement, Plain, List(32), since 3;
    /// The rook's file is half open, but a pawn supports the enemy's pawn on it.
    RookOnGranite = "rook_on_granite": Placement, Plain, List(1), since 3;
    /// With 3 moves or fewer, between its king and the corner: it cannot castle, and it can.
    ShutInRook = "shut_in_rook": Mobility, Plain, List(2), since 3;

    /// By the attacked man's role, and then the least attacker's. Then by whose move it is, the
    /// enemy's first. Then by his defence: none, outnumbered, enough, a pawn.
    AttackOnMan = "attack_on_man": Threats, Plain, List(240), since 3;

    /// Counts once, so that a little danger is none.
    DangerBase = "danger_base": KingSafety, Danger, List(1), since 2;
    /// By role from knight to queen: a piece bears on the king's area.
    DangerAttacker = "danger_attacker": KingSafety, Danger, List(4), since 2;
    /// By role from knight to queen: for each square of the area that a piece bears on.
    DangerAttacks = "danger_attacks": KingSafety, Danger, List(4), since 2;
    /// By role from knight to queen: for each safe check, up to two.
    DangerSafeCheck = "danger_safe_check": KingSafety, Danger, List(4), since 2;
    /// By role from knight to queen: there is a check that is not safe.
    DangerOtherCheck = "danger_other_check": KingSafety, Danger, List(4), since 2;
    /// A square of the area is attacked: and barely held; twice; by a pawn.
    DangerSquare = "danger_square": KingSafety, Danger, List(3), since 2;
    /// A square on the king's wing is attacked; is attacked twice; is defended.
    DangerWing = "danger_wing": KingSafety, Danger, List(3), since 2;
    /// A knight or bishop defends a square of the area.
    DangerDefended = "danger_defended": KingSafety, Danger, List(2), since 2;
    /// An empty square on a line from the king.
    DangerOpenLines = "danger_open_lines": KingSafety, Danger, List(1), since 2;
    /// By the number of the king's safe moves.
    DangerFlights = "danger_flights": KingSafety, Danger, scale(4), since 2;
    /// As `king_shelter`.
    DangerShelter = "danger_shelter": KingSafety, Danger, scale(5), since 2;
    /// As `pawn_storm`.
    DangerStorm = "danger_storm": KingSafety, Danger, scale(5), since 2;
    /// By the king's rank.
    DangerKingRank = "danger_king_rank": KingSafety, Danger, scale(4), since 2;
    /// By the king's distance from the edge.
    DangerKingFile = "danger_king_file": KingSafety, Danger, scale(4), since 2;
    DangerPin = "danger_pin": KingSafety, Danger, List(1), since 2;
    DangerNoQueen = "danger_no_queen": KingSafety, Danger, List(1), since 2;
    DangerWithMove = "danger_with_move": KingSafety, Danger, List(1), since 2;
    /// By role from knight to queen: a safe check can be given at once.
    DangerCheckWithMove = "danger_check_with_move": KingSafety, Danger, List(4), since 3;
    /// As `bishop_aimed`.
    DangerBishopAimed = "danger_bishop_aimed": KingSafety, Danger, List(1), since 3;
    /// A pawn defends a square of the area.
    DangerPawnDefended = "danger_pawn_defended": KingSafety, Danger, List(1), since 3;

    /// By the number of our pawns.
    WinningPawns = "winning_pawns": WinningChances, Winning, scale(9), since 2;
    WinningBothWings = "winning_both_wings": WinningChances, Winning, List(1), since 2;
    /// For each passed pawn of ours, and of the enemy's.
    WinningPassed = "winning_passed": WinningChances, Winning, List(2), since 2;
    WinningRammed = "winning_rammed": WinningChances, Winning, List(1), since 2;
    /// For each file where only one side has a pawn.
    WinningUnevenFiles = "winning_uneven_files": WinningChances, Winning, List(1), since 2;
    /// Alone, and with other pieces.
    WinningOppositeBishops = "winning_opposite_bishops": WinningChances, Winning, List(2), since 2;
    /// The only pieces are none; minor ones; rooks; queens.
    WinningEnding = "winning_ending": WinningChances, Winning, List(4), since 2;
    /// The enemy king stands in front of all our pawns.
    WinningKingInFront = "winning_king_in_front": WinningChances, Winning, List(1), since 2;
    /// By our lead in material, in pawns, from none to 5.
    WinningLead = "winning_lead": WinningChances, Winning, scale(6), since 2;
    /// By the number of the enemy's pawns.
    WinningEnemyPawns = "winning_enemy_pawns": WinningChances, Winning, scale(9), since 3;
    /// By the number of files from the leftmost pawn of either side to the rightmost.
    WinningSpan = "winning_span": WinningChances, Winning, scale(8), since 3;
    /// By our king's rank.
    WinningKingRank = "winning_king_rank": WinningChances, Winning, scale(8), since 3;
    /// For each attack of a piece on a king's area, and each such piece: ours, and the enemy's.
    WinningPressure = "winning_pressure": WinningChances, Winning, List(2), since 3;
    /// For each of our men under attack.
    WinningAttacked = "winning_attacked": WinningChances, Winning, List(1), since 3;
    /// By our pieces, and then the enemy's: none, a knight, a bishop, a rook, two minors, rook and
    /// minor, two rooks, a queen, any others. Then by our pawns, from none to 3.
    WinningForces = "winning_forces": WinningChances, Winning, List(324), since 4;
    /// With opposite bishops and no other piece, by our lead in pawns, from none to 3.
    WinningOppositeBishopsLead = "winning_opposite_bishops_lead": WinningChances, Winning, scale(4), since 4;
    /// By the number of our pawns (1 to 3). Then by the enemy king's distance from a square in front of
    /// the furthest of them, and by our king's (0 to 5).
    WinningKings = "winning_kings": WinningChances, Winning, Grids { grids: 3, rows: 6, width: 6 }, since 4;
    /// By the enemy's strongest piece. Then by our pawns that no enemy pawn faces (0 to 3), and by those
    /// that can step where no enemy pawn attacks (0 to 5).
    WinningFreePawns = "winning_free_pawns": WinningChances, Winning, Grids { grids: 5, rows: 4, width: 6 }, since 4;
    /// By the enemy's strongest piece, and then by the two ranks of `passed_pawn_race`.
    WinningRace = "winning_race": WinningChances, Winning, Grids { grids: 5, rows: 6, width: 7 }, since 4;
    /// For each passed pawn, by whether the enemy king is on its way, and a man directly in front. Then
    /// by its distance from the edge and its rank (2 to 7).
    WinningBlockade = "winning_blockade": WinningChances, Winning, Grids { grids: 4, rows: 4, width: 6 }, since 4;
}

impl Term {
    pub const fn group(self) -> Group {
        GROUPS[self as usize]
    }

    /// How many weights there are in all.
    pub const WEIGHTS: usize = Self::STARTS[SHAPES.len()];

    /// The index of each term's first weight, and then the number of weights.
    const STARTS: [usize; SHAPES.len() + 1] = {
        let mut starts = [0; SHAPES.len() + 1];
        let mut term = 0;
        while term < SHAPES.len() {
            starts[term + 1] = starts[term] + SHAPES[term].len();
            term += 1;
        }
        starts
    };

    #[inline]
    pub const fn part(self) -> Part {
        PARTS[self as usize]
    }

    pub const fn shape(self) -> Shape {
        SHAPES[self as usize]
    }

    /// The first format of weights files that has this term.
    pub const fn first_format(self) -> u32 {
        FIRST_FORMATS[self as usize]
    }

    /// The indices of this term's weights, among those of all terms.
    #[inline]
    pub const fn weights(self) -> Range<usize> {
        Self::STARTS[self as usize]..Self::STARTS[self as usize + 1]
    }

    /// A role's piece-square table.
    #[inline(always)]
    pub const fn piece_squares(role: Role) -> Self {
        match role {
            Role::Pawn => Self::PawnSquares,
            Role::Knight => Self::KnightSquares,
            Role::Bishop => Self::BishopSquares,
            Role::Rook => Self::RookSquares,
            Role::Queen => Self::QueenSquares,
            Role::King => Self::KingSquares,
        }
    }

    /// A role's tables of squares counted from a king: its own, and the enemy's.
    #[inline(always)]
    pub const fn king_relative_squares(role: Role) -> Option<[Self; 2]> {
        match role {
            Role::Pawn => Some([Self::PawnByOwnKing, Self::PawnByEnemyKing]),
            Role::Knight => Some([Self::KnightByOwnKing, Self::KnightByEnemyKing]),
            Role::Bishop => Some([Self::BishopByOwnKing, Self::BishopByEnemyKing]),
            Role::Rook => Some([Self::RookByOwnKing, Self::RookByEnemyKing]),
            Role::Queen => Some([Self::QueenByOwnKing, Self::QueenByEnemyKing]),
            Role::King => None,
        }
    }

    /// A role's table of mobility.
    #[inline(always)]
    pub const fn mobility(role: Role) -> Option<Self> {
        match role {
            Role::Knight => Some(Self::KnightPossibilities),
            Role::Bishop => Some(Self::BishopPossibilities),
            Role::Rook => Some(Self::RookPossibilities),
            Role::Queen => Some(Self::QueenPossibilities),
            Role::Pawn | Role::King => None,
        }
    }
}

/// What takes the counts of the terms: a sum in play, a table for `eval`, a sample for `tune`.
///
/// In play every call is inlined with its term a constant, so the term's tables cost nothing.
pub(crate) trait TermSink {
    /// The side being counted has this entry of the term so many times. At first that side is White.
    fn add(&mut self, term: Term, entry: usize, times: i32);

    /// From now on the other side is being counted.
    fn change_sides(&mut self);

    #[inline(always)]
    fn add_each(&mut self, term: Term, entry: usize, squares: Bitboard) {
        self.add(term, entry, squares.tally());
    }

    #[inline(always)]
    fn add_if(&mut self, term: Term, entry: usize, holds: bool) {
        self.add(term, entry, holds.into());
    }

    #[inline(always)]
    fn add_case(&mut self, term: Term, case: Case) {
        debug_assert_eq!(case.cases, term.shape().len(), "{term}");
        self.add(term, case.entry, 1);
    }

    #[inline(always)]
    fn add_for_enemy(&mut self, term: Term, entry: usize, times: i32) {
        self.change_sides();
        self.add(term, entry, times);
        self.change_sides();
    }
}
