//! A position drawn twice: as a board, and as the ones of its function on the 8-cube.

use std::fmt::Write;

use crate::boolean::cube;
use crate::rules::{Bitboard, Chessbit, Chessbyte, Color, Piece, Square};

const SQUARE: i32 = 44;
const MARGIN: i32 = 36;
const BOARD_TOP: i32 = 290;

impl Chessbyte {
    /// An SVG picture of the board, and beside it the 8-cube as the paper's four 6-cubes.
    pub fn to_svg(&self) -> String {
        let (function, cube_left) = (self.function(), 2 * MARGIN + 8 * SQUARE);
        let (width, height) = (cube_left + cube::WIDTH, cube::HEIGHT);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"Helvetica, Arial, sans-serif\">\n<title>{self}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"
        );
        Square::all().for_each(|square| self.draw_square(&mut svg, square));
        let mut label = |x: i32, y: i32, style: &str, text: &str| {
            let _ =
                writeln!(svg, r##"<text x="{x}" y="{y}" fill="#4a5361" {style}>{text}</text>"##);
        };
        let bottom = BOARD_TOP + 8 * SQUARE;
        for (line, file) in (0..8).zip('a'..) {
            label(MARGIN + line * SQUARE + 18, bottom + 17, r#"font-size="13""#, &file.to_string());
            label(
                MARGIN - 15,
                bottom - line * SQUARE - 17,
                r#"font-size="13""#,
                &(line + 1).to_string(),
            );
        }
        let digits = self.to_string();
        for (half, y) in [(&digits[..32], bottom + 50), (&digits[32..], bottom + 72)] {
            label(MARGIN, y, r#"font-size="17" font-family="monospace""#, half);
        }
        let turn = self
            .decode()
            .map(|setup| format!("{} to move. ", setup.board.turn))
            .unwrap_or_default();
        label(
            MARGIN,
            BOARD_TOP - 14,
            r#"font-size="16""#,
            &format!("{turn}Weight {}.", function.weight()),
        );
        svg + &format!(
            "<g transform=\"translate({cube_left} 0)\">\n{}</g>\n</svg>\n",
            cube::svg_elements(&function)
        )
    }

    /// A square with its man, and its digit in the corner.
    fn draw_square(&self, svg: &mut String, square: Square) {
        let (x, y) = (
            MARGIN + SQUARE * i32::from(square.file()),
            BOARD_TOP + SQUARE * i32::from(7 - square.rank()),
        );
        let fill = if Bitboard::DARK.has(square) { "#c9b08c" } else { "#f1e6d2" };
        let _ = writeln!(
            svg,
            r#"<rect x="{x}" y="{y}" width="{SQUARE}" height="{SQUARE}" fill="{fill}"/>"#
        );
        let digit = self.digit(square);
        let man = digit.piece().or_else(|| self.decode().ok()?.board.piece_at(square));
        if let Some(Piece { color, role }) = man {
            // The selector after the sign keeps the pawn from being drawn as an emoji.
            let sign = ['♟', '♞', '♝', '♜', '♛', '♚'][role as usize];
            let fill = if color == Color::White { "#fff" } else { "#1b1b1b" };
            let style = format!(
                r##"font-size="36" text-anchor="middle" fill="{fill}" stroke="#1b1b1b" stroke-width="0.9""##
            );
            let _ = writeln!(
                svg,
                "<text x=\"{}\" y=\"{}\" {style}>{sign}\u{FE0E}</text>",
                x + SQUARE / 2 + 2,
                y + 37
            );
        }
        if digit != Chessbit::EMPTY {
            let style = r##"font-size="11" font-weight="bold" fill="#b93c17""##;
            let _ = writeln!(
                svg,
                r#"<text x="{}" y="{}" {style}>{:X}</text>"#,
                x + 2,
                y + 11,
                digit.number()
            );
        }
    }
}
