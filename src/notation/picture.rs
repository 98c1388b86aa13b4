//! A position drawn twice: as a board, and as the ones of its function on the 8-cube.

use std::fmt::Display;

use crate::boolean::cube;
use crate::rules::{Bitboard, Chessbit, Chessbyte, Color, Piece, Square};

const SQUARE: i32 = 44;
const MARGIN: i32 = 36;
const BOARD_TOP: i32 = 290;

impl Chessbyte {
    /// An SVG picture of the board, and beside it the 8-cube as the paper's four 6-cubes.
    pub fn to_svg(&self) -> String {
        let function = self.function();
        let cube_left = 2 * MARGIN + 8 * SQUARE;
        let width = cube_left + cube::WIDTH;
        let height = cube::HEIGHT;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"Helvetica, Arial, sans-serif\">\n<title>{self}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"
        );
        for square in Square::all() {
            self.draw_square(&mut svg, square);
        }
        let bottom = BOARD_TOP + 8 * SQUARE;
        let small = r#"font-size="13""#;
        for (line, file) in (0..8).zip('a'..) {
            svg += &label(MARGIN + line * SQUARE + 18, bottom + 17, small, file);
            svg += &label(MARGIN - 15, bottom - line * SQUARE - 17, small, line + 1);
        }
        let digits = self.to_string();
        let monospace = r#"font-size="17" font-family="monospace""#;
        svg += &label(MARGIN, bottom + 50, monospace, &digits[..32]);
        svg += &label(MARGIN, bottom + 72, monospace, &digits[32..]);
        let turn = match self.decode() {
            Ok(setup) => format!("{} to move. ", setup.board.turn),
            Err(_) => String::new(),
        };
        let caption = format!("{turn}Weight {}.", function.weight());
        svg += &label(MARGIN, BOARD_TOP - 14, r#"font-size="16""#, caption);
        let cube = cube::svg_elements(&function);
        svg + &format!("<g transform=\"translate({cube_left} 0)\">\n{cube}</g>\n</svg>\n")
    }

    /// Draws a square with its man, and its digit in the corner.
    fn draw_square(&self, svg: &mut String, square: Square) {
        let x = MARGIN + SQUARE * i32::from(square.file());
        let y = BOARD_TOP + SQUARE * i32::from(7 - square.rank());
        let fill = if Bitboard::DARK.has(square) { "#c9b08c" } else { "#f1e6d2" };
        *svg +=
            &format!(r#"<rect x="{x}" y="{y}" width="{SQUARE}" height="{SQUARE}" fill="{fill}"/>"#);
        svg.push('\n');
        let digit = self.digit(square);
        let man = digit.piece().or_else(|| self.decode().ok()?.board.piece_at(square));
        if let Some(Piece { color, role }) = man {
            let sign = ['♟', '♞', '♝', '♜', '♛', '♚'][role as usize];
            let fill = if color == Color::White { "#fff" } else { "#1b1b1b" };
            let style = format!(
                r##"font-size="36" text-anchor="middle" fill="{fill}" stroke="#1b1b1b" stroke-width="0.9""##
            );
            // The selector after the sign keeps the pawn from being drawn as an emoji.
            *svg += &text(x + SQUARE / 2 + 2, y + 37, &style, format!("{sign}\u{FE0E}"));
        }
        if digit != Chessbit::EMPTY {
            let style = r##"font-size="11" font-weight="bold" fill="#b93c17""##;
            *svg += &text(x + 2, y + 11, style, format!("{:X}", digit.number()));
        }
    }
}

fn label(x: i32, y: i32, style: &str, content: impl Display) -> String {
    text(x, y, &format!(r##"fill="#4a5361" {style}"##), content)
}

fn text(x: i32, y: i32, style: &str, content: impl Display) -> String {
    format!("<text x=\"{x}\" y=\"{y}\" {style}>{content}</text>\n")
}
