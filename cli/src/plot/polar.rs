//! Patterns over angle, with the axis pointing up.

use super::canvas::{Area, Curve, GRID, UNIT, hairline, stroke, text};
use anyhow::Result;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use zonal_core::text::trimmed;

/// The smallest gain that can be seen.
pub fn faintest(range_db: Option<f64>) -> f64 {
    range_db.map_or(0.005, |range| 10f64.powf(-range / 20.0))
}

pub fn draw_dashed(area: &Area, points: Vec<(i32, i32)>, style: ShapeStyle) -> Result<()> {
    Ok(area.draw(&DashedPathElement::new(points, 4 * UNIT, 5 * UNIT / 2, style))?)
}

pub fn draw(area: &Area, range_db: Option<f64>, curves: &[Curve]) -> Result<()> {
    let (width, height) = area.dim_in_pixel();
    let centre = (width as i32 / 2, height as i32 / 2);
    let radius = f64::from(height as i32 / 2 - 24 * UNIT);
    let place = |degrees: f64, reach: f64| {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        (
            centre.0 - (radius * reach * sine).round() as i32,
            centre.1 - (radius * reach * cosine).round() as i32,
        )
    };
    for degrees in (0..12).map(|step| 30.0 * f64::from(step)) {
        area.draw(&PathElement::new([centre, place(degrees, 1.0)], hairline(GRID)))?;
        let outside = place(degrees, 1.07 + 0.05 * degrees.to_radians().sin().abs());
        text(area, &format!("{}°", degrees.min(360.0 - degrees)), 14, outside, HPos::Center)?;
    }
    let rings = [0.2, 0.4, 0.6, 0.8, 1.0];
    for reach in rings {
        area.draw(&Circle::new(
            centre,
            (radius * reach) as i32,
            hairline(if reach == 1.0 { BLACK } else { GRID }),
        ))?;
    }

    let reach = |gain: f64| {
        range_db.map_or(gain.abs(), |range| (1.0 + 20.0 * gain.abs().log10() / range).max(0.0))
    };
    for (index, curve) in curves.iter().enumerate() {
        let mirrored = curve.points.iter().rev().map(|&(degrees, gain)| (-degrees, gain));
        let whole: Vec<(f64, f64)> = mirrored.chain(curve.points.iter().copied()).collect();
        let lobes: Vec<_> = whole.chunk_by(|a, b| (a.1 < 0.0) == (b.1 < 0.0)).collect();
        for (number, lobe) in lobes.iter().enumerate() {
            // A lobe runs from zero to zero, except at the rear, where the two halves meet.
            let start = (number > 0).then_some(centre);
            let end = (number + 1 < lobes.len()).then_some(centre);
            let path = lobe.iter().map(|&(degrees, gain)| place(degrees, reach(gain)));
            let mut points: Vec<_> = start.into_iter().chain(path).chain(end).collect();
            points.dedup();
            match lobe[0].1 < 0.0 {
                true => draw_dashed(area, points, stroke(index))?,
                false => area.draw(&PathElement::new(points, stroke(index)))?,
            }
        }
    }
    for reach in &rings[1..4] {
        let label = range_db.map_or(trimmed(*reach, 1), |range| {
            format!("{} dB", trimmed(range * (reach - 1.0), 1))
        });
        let (x, y) = place(-165.0, *reach);
        let half = (label.len() as i32 * 3 + 2) * UNIT;
        area.draw(&Rectangle::new(
            [(x - half, y - 6 * UNIT), (x + half, y + 6 * UNIT)],
            WHITE.mix(0.8).filled(),
        ))?;
        text(area, &label, 13, (x, y), HPos::Center)?;
    }
    Ok(())
}
