//! Curves on two straight axes.

use super::canvas::{Area, Curve, GRID, UNIT, font, hairline, stroke};
use anyhow::Result;
use plotters::prelude::*;
use zonal_core::text::trimmed;

pub struct Axes {
    pub x: &'static str,
    pub y: &'static str,
    /// Whether x takes whole values only. Those get a dot each.
    pub is_discrete: bool,
}

pub fn draw(area: &Area, axes: &Axes, curves: &[Curve]) -> Result<()> {
    let points = || curves.iter().flat_map(|curve| curve.points.iter().copied());
    let span = |values: &mut dyn Iterator<Item = f64>, least: f64| {
        let (low, high) = values
            .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let length = (high - low).max(least);
        let low = low.min(high).max(-1e300);
        low - 0.03 * length..low + 1.03 * length
    };
    let x = span(&mut points().map(|point| point.0).chain([1.0]), 1.0);
    let y = span(&mut points().map(|point| point.1).chain([0.0]), 1e-3);
    let ticks = if axes.is_discrete { ((x.end - x.start) as usize + 1).min(10) } else { 5 };
    let mut builder = ChartBuilder::on(area);
    builder.margin_right(16 * UNIT).margin_bottom(8 * UNIT).margin_left(6 * UNIT);
    let mut chart = builder
        .x_label_area_size(42 * UNIT)
        .y_label_area_size(56 * UNIT)
        .build_cartesian_2d(x, y)?;
    let number =
        |value: &f64| if value.abs() < 1e5 { trimmed(*value, 4) } else { format!("{value:.1e}") };
    chart
        .configure_mesh()
        .x_desc(axes.x)
        .y_desc(axes.y)
        .x_labels(ticks)
        .y_labels(9)
        .x_label_formatter(&number)
        .y_label_formatter(&number)
        .max_light_lines(0)
        .bold_line_style(hairline(GRID))
        .axis_style(hairline(BLACK))
        .set_all_tick_mark_size(3 * UNIT)
        .label_style(font(15))
        .axis_desc_style(font(16))
        .draw()?;
    for (index, curve) in curves.iter().enumerate() {
        chart.draw_series(LineSeries::new(curve.points.iter().copied(), stroke(index)))?;
        if axes.is_discrete && curve.points.len() <= 41 {
            // Later dots are smaller, so that a curve that lies under another still shows.
            let radius = (45 - 7 * index as i32).max(20) * UNIT / 10;
            let dot = |&point| Circle::new(point, radius, stroke(index).filled());
            chart.draw_series(curve.points.iter().map(dot))?;
        }
    }
    Ok(())
}
