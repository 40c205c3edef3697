//! The pens and the text that every plot draws with.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Plotters draws on whole units, so it gets this many for each unit of the picture.
pub const UNIT: i32 = 20;
const FONT: &str = "sans-serif";

/// Okabe and Ito's palette, which colour-blind readers can tell apart, and then darker shades of it.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(130, 130, 130),
];
pub const GRID: RGBColor = RGBColor(215, 215, 215);

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub struct Curve {
    pub label: String,
    pub points: Vec<(f64, f64)>,
}

pub fn stroke(curve: usize) -> ShapeStyle {
    let RGBColor(red, green, blue) = COLOURS[curve % COLOURS.len()];
    let round = curve / COLOURS.len();
    let shade = |part: u8| (f64::from(part) * 0.55f64.powi(round as i32)) as u8;
    RGBColor(shade(red), shade(green), shade(blue)).stroke_width(UNIT as u32 * 8 / 5)
}

pub fn hairline(colour: RGBColor) -> ShapeStyle {
    colour.stroke_width(UNIT as u32 * 7 / 10)
}

pub fn font(size: i32) -> TextStyle<'static> {
    (FONT, size * UNIT).into_font().color(&BLACK)
}

pub fn text(area: &Area, text: &str, size: i32, at: (i32, i32), from: HPos) -> Result<()> {
    Ok(area.draw_text(text, &font(size).pos(Pos::new(from, VPos::Center)), at)?)
}

/// What `draw` paints on white, with the width and height in units of the picture.
pub fn to_svg(
    (width, height): (i32, i32),
    draw: impl FnOnce(&Area) -> Result<()>,
) -> Result<String> {
    let mut svg = String::new();
    let size = ((width * UNIT) as u32, (height * UNIT) as u32);
    let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    root.fill(&WHITE)?;
    draw(&root)?;
    root.present()?;
    drop(root);
    let drawn = format!("width=\"{}\" height=\"{}\"", size.0, size.1);
    let shown = format!("width=\"{width}\" height=\"{height}\" stroke-linejoin=\"round\"");
    Ok(svg.replacen(&drawn, &shown, 1))
}

pub fn shorten(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.to_owned()
    } else {
        text.chars().take(most - 3).chain("...".chars()).collect()
    }
}
