//! The 8-cube in the plane, laid out as the paper's four 6-cubes.

use std::fmt::Write;

use super::BooleanFunction;

/// Where each quarter of the inputs is drawn.
pub const CORNERS: [&str; 4] = ["lower left", "lower right", "upper left", "upper right"];

pub const WIDTH: i32 = 1000;
pub const HEIGHT: i32 = 980;

/// The step on the page for each variable, x1 first. x1 and x2 choose the 6-cube, x3 to x5 one of
/// its eight 3-cubes, and x6 to x8 the vertex. No two edges of a 6-cube lie on one line.
const STEPS: [(i32, i32); 8] =
    [(0, -490), (500, 0), (122, -108), (-9, -232), (246, -9), (24, -21), (0, -56), (62, 0)];

/// Where a vertex is drawn.
pub fn place(vertex: u8) -> (i32, i32) {
    let steps = STEPS.iter().enumerate().filter(|(variable, _)| vertex >> (7 - variable) & 1 == 1);
    steps.fold((28, HEIGHT - 32), |(x, y), (_, (right, down))| (x + right, y + down))
}

/// SVG elements that fill a box of [`WIDTH`] by [`HEIGHT`]. Each one is a circle of class `one`.
pub fn svg_elements(function: &BooleanFunction) -> String {
    let (mut far, mut near, mut faces) = (String::new(), String::new(), String::new());
    for vertex in 0..=u8::MAX {
        for other in (0..8).map(|bit| vertex | 1 << bit).filter(|&other| other != vertex) {
            // The edges between 6-cubes would hide the rest, so only those that join ones are drawn.
            let path = match vertex ^ other {
                _ if function.value(vertex) && function.value(other) => &mut faces,
                ..8 => &mut near,
                8..64 => &mut far,
                _ => continue,
            };
            let ((x1, y1), (x2, y2)) = (place(vertex), place(other));
            let _ = write!(path, "M{x1} {y1}L{x2} {y2}");
        }
    }
    let mut svg = String::new();
    for (path, colour, width) in
        [(far, "#e6e8ec", 0.8), (near, "#9aa3b0", 1.0), (faces, "#e8a089", 1.6)]
    {
        let _ = writeln!(
            svg,
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#
        );
    }
    for vertex in 0..=u8::MAX {
        let (x, y) = place(vertex);
        let _ = match function.value(vertex) {
            true => writeln!(
                svg,
                r##"<circle class="one" cx="{x}" cy="{y}" r="12" fill="#b93c17"/><text x="{x}" y="{}" font-size="11" fill="#fff" text-anchor="middle">{vertex}</text>"##,
                y + 4
            ),
            false => writeln!(svg, r##"<circle cx="{x}" cy="{y}" r="2.5" fill="#7b8594"/>"##),
        };
    }
    for first in [0, 64, 128, 192] {
        let ((x, y), last) = (place(first), first + 63);
        let label = format!("{first}–{last}: x1 x2 = {} {}", first >> 7, first >> 6 & 1);
        let _ = writeln!(
            svg,
            r##"<text x="{}" y="{}" font-size="14" fill="#4a5361">{label}</text>"##,
            x + 100,
            y + 22
        );
    }
    svg
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_six_cube_has_its_quarter_and_no_two_vertices_touch() {
        for vertex in 0..=u8::MAX {
            let (x, y) = place(vertex);
            assert_eq!(
                (x / (WIDTH / 2), y / (HEIGHT / 2)),
                (i32::from(vertex >> 6 & 1), i32::from(vertex < 128))
            );
            assert!((0..vertex).map(place).all(|(other_x, other_y)| (x - other_x).pow(2) + (y - other_y).pow(2) > 24 * 24));
        }
    }
}
