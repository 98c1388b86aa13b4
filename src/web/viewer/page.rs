//! The page, put together from its parts, with what never changes.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::boolean::cube;
use crate::boolean::forms::Form;
use crate::explain::terms;
use crate::rules::{Bitboard, Color, Piece, Role, Square, possibilities};
use crate::search::vocabulary::{End, GameKind, Purpose};
use crate::support::named::Named;

/// The style and the board serve the game's page too.
pub const SHARED_STYLE: &str = include_str!("page/shared.css");
pub const BOARD_SCRIPT: &str = include_str!("page/board.js");

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
const SCRIPT: &str = concat!(
    include_str!("page/chess.js"),
    include_str!("page/model.js"),
    include_str!("page/terms.js"),
    include_str!("page/questions.js"),
    include_str!("page/story.js"),
    include_str!("page/position.js"),
    include_str!("page/detail.js"),
    include_str!("page/tree.js"),
    include_str!("page/games.js"),
    include_str!("page/address.js"),
    include_str!("page/find.js"),
    include_str!("page/main.js"),
);

/// `name` is the trace's file name. With nothing `saved` in it, the page asks the server that it
/// came from.
pub fn page(name: &str, saved: Option<impl Serialize>) -> serde_json::Result<String> {
    let data = PageData { about: About::new(name), saved };
    assemble(PAGE, &[SHARED_STYLE, STYLE], &[BOARD_SCRIPT, SCRIPT], &data)
}

/// Fills in a page's three gaps.
pub fn assemble(
    page: &str,
    styles: &[&str],
    scripts: &[&str],
    data: &impl Serialize,
) -> serde_json::Result<String> {
    // With no `<` in it, no text can end the script element or start another.
    let data = serde_json::to_string(data)?.replace('<', "\\u003c");
    let page = page.replace("/*style*/", &styles.concat()).replace("/*script*/", &scripts.concat());
    Ok(page.replacen("/*data*/", &data, 1))
}

#[derive(Serialize)]
struct PageData<'a, T> {
    about: About<'a>,
    saved: Option<T>,
}

/// The names, words and figures that are the same for every node.
#[derive(Serialize)]
struct About<'a> {
    name: &'a str,
    games: &'static [GameKind],
    purposes: &'static [Purpose],
    ends: &'static [End],
    arrivals: BTreeMap<&'static str, &'static str>,
    endings: BTreeMap<&'static str, &'static str>,
    glossary: &'static [(&'static str, &'static str)],
    /// By FEN letter, and then by square.
    rays: BTreeMap<char, Vec<Vec<Ray>>>,
    forms: &'static [Form],
    cube: CubeDrawing,
}

/// The squares of one line along which a man attacks, from the nearest on.
type Ray = Vec<usize>;

#[derive(Serialize)]
struct CubeDrawing {
    width: i32,
    height: i32,
    places: Vec<(i32, i32)>,
}

impl<'a> About<'a> {
    fn new(name: &'a str) -> Self {
        Self {
            name,
            games: GameKind::ALL,
            purposes: Purpose::ALL,
            ends: End::ALL,
            arrivals: words_by_name(terms::arrival),
            endings: words_by_name(terms::ending),
            glossary: terms::GLOSSARY,
            rays: all_rays(),
            forms: Form::ALL,
            cube: CubeDrawing {
                width: cube::WIDTH,
                height: cube::HEIGHT,
                places: (0..=u8::MAX).map(cube::place).collect(),
            },
        }
    }
}

fn words_by_name<T: Named>(words: fn(T) -> &'static str) -> BTreeMap<&'static str, &'static str> {
    T::ALL.iter().map(|&variant| (variant.name(), words(variant))).collect()
}

fn all_rays() -> BTreeMap<char, Vec<Vec<Ray>>> {
    let mut by_letter = BTreeMap::new();
    for color in Color::BOTH {
        for role in Role::ALL {
            let piece = Piece::new(color, role);
            let by_square = (0..64).map(|square| rays(piece, Square::new(square))).collect();
            by_letter.insert(piece.letter(), by_square);
        }
    }
    by_letter
}

fn rays(piece: Piece, from: Square) -> Vec<Ray> {
    let reach = match piece.role {
        Role::Pawn => possibilities::pawn_captures(piece.color, Bitboard::of(from)),
        role => possibilities::of(role, from, Bitboard::EMPTY),
    };
    let mut rays = Vec::new();
    for end in reach {
        let goes_further = reach.into_iter().any(|to| possibilities::between(from, to).has(end));
        if !goes_further {
            let squares = possibilities::between(from, end) | Bitboard::of(end);
            let mut ray: Ray = squares.into_iter().map(Square::index).collect();
            ray.sort_by_key(|square| square.abs_diff(from.index()));
            rays.push(ray);
        }
    }
    rays
}
