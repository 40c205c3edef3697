//! A figure: panels in a grid, above one legend.

use super::chart::{self, Axes};
use super::polar;
use anyhow::{Context, Result};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use resvg::{tiny_skia, usvg};

/// Plotters draws on whole units, so it gets this many for each unit of the picture.
pub const UNIT: i32 = 20;
const PANEL: (i32, i32) = (420, 400);
const LEGEND_ROW: i32 = 20;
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

pub struct Panel {
    pub title: String,
    /// `None` for a polar plot.
    pub axes: Option<Axes>,
    /// What a polar plot spans, if it is in decibels.
    pub range_db: Option<f64>,
    pub curves: Vec<Curve>,
}

pub struct Figure {
    pub title: Option<String>,
    pub panels: Vec<Panel>,
}

pub fn stroke(curve: usize) -> ShapeStyle {
    let (RGBColor(red, green, blue), round) =
        (COLOURS[curve % COLOURS.len()], curve / COLOURS.len());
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

impl Figure {
    pub fn to_svg(&self) -> Result<String> {
        let count = self.panels.len();
        let columns = if count == 4 {
            2
        } else if count.is_multiple_of(4) {
            4
        } else {
            count.min(3)
        };
        let (rows, width) = (count.div_ceil(columns), columns as i32 * PANEL.0);
        let (top, plots) = (if self.title.is_some() { 32 } else { 0 }, rows as i32 * PANEL.1);

        let first = &self.panels[0];
        let mut entries: Vec<_> = first
            .curves
            .iter()
            .enumerate()
            .map(|(index, curve)| (Some(index), shorten(&curve.label, 48)))
            .collect();
        let mut points =
            self.panels.iter().flat_map(|panel| &panel.curves).flat_map(|curve| &curve.points);
        if first.axes.is_none() && points.any(|point| point.1 < -polar::faintest(first.range_db)) {
            entries.push((None, "Negative lobe".to_owned()));
        }
        let entry_width =
            50 + 7 * entries.iter().map(|entry| entry.1.chars().count()).max().unwrap_or(0) as i32;
        let most = ((width - 20) / entry_width).max(1) as usize;
        let per_row = entries.len().div_ceil(entries.len().div_ceil(most));
        let height = top + plots + LEGEND_ROW * entries.len().div_ceil(per_row) as i32 + 10;

        let (mut svg, size) = (String::new(), ((width * UNIT) as u32, (height * UNIT) as u32));
        {
            let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            root.fill(&WHITE)?;
            if let Some(title) = &self.title {
                text(
                    &root,
                    &shorten(title, width as usize / 8),
                    19,
                    (width * UNIT / 2, 20 * UNIT),
                    HPos::Center,
                )?;
            }
            let (grid, legend) = root.split_vertically(top * UNIT).1.split_vertically(plots * UNIT);
            for (panel, area) in self.panels.iter().zip(grid.split_evenly((rows, columns))) {
                text(&area, &panel.title, 17, (PANEL.0 * UNIT / 2, 18 * UNIT), HPos::Center)?;
                let area = area.margin(32 * UNIT, 0, 0, 0);
                match &panel.axes {
                    Some(axes) => chart::draw(&area, axes, &panel.curves)?,
                    None => polar::draw(&area, panel.range_db, &panel.curves)?,
                }
            }
            let left = (width - per_row as i32 * entry_width) / 2 + 8;
            for (place, (curve, label)) in entries.iter().enumerate() {
                let x = (left + (place % per_row) as i32 * entry_width) * UNIT;
                let y = (10 + (place / per_row) as i32 * LEGEND_ROW) * UNIT;
                let sample = vec![(x, y), (x + 24 * UNIT, y)];
                match curve {
                    Some(curve) => legend.draw(&PathElement::new(sample, stroke(*curve)))?,
                    None => polar::draw_dashed(&legend, sample, BLACK.stroke_width(UNIT as u32))?,
                }
                text(&legend, label, 15, (x + 30 * UNIT, y), HPos::Left)?;
            }
            root.present()?;
        }
        let drawn = format!("width=\"{}\" height=\"{}\"", size.0, size.1);
        Ok(svg.replacen(
            &drawn,
            &format!("width=\"{width}\" height=\"{height}\" stroke-linejoin=\"round\""),
            1,
        ))
    }
}

fn shorten(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.to_owned()
    } else {
        text.chars().take(most - 3).chain("...".chars()).collect()
    }
}

/// A font that comes with the command, so that a PNG looks the same on every machine.
struct BuiltInFont;

impl usvg::FontResolver for BuiltInFont {
    fn select_font(&self, _: &usvg::Font) -> Option<usvg::FontKey> {
        Some(usvg::FontKey(0))
    }

    fn select_fallback(
        &self,
        _: char,
        _: &usvg::Font,
        _: &[usvg::FontKey],
    ) -> Option<usvg::FontKey> {
        None
    }

    fn load(&self, _: usvg::FontKey) -> Option<usvg::FontData> {
        Some(usvg::FontData::new(epaint_default_fonts::UBUNTU_LIGHT, 0))
    }
}

/// The picture as a PNG.
pub fn rasterise(svg: &str, scale: f32) -> Result<Vec<u8>> {
    let resolvers = usvg::Resolvers { font: &BuiltInFont, ..Default::default() };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers)?;
    let size = tree.size().to_int_size().scale_by(scale).context("the picture is empty")?;
    let mut picture =
        tiny_skia::Pixmap::new(size.width(), size.height()).context("the picture is too large")?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut picture.as_mut());
    Ok(picture.encode_png()?)
}
