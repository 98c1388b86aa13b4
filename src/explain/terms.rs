//! The search's vocabulary in plain words.

use crate::search::vocabulary::{End, Purpose, Skip};

/// Why the search came to a node.
pub const fn arrival(purpose: Purpose) -> &'static str {
    match purpose {
        Purpose::Root => "the search begins here",
        Purpose::Move => "a move that the scheme allows here",
        Purpose::Scout => "a first look, which asks only whether the move beats the best so far",
        Purpose::Reduced => "a first look at less depth, for a move that is probably poor",
        Purpose::Active => "selected because it threatens to win material, and loses none",
        Purpose::Passive => "selected as one of the best of the moves that lose no material",
        Purpose::Widening => "not selected, but searched because no selected move held",
        Purpose::SafetyTest => "a test: does the move lose material in the forced game?",
        Purpose::ActivityTest => "a test: would a second move in a row win material?",
        Purpose::NullMove => "the mover passes, to see what its opponent could then do",
        Purpose::SingularTest => {
            "a test of the same position: does any move come near the one that was best before?"
        }
        Purpose::Singular => "searched deeper, since no other move came near it",
        Purpose::RazorTest => {
            "a test of the same position: can the forced game lift it to the lower bound?"
        }
        Purpose::ProbCutTest => {
            "a test: does the capture pass the upper bound by far, at less depth?"
        }
        Purpose::Preliminary => {
            "the forced game after the move, by which the moves are sorted before the search"
        }
    }
}

/// Why it left.
pub const fn ending(end: End) -> &'static str {
    match end {
        End::Searched => "the search had no more moves to try",
        End::CutOff => "a move reached the upper bound",
        End::EmptyMove => "the mover took the empty move",
        End::Table => "the position had been met before, and the table had what was needed",
        End::Mate => "the mover is mated",
        End::Draw => "the position is a draw by the rules, or by coming round again",
        End::Stopped => "the search was stopped",
        End::AllLosing => "every move loses material in the forced game",
        End::MateDistance => "a nearer mate is already known",
        End::StaticMargin => "the position's own value is far above the upper bound",
        End::NullMove => "even a pass reached the upper bound",
        End::Razoring => {
            "the position's own value is far below the lower bound, and the forced game did not lift it"
        }
        End::ProbCut => "a capture passed the upper bound by far, at less depth",
        End::MultiCut => "two different moves reached the upper bound, at less depth",
        End::LineLimit => "the line is as long as it may be, so the empty move is taken",
        End::Finish => "tables of the ending have taken over from the scheme",
    }
}

/// What follows the name of a move that was skipped.
pub const fn skipping(skip: Skip) -> &'static str {
    match skip {
        Skip::ConditionSix => {
            "was skipped as hopeless: even with what it takes, the material falls short of the lower bound"
        }
        Skip::Exchange => "was pruned: it loses the exchange on its square",
        Skip::Futility => {
            "was pruned as futile: the position's own value is too far below the lower bound"
        }
        Skip::NotForced => "is a lesser promotion, which the forced game does not try",
        Skip::Late => "was pruned as late: enough moves had been tried for the depth",
        Skip::History => "was pruned: it has nearly always failed elsewhere",
        Skip::LeftOut => "was left out, to see if any other move comes near it",
        Skip::NotListed => {
            "is a move that the program does not think of: a lesser promotion, or taking a checking pawn en passant"
        }
    }
}

/// The words that the sentences use, each with its meaning.
pub const GLOSSARY: &[(&str, &str)] = &[
    (
        "value",
        "What a position is worth to the side that moves. Most schemes give a pair, such as (2, -15): the first number is material, and the second breaks ties by position. (2) means that only the material was counted. The extended scheme gives one number, in hundredths of a pawn.",
    ),
    (
        "material",
        "The worth of a side's men, less its opponent's. Unless the weights are changed, a pawn is 2, a knight or bishop 7, a rook 10 and a queen 20.",
    ),
    (
        "indices",
        "The features that the positional part of a value adds up, such as pawns in the centre.",
    ),
    (
        "possibilities",
        "The squares that a man attacks. The program keeps them as a mask of 64 bits, one for each square.",
    ),
    ("depth", "How many plies are searched before the forced game."),
    ("plies", "A ply is a move by one side."),
    (
        "forced game",
        "The play of captures, and in some schemes checks, that follows the last full ply until the position is quiet.",
    ),
    ("empty move", "In the forced game a side may stop, and take the position's own value."),
    (
        "lower bound",
        "What the mover is sure of from another line. Of a move that gives no more, the search finds out only that.",
    ),
    (
        "upper bound",
        "The most that the opponent need allow, since it has another line. A move that reaches it ends the search of the position.",
    ),
    ("cut off", "Not searched, because another move had already reached the upper bound."),
    ("main line", "The play that the search expects: the best move, the best reply, and so on."),
    (
        "active",
        "A move that loses no material, and would win some if the opponent passed. The active schemes search all such moves.",
    ),
    (
        "passive",
        "A move that neither loses material nor threatens to win any. The active schemes search only the best of them.",
    ),
    ("losing", "A move after which the forced game leaves less material than the search expects."),
    ("score", "The value that a test came to. It ranks the moves, and may be only an estimate."),
    ("table", "The engine's memory of positions that it has searched, kept by chessbyte."),
    (
        "pruned",
        "Not searched, on a guess that it would not matter. Only the extended scheme does that.",
    ),
    ("quiet moves", "Moves that neither take nor promote."),
    (
        "test",
        "A small search whose value decides what to do next, and is not itself the value of a move.",
    ),
    (
        "estimate",
        "The value that the search gave back. Past a bound it is a guess, and only the bound is proved.",
    ),
    (
        "truth table",
        "The chessbyte's 256 bits, read as the values of a Boolean function of 8 variables.",
    ),
    (
        "8-cube",
        "A corner for each of the function's 256 inputs. Two corners are joined if they differ in one variable.",
    ),
    (
        "chessbyte",
        "The whole position in 256 bits: a hexadecimal digit for each square, from a1 to h8.",
    ),
];
