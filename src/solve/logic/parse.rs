//! Reads formulas and aims. `docs/solver.md` has the grammar.

use super::atom::{Quantity, Relation};
use super::{Aim, Atom, Ctl, Goal, PROPOSITIONS, Paths, read_side};
use crate::rules::{Color, Piece, Position, Square};
use crate::support::excerpt;
use crate::support::named::Named;

const MAX_NESTING: usize = 100;
const MAX_GOALS: usize = 16;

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

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    nesting: usize,
    /// Whether temporal operators and numbered propositions may come. In an aim they may not.
    general: bool,
}

impl Ctl {
    pub fn parse(text: &str) -> Parsed<Self> {
        let mut parser = Parser { text, rest: text, nesting: 0, general: true };
        let formula = parser.formula()?;
        parser.end("`&`, `|`, `->` or the end").map(|()| formula)
    }
}

impl Aim {
    /// Reads an aim. One that names no side is the mover's.
    ///
    /// # Errors
    /// If it does not follow the grammar.
    pub fn parse(text: &str, mover: Color) -> Result<Self, SyntaxError> {
        let mut parser = Parser { text, rest: text, nesting: 0, general: false };
        let side = parser.take(read_side).inspect(|_| _ = parser.eat(":")).unwrap_or(mover);
        let mut goals = vec![parser.goal()?];
        while matches!(goals.last(), Some(Goal::Until { .. }))
            && goals.len() < MAX_GOALS
            && parser.eat("then")
        {
            goals.push(parser.goal()?);
        }
        parser
            .end(&format!(
                "the end, or `then` after a goal that can be reached (up to {MAX_GOALS} goals)"
            ))
            .map(|()| Self { side, goals })
    }
}

impl<'a> Parser<'a> {
    /// The next word, number or sign.
    fn peek(&self) -> &'a str {
        let rest = self.rest.trim_start();
        let word = rest
            .find(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .unwrap_or(rest.len());
        let double =
            ["<=", ">=", "==", "!=", "->", "&&", "||"].iter().any(|sign| rest.starts_with(sign));
        &rest[..if double { 2 } else { word.max(rest.chars().next().map_or(0, char::len_utf8)) }]
    }

    /// Reads the next token if `read` makes something of it.
    fn take<T>(&mut self, read: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let token = self.peek();
        read(token).inspect(|_| self.rest = &self.rest.trim_start()[token.len()..])
    }

    fn eat(&mut self, wanted: &str) -> bool {
        self.take(|token| token.eq_ignore_ascii_case(wanted).then_some(())).is_some()
    }

    fn fault(&self, expected: impl ToString) -> SyntaxError {
        let column =
            1 + self.text[..self.text.len() - self.rest.trim_start().len()].chars().count();
        let found = if self.peek().is_empty() {
            "the end".to_owned()
        } else {
            format!("`{}`", excerpt(self.peek()))
        };
        SyntaxError { column, found, expected: expected.to_string() }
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
        let close = if self.eat("(") { ")" } else { self.sign("[").map(|()| "]")? };
        let sides = self.until()?;
        self.sign(close).map(|()| sides)
    }

    fn until(&mut self) -> Parsed<[Ctl; 2]> {
        let hold = self.formula()?;
        if !self.eat("U") && !self.eat("until") {
            return Err(self.fault("`until`; a goal is `eventually P`, `always P` or `P until Q`"));
        }
        Ok([hold, self.formula()?])
    }

    fn formula(&mut self) -> Parsed<Ctl> {
        let conjunction =
            |parser: &mut Self| parser.list(["&", "&&", "and"], Ctl::And, Self::unary);
        let premise = self.list(["|", "||", "or"], Ctl::Or, conjunction)?;
        Ok(if self.eat("->") {
            Ctl::Or(vec![!premise, self.nested(Self::formula)?])
        } else {
            premise
        })
    }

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
        read(self).inspect(|_| self.nesting -= 1)
    }

    fn unary(&mut self) -> Parsed<Ctl> {
        if self.eat("!") || self.eat("not") {
            return Ok(!self.nested(Self::unary)?);
        }
        if self.eat("(") {
            let inner = self.nested(Self::formula)?;
            return self.sign(")").map(|()| inner);
        }
        for paths in [Paths::All, Paths::Some].into_iter().take(if self.general { 2 } else { 0 }) {
            for (letter, operator) in
                [('X', Ctl::Next as fn(_, _) -> _), ('G', Ctl::Always), ('F', Ctl::Eventually)]
            {
                if self.eat(&format!("{paths}{letter}")) {
                    return Ok(operator(paths, self.nested(Self::unary)?.into()));
                }
            }
            if self.eat(&paths.to_string()) {
                return Ok(Ctl::Until(paths, self.nested(Self::bracketed_until)?.into()));
            }
        }
        let either = |atom: fn(Color) -> Atom| {
            Ctl::Or(Color::BOTH.map(|side| Ctl::Atom(atom(side))).to_vec())
        };
        let bare = [
            ("true", Ctl::True),
            ("false", !Ctl::True),
            ("mate", either(Atom::Mated)),
            ("check", either(Atom::InCheck)),
        ];
        match bare.into_iter().find(|(word, _)| self.eat(word)) {
            Some((_, formula)) => Ok(formula),
            None => self.atom().map(Ctl::Atom),
        }
    }

    fn atom(&mut self) -> Parsed<Atom> {
        let side = |parser: &mut Self| parser.need("`white` or `black`", read_side);
        let square = |parser: &mut Self| {
            parser.sign(",").and_then(|()| parser.need("a square", Square::from_name))
        };
        let of_side = [
            ("mated", Atom::Mated as fn(_) -> _),
            ("in_check", Atom::InCheck),
            ("turn", Atom::Turn),
            ("has_captured", Atom::HasCaptured),
        ];
        let general = self.general;
        let proposition = |token: &str| {
            token.strip_prefix('p')?.parse().ok().filter(|&number| general && number < PROPOSITIONS)
        };

        if let Some((_, atom)) = of_side.into_iter().find(|(word, _)| self.eat(word)) {
            self.arguments(side).map(atom)
        } else if let Some(quantity) = self.take(|token| Quantity::from_name(token).ok()) {
            let side = self.arguments(side)?;
            let relation = self.need("a comparison such as >=", |token| {
                Relation::from_name(if token == "=" { "==" } else { token }).ok()
            })?;
            let sign = if self.eat("-") { -1 } else { 1 };
            Ok(Atom::Compare(
                quantity,
                side,
                relation,
                sign * i32::from(self.need("a number", |token| token.parse::<u16>().ok())?),
            ))
        } else if self.eat("at") {
            let piece = |token: &str| Piece::from_letter(token.parse().ok()?);
            self.arguments(|parser| {
                Ok(Atom::At(parser.need("a man's letter as in FEN", piece)?, square(parser)?))
            })
        } else if self.eat("controls") {
            self.arguments(|parser| Ok(Atom::Controls(side(parser)?, square(parser)?)))
        } else if self.eat("position") {
            self.arguments(Self::position)
        } else if self.eat("stalemate") {
            Ok(Atom::Stalemate)
        } else {
            let expected = "one of mated, in_check, mate, check, stalemate, turn, material, lead, men, has_captured, at, controls, position";
            self.need(expected, proposition).map(Atom::Proposition)
        }
    }

    fn arguments<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.sign("(")?;
        let arguments = read(self)?;
        self.sign(")").map(|()| arguments)
    }

    fn position(&mut self) -> Parsed<Atom> {
        let (text, rest) = self.rest.split_at(self.rest.find(')').unwrap_or(self.rest.len()));
        let position: Position =
            text.parse().map_err(|error| self.fault(format!("a position ({error})")))?;
        self.rest = rest;
        Ok(Atom::Position(position.key()))
    }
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
