//! Writes what a replay has found into the game's notes. `docs/games.md` states the thresholds.

use std::ops::Range;
use std::time::Duration;

use super::replay::{MoveValues, ReplayedMove};
use super::replay_plan::ReplayPlan;
use crate::eval::Value;
use crate::explain::Wording;
use crate::notation::pgn::{Element, PgnGame};
use crate::rules::Position;
use crate::search::{Bound, Scheme, Worth};

/// The slope of Lichess's curve from centipawns to winning chances.
const CHANCE_SLOPE: f64 = 0.003_682_08;
/// What is written for a mate whose distance the scheme does not count, in centipawns.
const UNCOUNTED_MATE: i32 = 10_000;

// The words by which a later annotation knows this one's, even after another program has joined the
// comments.
const EVAL: &str = "[%eval ";
const M20_TIME: &str = "M-20 time ";
/// Opens a reason that has no mark, since the game has its own.
const UNMARKED: &str = "Objection: ";
const SIGNATURE: &str = "(chessbyte ";
const END_OF_LINE: &str = "chessbyte's line";
const ANNOTATOR: &str = "chessbyte ";

/// How much worse than the scheme's a move is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Inaccuracy,
    Mistake,
    Blunder,
}

impl Mark {
    const ALL: [Self; 3] = [Self::Inaccuracy, Self::Mistake, Self::Blunder];

    /// None unless the recorded move is shown to be clearly worse.
    pub fn of(values: &MoveValues, scheme: Scheme) -> Option<Self> {
        let played = values.recorded.worth;
        let best = values.chosen.worth;
        let are_both_bounds = played.bound != Bound::Exact && best.bound != Bound::Exact;
        if are_both_bounds || !best.is_above(played) {
            return None;
        }
        let misses_mate = best.value.is_decisive() && !played.value.is_decisive();
        let allows_mate = played.value.is_decisive() && !best.value.is_decisive();
        match winning_chance(best.value, scheme) - winning_chance(played.value, scheme) {
            0.15.. => Some(Self::Blunder),
            0.10.. => Some(Self::Mistake),
            0.05.. => Some(Self::Inaccuracy),
            _ if misses_mate || allows_mate => Some(Self::Inaccuracy),
            _ => None,
        }
    }

    const fn glyph(self) -> u8 {
        match self {
            Self::Inaccuracy => 6,
            Self::Mistake => 2,
            Self::Blunder => 4,
        }
    }

    const fn opening(self) -> &'static str {
        match self {
            Self::Inaccuracy => "Inaccuracy: ",
            Self::Mistake => "Mistake: ",
            Self::Blunder => "Blunder: ",
        }
    }
}

/// From 0 to 1. A pawn counts for less in a game that is already won or lost.
fn winning_chance(value: Value, scheme: Scheme) -> f64 {
    if value.is_decisive() {
        return f64::from(value > Value::DRAW);
    }
    1.0 / (1.0 + (-CHANCE_SLOPE * f64::from(centipawns(value, scheme))).exp())
}

fn centipawns(value: Value, scheme: Scheme) -> i32 {
    let rules = scheme.rules();
    let value = if rules.is_placeholder(value) { Value::new(value.material(), 0) } else { value };
    rules.units().centipawns(value)
}

/// The game with a replay's notes, in place of those of any earlier one.
pub fn annotate(mut record: PgnGame, plan: &ReplayPlan, moves: &[ReplayedMove]) -> PgnGame {
    for replayed in moves {
        let notes = record.notes.entry(replayed.ply + 1).or_default();
        remove_annotation(notes);
        add_annotation(notes, plan, replayed);
    }
    if record.tag("Annotator").is_some_and(|name| !name.starts_with(ANNOTATOR)) {
        return record;
    }
    record.with_tag("Annotator", format!("{ANNOTATOR}{}", plan.schemes()))
}

fn add_annotation(notes: &mut Vec<Element>, plan: &ReplayPlan, replayed: &ReplayedMove) {
    let position = &plan.game.positions()[replayed.ply];
    let settings = plan.settings(replayed.ply);
    let scheme = settings.scheme;
    let mut comment = Vec::new();
    if let Some(values) = &replayed.values {
        if !position.after(replayed.recorded).is_mate()
            && let Some(eval) = eval(position, values.recorded.worth, scheme)
        {
            comment.push(format!("{EVAL}{eval}]"));
        }
        if let Some(mark) = Mark::of(values, scheme) {
            let mut opening = UNMARKED;
            if !notes.iter().any(|note| matches!(note, Element::Glyph(1..=6))) {
                notes.insert(0, Element::Glyph(mark.glyph()));
                opening = mark.opening();
            }
            let depth = replayed.depth;
            let reason = reason(&Wording::new(position, settings).at_depth(depth), values);
            comment.push(format!("{opening}{reason} {SIGNATURE}{scheme}, depth {depth})."));

            let mut line: Vec<_> = values.chosen.moves.iter().copied().map(Element::Move).collect();
            line.push(Element::Comment(END_OF_LINE.to_owned()));
            notes.push(Element::Variation(line));
        }
    }
    if let Some(time) = replayed.m20_time {
        comment.push(format!("{M20_TIME}{}.", clock(time)));
    }
    if !comment.is_empty() {
        let variations = notes.iter().position(|note| matches!(note, Element::Variation(_)));
        notes.insert(variations.unwrap_or(notes.len()), Element::Comment(comment.join(" ")));
    }
}

/// The value after a move from White's side, in pawns or as `#N`. None for a bound, unless that
/// promises a mate.
fn eval(before: &Position, worth: Worth, scheme: Scheme) -> Option<String> {
    let promising = if worth.value > Value::DRAW { Bound::Lower } else { Bound::Upper };
    let promises_mate = worth.value.is_decisive() && worth.bound == promising;
    if worth.bound != Bound::Exact && !promises_mate {
        return None;
    }
    let sign = before.turn().sign();
    let centipawns = match worth.value.mate() {
        None => centipawns(worth.value, scheme),
        // The move itself is one of the mover's.
        Some(moves @ 2..) => return Some(format!("#{}", sign * (moves - 1))),
        Some(moves @ ..0) => return Some(format!("#{}", sign * moves)),
        Some(_) if worth.value > Value::DRAW => UNCOUNTED_MATE,
        Some(_) => -UNCOUNTED_MATE,
    };
    Some(format!("{:.2}", f64::from(sign * centipawns) / 100.0))
}

/// Why the recorded move is worse: "Qh5 loses a queen, by 4. Qh5 Nxh5, whereas Nxe5 wins a pawn".
pub fn reason(wording: &Wording, MoveValues { recorded, chosen }: &MoveValues) -> String {
    let mut played = wording.shows(recorded);
    let mut best = wording.stands(chosen.worth);
    // The men that change hands are a reason only if the two lines differ in them.
    let outcome = wording.outcome(chosen);
    if outcome != wording.outcome(recorded) {
        played = wording.costs(recorded).unwrap_or(played);
        best = outcome.unwrap_or(best);
    }
    let [recorded, chosen] = [recorded, chosen].map(|finding| wording.san(finding.moves[0]));
    format!("{recorded} {played}, whereas {chosen} {best}")
}

/// Hours, minutes and seconds, as PGN's clocks have them.
fn clock(time: Duration) -> String {
    let seconds = time.as_secs_f64().round() as u64;
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// Takes out of a move's notes all that an annotation has put in, and any other `[%eval]`.
fn remove_annotation(notes: &mut Vec<Element>) {
    let mut glyphs = Vec::new();
    for note in notes.iter_mut() {
        let Element::Comment(text) = note else { continue };
        while let Some((reason, mark)) = find_reason(text) {
            text.replace_range(reason, "");
            glyphs.extend(mark.map(|mark| Element::Glyph(mark.glyph())));
        }
        while let Some(part) = find_eval(text).or_else(|| find_m20_time(text)) {
            text.replace_range(part, "");
        }
    }
    notes.retain(|note| match note {
        Element::Comment(text) => !text.trim().is_empty(),
        Element::Variation(line) => !is_schemes_line(line),
        _ => !glyphs.contains(note),
    });
}

/// Where a comment has a reason, and the mark that came with that.
fn find_reason(text: &str) -> Option<(Range<usize>, Option<Mark>)> {
    let signature = text.rfind(SIGNATURE)?;
    let end = signature + text[signature..].find(").")? + ").".len();
    let mut start = text[..signature].rfind(UNMARKED);
    let mut found = None;
    for mark in Mark::ALL {
        let opening = text[..signature].rfind(mark.opening());
        if opening > start {
            start = opening;
            found = Some(mark);
        }
    }
    Some((start?..end, found))
}

fn find_eval(text: &str) -> Option<Range<usize>> {
    let start = text.find(EVAL)?;
    Some(start..start + text[start..].find(']')? + 1)
}

fn find_m20_time(text: &str) -> Option<Range<usize>> {
    let start = text.rfind(M20_TIME)?;
    let (time, _) = text[start + M20_TIME.len()..].split_once('.')?;
    let is_clock = time.split(':').all(|part| part.parse::<u64>().is_ok());
    is_clock.then(|| start..start + M20_TIME.len() + time.len() + 1)
}

/// A line that somebody has extended or commented on has become theirs.
fn is_schemes_line(line: &[Element]) -> bool {
    let [moves @ .., Element::Comment(last)] = line else { return false };
    last == END_OF_LINE && moves.iter().all(|element| matches!(element, Element::Move(_)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::play::replay::Detail;
    use crate::play::replay::tests::replayed;
    use crate::search::{Finding, Scheme};

    const SCHOLARS_MATE: &str = "1. e4 e5 2. Bc4 Nc6 3. Qh5 Nf6 4. Qxf7# 1-0";

    /// On one line.
    fn annotated(pgn: &str) -> String {
        let (record, plan, moves) = replayed(pgn, Detail::Annotations);
        annotate(record, &plan, &moves).to_string().replace('\n', " ")
    }

    fn mark(played: Worth, best: Worth) -> Option<Mark> {
        let [recorded, chosen] = [played, best].map(|worth| Finding { worth, moves: Vec::new() });
        Mark::of(&MoveValues { recorded, chosen }, Scheme::Extended)
    }

    #[test]
    fn a_mark_goes_by_the_winning_chances_that_are_lost() {
        use Mark::{Blunder, Inaccuracy, Mistake};
        let centipawns = |amount| Value::new(0, amount);
        let mate = |plies| -Value::mated(plies);
        // The curve is 5, 10 and 15 points below a half at -54.5, -110.1 and -168.1.
        for (played, best, expected) in [
            (centipawns(-54), Value::DRAW, None),
            (centipawns(-55), Value::DRAW, Some(Inaccuracy)),
            (centipawns(-111), Value::DRAW, Some(Mistake)),
            (centipawns(-169), Value::DRAW, Some(Blunder)),
            (centipawns(900), centipawns(1400), None),
            (centipawns(-1400), centipawns(-900), None),
            (centipawns(100), mate(3), Some(Blunder)),
            (centipawns(2000), mate(3), Some(Inaccuracy)),
            (-mate(2), centipawns(-2000), Some(Inaccuracy)),
            (mate(9), mate(3), None),
            (-mate(2), -mate(8), None),
            (-mate(2), mate(3), Some(Blunder)),
            (centipawns(300), Value::DRAW, None),
        ] {
            assert_eq!(mark(Worth::exact(played), Worth::exact(best)), expected, "{played} {best}");
        }
    }

    #[test]
    fn no_mark_rests_on_two_bounds_or_on_one_that_points_the_wrong_way() {
        let low = |bound| Worth { value: Value::new(0, -500), bound };
        let high = |bound| Worth { value: Value::new(0, 500), bound };
        assert_eq!(mark(low(Bound::Upper), high(Bound::Lower)), None);
        assert_eq!(mark(low(Bound::Lower), high(Bound::Exact)), None);
        assert_eq!(mark(low(Bound::Exact), high(Bound::Lower)), Some(Mark::Blunder));
    }

    #[test]
    fn an_eval_is_whites_and_counts_a_mate_from_after_the_move() {
        let start = Position::start();
        let black = start.after_pass();
        for (position, value, expected) in [
            (&start, Value::new(2, 0), "1.00"),
            (&black, Value::new(2, 0), "-1.00"),
            (&black, Value::DRAW, "0.00"),
            (&start, Value::new(-2, 1024), "-1.00"),
            (&start, Value::new(0, -1024), "0.00"),
            (&start, -Value::mated(5), "#2"),
            (&black, -Value::mated(5), "#-2"),
            (&black, Value::mated(2), "#1"),
        ] {
            assert_eq!(eval(position, Worth::exact(value), Scheme::M20).unwrap(), expected);
        }
    }

    #[test]
    fn a_blunder_gets_its_mark_its_reason_and_a_better_line() {
        let pgn = annotated(&format!("[WhiteDepth \"2\"] {SCHOLARS_MATE}"));
        let blunder =
            "Nf6 $4 {[%eval #1] Blunder: Nf6 allows mate in 1, by 3... Nf6 4. Qxf7#, whereas";
        assert!(pgn.contains(blunder), "{pgn}");
        assert!(pgn.contains("(chessbyte absolute, depth 2).} ( 3... "), "{pgn}");
        assert!(pgn.trim().ends_with("{chessbyte's line} ) 4. Qxf7# 1-0"), "{pgn}");
        assert_eq!(pgn.matches(EVAL).count(), 6);
    }

    #[test]
    fn a_mate_whose_line_the_scheme_cuts_short_has_its_eval() {
        let pgn = annotated(
            "[FEN \"r1bqk1R1/pp1p4/2pQ4/4Prp1/8/2P5/P1P3P1/R1B1KB2 b Qq -\"] \
            [BlackSettings \"scheme=m-20,depth=3\"] 1... Rf8 *",
        );
        assert!(pgn.contains("Rf8 {[%eval #1]"), "{pgn}");
    }

    #[test]
    fn a_second_annotation_replaces_the_first_and_keeps_the_games_own_notes() {
        let own = "1. e4 {[%eval 9.9] Blunder: no [%clk 0:01:00]} e5 (1... c5) 2. Bc4 Nc6 \
            3. Qh5? {Early.} Nf6! (3... g6 {chessbyte's line} 4. Qf3) 4. Qxf7# 1-0";
        for moves in [own, SCHOLARS_MATE] {
            let by = |scheme| format!("[WhiteSettings \"scheme={scheme},depth=2\"]");
            let first = annotated(&format!("{} {moves}", by("m-20")));
            assert_eq!(first.matches(M20_TIME).count(), 7);
            assert_eq!(annotated(&first), first);
            let expected = annotated(&format!("{} {moves}", by("absolute")));
            assert_eq!(annotated(&first.replace(&by("m-20"), &by("absolute"))), expected);
        }
        let pgn = annotated(&format!("[WhiteDepth \"2\"] {own}"));
        for kept in ["{Blunder: no [%clk 0:01:00]}", "( 1... c5 )", "Qh5 $2 {Early.}", "4. Qf3 )"] {
            assert!(pgn.contains(kept), "{kept} in {pgn}");
        }
        assert!(pgn.contains("Nf6 $1 {[%eval #1] Objection: ") && !pgn.contains("9.9"), "{pgn}");
    }
}
