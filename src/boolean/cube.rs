//! The 8-cube in the plane, laid out as the paper's four 6-cubes.

use std::fmt::{self, Write};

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
    let mut x = 28;
    let mut y = HEIGHT - 32;
    for (variable, (right, down)) in STEPS.into_iter().enumerate() {
        if vertex >> (7 - variable) & 1 == 1 {
            x += right;
            y += down;
        }
    }
    (x, y)
}

/// SVG elements that fill a box of [`WIDTH`] by [`HEIGHT`]. Each of the function's ones is a circle
/// of class `one`.
pub fn svg_elements(function: &BooleanFunction) -> String {
    let picture = fmt::from_fn(|svg| {
        write_edges(svg, function)?;
        write_vertices(svg, function)?;
        write_labels(svg)
    });
    picture.to_string()
}

fn write_edges(svg: &mut impl Write, function: &BooleanFunction) -> fmt::Result {
    let mut between_ones = String::new();
    let mut within_3_cubes = String::new();
    let mut within_6_cubes = String::new();
    for vertex in 0..=u8::MAX {
        for bit in 0..8 {
            let other = vertex | 1 << bit;
            if other == vertex {
                continue;
            }
            let path = if function.value(vertex) && function.value(other) {
                &mut between_ones
            } else if bit < 3 {
                &mut within_3_cubes
            } else if bit < 6 {
                &mut within_6_cubes
            } else {
                // The other edges between 6-cubes would hide the rest.
                continue;
            };
            let (x1, y1) = place(vertex);
            let (x2, y2) = place(other);
            write!(path, "M{x1} {y1}L{x2} {y2}")?;
        }
    }
    for (path, colour, width) in [
        (within_6_cubes, "#e6e8ec", 0.8),
        (within_3_cubes, "#9aa3b0", 1.0),
        (between_ones, "#e8a089", 1.6),
    ] {
        writeln!(
            svg,
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#
        )?;
    }
    Ok(())
}

fn write_vertices(svg: &mut impl Write, function: &BooleanFunction) -> fmt::Result {
    for vertex in 0..=u8::MAX {
        let (x, y) = place(vertex);
        if function.value(vertex) {
            write!(svg, r##"<circle class="one" cx="{x}" cy="{y}" r="12" fill="#b93c17"/>"##)?;
            writeln!(
                svg,
                r##"<text x="{x}" y="{}" font-size="11" fill="#fff" text-anchor="middle">{vertex}</text>"##,
                y + 4
            )?;
        } else {
            writeln!(svg, r##"<circle cx="{x}" cy="{y}" r="2.5" fill="#7b8594"/>"##)?;
        }
    }
    Ok(())
}

/// Says under each 6-cube which inputs it has.
fn write_labels(svg: &mut impl Write) -> fmt::Result {
    for first in [0, 64, 128, 192] {
        let (x, y) = place(first);
        let last = first + 63;
        let label = format!("{first}–{last}: x1 x2 = {} {}", first >> 7, first >> 6 & 1);
        writeln!(
            svg,
            r##"<text x="{}" y="{}" font-size="14" fill="#4a5361">{label}</text>"##,
            x + 100,
            y + 22
        )?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_six_cube_has_its_quarter_and_no_two_vertices_touch() {
        for vertex in 0..=u8::MAX {
            let (x, y) = place(vertex);
            assert_eq!(x / (WIDTH / 2), i32::from(vertex >> 6 & 1));
            assert_eq!(y / (HEIGHT / 2), i32::from(vertex < 128));
            for (other_x, other_y) in (0..vertex).map(place) {
                assert!((x - other_x).pow(2) + (y - other_y).pow(2) > 24 * 24);
            }
        }
    }
}
