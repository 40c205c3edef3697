//! A figure: panels in a grid, above one legend.

use super::canvas::{Curve, UNIT, shorten, stroke, text, to_svg};
use super::chart::{self, Axes};
use super::polar;
use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

const PANEL: (i32, i32) = (420, 400);
const LEGEND_ROW: i32 = 20;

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
        let rows = count.div_ceil(columns);
        let width = columns as i32 * PANEL.0;
        let top = if self.title.is_some() { 32 } else { 0 };
        let plots = rows as i32 * PANEL.1;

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

        to_svg((width, height), |root| {
            if let Some(title) = &self.title {
                text(
                    root,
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
            Ok(())
        })
    }
}
