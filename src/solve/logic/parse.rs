//! Reads formulas and aims. `docs/solver.md` has the grammar.

use super::atom::{Quantity, Relation};
use super::{Aim, Atom, Ctl, Goal, PROPOSITIONS, Quantifier, read_side};
use crate::rules::{Color, Piece, Position, Square};
use crate::support::excerpt;
use crate::support::named::Named;

const MAX_NESTING: usize = 100;
const MAX_GOALS: usize = 16;
const TWO_LETTER_SIGNS: [&str; 7] = ["<=", ">=", "==", "!=", "->", "&&", "||"];
const EXPECTED_ATOM: &str = "one of mated, in_check, mate, check, stalemate, turn, material, lead, \
    men, has_captured, at, controls, position";

/// Where an aim or a formula goes wrong, and what should have been there.
///
/// ```
/// let error = chessbyte::Aim::parse("eventually at(Q, e9)", chessbyte::Color::White).unwrap_err();
/// assert!(error.to_string().starts_with("at column 18"));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("at column {column}, {found}: expected {expected}")]
pub struct SyntaxError {
    column: usize,
    found: String,
    expected: String,
}

type Parsed<T> = Result<T, SyntaxError>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Grammar {
    /// The conditions of an aim, which have no temporal operator and no numbered proposition.
    Aim,
    Ctl,
}

struct FormulaParser<'a> {
    text: &'a str,
    rest: &'a str,
    nesting: usize,
    grammar: Grammar,
}

impl Ctl {
    pub fn parse(text: &str) -> Parsed<Self> {
        let mut parser = FormulaParser::new(text, Grammar::Ctl);
        let formula = parser.formula()?;
        parser.end("`&`, `|`, `->` or the end")?;
        Ok(formula)
    }
}

impl Aim {
    /// Reads an aim. One that names no side is the mover's.
    ///
    /// # Errors
    /// If the text does not follow the grammar.
    pub fn parse(text: &str, mover: Color) -> Result<Self, SyntaxError> {
        let mut parser = FormulaParser::new(text, Grammar::Aim);
        let mut side = mover;
        if let Some(named) = parser.take(read_side) {
            side = named;
            parser.eat(":");
        }
        let mut goals = vec![parser.goal()?];
        while matches!(goals.last(), Some(Goal::Until { .. }))
            && goals.len() < MAX_GOALS
            && parser.eat("then")
        {
            goals.push(parser.goal()?);
        }
        parser.end(&format!(
            "the end, or `then` after a goal that can be reached (up to {MAX_GOALS} goals)"
        ))?;
        Ok(Self { side, goals })
    }
}

impl<'a> FormulaParser<'a> {
    const fn new(text: &'a str, grammar: Grammar) -> Self {
        Self { text, rest: text, nesting: 0, grammar }
    }

    /// The next word, number or sign. It is empty at the end of the text.
    fn peek(&self) -> &'a str {
        let rest = self.rest.trim_start();
        if TWO_LETTER_SIGNS.iter().any(|sign| rest.starts_with(sign)) {
            return &rest[..2];
        }
        let word_length = rest
            .find(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .unwrap_or(rest.len());
        let letter_length = rest.chars().next().map_or(0, char::len_utf8);
        &rest[..word_length.max(letter_length)]
    }

    fn skip_token(&mut self) {
        self.rest = &self.rest.trim_start()[self.peek().len()..];
    }

    /// Reads the next token if `read` makes something of it.
    fn take<T>(&mut self, read: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let value = read(self.peek())?;
        self.skip_token();
        Some(value)
    }

    /// Skips the next token if it is the one wanted, in either case.
    fn eat(&mut self, wanted: &str) -> bool {
        let is_next = self.peek().eq_ignore_ascii_case(wanted);
        if is_next {
            self.skip_token();
        }
        is_next
    }

    fn fault(&self, expected: impl ToString) -> SyntaxError {
        let read = &self.text[..self.text.len() - self.rest.trim_start().len()];
        let found = match self.peek() {
            "" => "the end".to_owned(),
            token => format!("`{}`", excerpt(token)),
        };
        SyntaxError { column: 1 + read.chars().count(), found, expected: expected.to_string() }
    }

    fn need<T>(&mut self, expected: &str, read: impl FnOnce(&str) -> Option<T>) -> Parsed<T> {
        self.take(read).ok_or_else(|| self.fault(expected))
    }

    fn sign(&mut self, sign: &str) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.fault(format!("`{sign}`"))) }
    }

    fn end(&self, expected: &str) -> Parsed<()> {
        if self.peek().is_empty() { Ok(()) } else { Err(self.fault(expected)) }
    }

    fn goal(&mut self) -> Parsed<Goal> {
        if self.eat("AF") || self.eat("eventually") {
            return Ok(Goal::Until { hold: Ctl::True, reach: self.formula()? });
        }
        if self.eat("AG") || self.eat("always") {
            return Ok(Goal::Always(self.formula()?));
        }
        let [hold, reach] = if self.eat("A") { self.bracketed_until()? } else { self.until()? };
        Ok(Goal::Until { hold, reach })
    }

    fn bracketed_until(&mut self) -> Parsed<[Ctl; 2]> {
        let close = if self.eat("(") {
            ")"
        } else {
            self.sign("[")?;
            "]"
        };
        let sides = self.until()?;
        self.sign(close)?;
        Ok(sides)
    }

    fn until(&mut self) -> Parsed<[Ctl; 2]> {
        let hold = self.formula()?;
        if !self.eat("U") && !self.eat("until") {
            return Err(self.fault("`until`; a goal is `eventually P`, `always P` or `P until Q`"));
        }
        Ok([hold, self.formula()?])
    }

    fn formula(&mut self) -> Parsed<Ctl> {
        let premise = self.disjunction()?;
        if !self.eat("->") {
            return Ok(premise);
        }
        Ok(Ctl::Or(vec![!premise, self.nested(Self::formula)?]))
    }

    fn disjunction(&mut self) -> Parsed<Ctl> {
        self.list(["|", "||", "or"], Ctl::Or, Self::conjunction)
    }

    fn conjunction(&mut self) -> Parsed<Ctl> {
        self.list(["&", "&&", "and"], Ctl::And, Self::unary)
    }

    /// One or more parts, with any of the signs between them.
    fn list(
        &mut self,
        signs: [&str; 3],
        join: fn(Vec<Ctl>) -> Ctl,
        part: impl Fn(&mut Self) -> Parsed<Ctl>,
    ) -> Parsed<Ctl> {
        let mut parts = vec![part(self)?];
        while signs.iter().any(|sign| self.eat(sign)) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_NESTING {
            return Err(self.fault(format!("no more than {MAX_NESTING} levels of nesting")));
        }
        self.nesting += 1;
        let inner = read(self)?;
        self.nesting -= 1;
        Ok(inner)
    }

    fn unary(&mut self) -> Parsed<Ctl> {
        if self.eat("!") || self.eat("not") {
            return Ok(!self.nested(Self::unary)?);
        }
        if self.eat("(") {
            let inner = self.nested(Self::formula)?;
            self.sign(")")?;
            return Ok(inner);
        }
        if self.grammar == Grammar::Ctl {
            for paths in [Quantifier::All, Quantifier::Some] {
                if let Some(formula) = self.temporal(paths)? {
                    return Ok(formula);
                }
            }
        }
        if self.eat("true") {
            Ok(Ctl::True)
        } else if self.eat("false") {
            Ok(!Ctl::True)
        } else if self.eat("mate") {
            Ok(of_either_side(Atom::Mated))
        } else if self.eat("check") {
            Ok(of_either_side(Atom::InCheck))
        } else {
            self.atom().map(Ctl::Atom)
        }
    }

    /// A formula that starts with this quantifier, if one comes next.
    fn temporal(&mut self, paths: Quantifier) -> Parsed<Option<Ctl>> {
        let formula = if self.eat(&format!("{paths}X")) {
            Ctl::Next(paths, self.nested(Self::unary)?.into())
        } else if self.eat(&format!("{paths}G")) {
            Ctl::Always(paths, self.nested(Self::unary)?.into())
        } else if self.eat(&format!("{paths}F")) {
            Ctl::Eventually(paths, self.nested(Self::unary)?.into())
        } else if self.eat(&paths.to_string()) {
            Ctl::Until(paths, self.nested(Self::bracketed_until)?.into())
        } else {
            return Ok(None);
        };
        Ok(Some(formula))
    }

    fn atom(&mut self) -> Parsed<Atom> {
        if self.eat("mated") {
            self.arguments(Self::side).map(Atom::Mated)
        } else if self.eat("in_check") {
            self.arguments(Self::side).map(Atom::InCheck)
        } else if self.eat("turn") {
            self.arguments(Self::side).map(Atom::Turn)
        } else if self.eat("has_captured") {
            self.arguments(Self::side).map(Atom::HasCaptured)
        } else if let Some(quantity) = self.take(|token| Quantity::from_name(token).ok()) {
            self.comparison(quantity)
        } else if self.eat("at") {
            self.arguments(|parser| Ok(Atom::At(parser.piece()?, parser.comma_and_square()?)))
        } else if self.eat("controls") {
            self.arguments(|parser| Ok(Atom::Controls(parser.side()?, parser.comma_and_square()?)))
        } else if self.eat("position") {
            self.arguments(Self::position)
        } else if self.eat("stalemate") {
            Ok(Atom::Stalemate)
        } else if self.grammar == Grammar::Ctl {
            self.need(EXPECTED_ATOM, read_proposition).map(Atom::Proposition)
        } else {
            Err(self.fault(EXPECTED_ATOM))
        }
    }

    /// What follows a quantity's name, such as `(white) >= -3`.
    fn comparison(&mut self, quantity: Quantity) -> Parsed<Atom> {
        let side = self.arguments(Self::side)?;
        let relation = self.need("a comparison such as >=", |token| {
            Relation::from_name(if token == "=" { "==" } else { token }).ok()
        })?;
        let sign = if self.eat("-") { -1 } else { 1 };
        let number = self.need("a number", |token| token.parse::<u16>().ok())?;
        Ok(Atom::Compare(quantity, side, relation, sign * i32::from(number)))
    }

    fn arguments<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.sign("(")?;
        let arguments = read(self)?;
        self.sign(")")?;
        Ok(arguments)
    }

    fn side(&mut self) -> Parsed<Color> {
        self.need("`white` or `black`", read_side)
    }

    fn piece(&mut self) -> Parsed<Piece> {
        self.need("a man's letter as in FEN", |token| Piece::from_letter(token.parse().ok()?))
    }

    fn comma_and_square(&mut self) -> Parsed<Square> {
        self.sign(",")?;
        self.need("a square", Square::from_name)
    }

    fn position(&mut self) -> Parsed<Atom> {
        let (text, rest) = self.rest.split_at(self.rest.find(')').unwrap_or(self.rest.len()));
        let position: Position =
            text.parse().map_err(|error| self.fault(format!("a position ({error})")))?;
        self.rest = rest;
        Ok(Atom::Position(position.key()))
    }
}

fn of_either_side(atom: fn(Color) -> Atom) -> Ctl {
    Ctl::Or(Color::BOTH.map(|side| Ctl::Atom(atom(side))).to_vec())
}

/// The number of one of `p0` to `p270`.
fn read_proposition(token: &str) -> Option<usize> {
    let number = token.strip_prefix('p')?.parse().ok()?;
    (number < PROPOSITIONS).then_some(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_operators_say_the_same() {
        for (words, printed) in [
            ("eventually mated(White)", "black: AF mated(white)"),
            (
                "White always not in_check(white) or lead(white) >= -3",
                "white: AG (!in_check(white) | (lead(white) >= -3))",
            ),
            (
                "men(black) = 2 until at(Q,c8) then always controls(white, h1)",
                "black: A[men(black) == 2 U at(Q, c8)] then AG controls(white, h1)",
            ),
        ] {
            let aim = Aim::parse(words, Color::Black).unwrap();
            assert_eq!(aim.to_string(), printed);
            assert_eq!(Aim::parse(printed, Color::White), Ok(aim));
        }
    }

    #[test]
    fn errors_give_the_column() {
        let deep = format!("AF {}", "(".repeat(10_000));
        for (aim, message) in [
            ("mated(black)", "column 13, the end: expected `until`"),
            ("AF at(K, e9)", "column 10, `e9`: expected a square"),
            ("AF EX mate", "column 4, `EX`: expected one of"),
            ("always mate then AF check", "column 13, `then`"),
            ("AF position(8/8 w - -)", "8 ranks"),
            (&deep, "levels of nesting"),
        ] {
            let error = Aim::parse(aim, Color::White).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
