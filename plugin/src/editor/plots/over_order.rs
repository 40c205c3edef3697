//! Each metric over order for all designs, as in the figures of Zotter's report.

use super::{MEASURES, Measure};
use crate::editor::analysis::Analysis;
use crate::editor::controls::Controls;
use crate::editor::memo::Memo;
use crate::editor::theme;
use crate::editor::widgets::{caption, columns, cut_bottom, cut_top};
use egui::{Align2, Painter, Pos2, Rect, Shape, Ui, pos2, remap, vec2};
use zonal_core::design::{Design, Tuning};
use zonal_core::metrics::{Lobes, Metrics};
use zonal_core::params::Side;
use zonal_core::{Dimension, Order};

/// The orders that are computed. Beyond 7 the curves are smooth enough for a few.
const ORDERS: [usize; 13] = [1, 2, 3, 4, 5, 6, 7, 9, 12, 15, 20, 25, 31];

/// One design's measures at each order.
type Series = Vec<(f64, (Metrics, Lobes))>;

#[derive(Default)]
pub(super) struct OverOrder {
    series: [Memo<(Dimension, Tuning, usize), Series>; Design::ALL.len()],
}

impl OverOrder {
    pub fn show(&mut self, ui: &Ui, room: Rect, controls: &Controls, analysis: &Analysis) {
        let top =
            ORDERS.into_iter().find(|&order| order >= controls.basis().order().max(7)).unwrap_or(7);
        let series = self.series.iter_mut().zip(Design::ALL).map(|(memo, design)| {
            let settings = &controls.settings;
            let is_only_b =
                settings.design(Side::B) == *design && settings.design(Side::A) != *design;
            let tuning = settings.tuning(if is_only_b { Side::B } else { Side::A });
            memo.get((analysis.dimension, tuning, top), |&(dimension, tuning, top)| {
                let orders = ORDERS.into_iter().filter(|&order| order <= top).flat_map(Order::new);
                let measure =
                    |weights| (Metrics::new(&weights, dimension), Lobes::new(&weights, dimension));
                orders
                    .map(|order| {
                        (order.get() as f64, measure(design.weights(order, dimension, &tuning)))
                    })
                    .collect()
            })
        });
        let series: Vec<&Series> = series.collect();

        let (upper, lower) = room.split_top_bottom_at_fraction(0.5);
        let cells = [upper, lower].map(|row| columns(row, [1.0; 3])).concat();
        let hovered = legend(ui, cells[MEASURES.len()]);
        for (measure, &cell) in MEASURES.iter().zip(&cells) {
            chart(ui.painter(), cell, measure, &series, analysis, hovered);
        }
    }
}

fn curve(painter: &Painter, points: Vec<Pos2>, design: usize, hovered: Option<usize>) {
    let colour = theme::CURVES[design % theme::CURVES.len()];
    let stroke = match hovered {
        Some(hovered) if hovered == design => (2.5, colour),
        Some(_) => (1.0, colour.gamma_multiply(0.25)),
        None => (1.3, colour),
    };
    match design < theme::CURVES.len() {
        true => drop(painter.line(points, stroke)),
        false => painter.extend(Shape::dashed_line(&points, stroke, 4.0, 3.0)),
    }
}

/// Returns the design under the pointer.
fn legend(ui: &Ui, cell: Rect) -> Option<usize> {
    let height = (cell.height() / (Design::ALL.len() + 1) as f32).min(18.0);
    let row = |index: usize| {
        Rect::from_min_size(
            cell.min + vec2(24.0, height * index as f32),
            vec2(cell.width() - 24.0, height),
        )
    };
    let hovered = (0..Design::ALL.len()).find(|&index| ui.rect_contains_pointer(row(index)));
    let names = Design::ALL.iter().map(|design| design.name).chain(["Your setting"]);
    for (index, name) in names.enumerate() {
        let start = row(index).left_center();
        match index < Design::ALL.len() {
            true => curve(ui.painter(), vec![start, start + vec2(20.0, 0.0)], index, hovered),
            false => mark(ui.painter(), start + vec2(10.0, 0.0)),
        }
        caption(ui.painter(), start + vec2(26.0, 0.0), Align2::LEFT_CENTER, name);
    }
    hovered
}

fn mark(painter: &Painter, at: Pos2) {
    painter.circle(at, 4.5, theme::POSITIVE, (1.5, theme::WELL));
}

fn chart(
    painter: &Painter,
    mut plot: Rect,
    measure: &Measure,
    series: &[&Series],
    analysis: &Analysis,
    hovered: Option<usize>,
) {
    let heading = cut_top(&mut plot, 12.0);
    let numbers = cut_bottom(&mut plot, 16.0);
    plot.min.x += 26.0;
    let name = format!("{} ({})", measure.name, measure.unit.trim());
    painter.text(
        pos2(plot.left(), heading.center().y),
        Align2::LEFT_CENTER,
        name,
        theme::SMALL,
        theme::TEXT,
    );
    painter.rect_filled(plot, theme::ROUNDING, theme::WELL);

    let value = |(metrics, lobes): &(Metrics, Lobes)| {
        (measure.of)(metrics, lobes).filter(|value| value.is_finite())
    };
    let current = analysis.measures.as_ref().and_then(value);
    let values =
        series.iter().flat_map(|series| series.iter()).filter_map(|(_, measures)| value(measures));
    let (low, high) = values
        .chain(current)
        .fold((0.0f64, 0.0f64), |(low, high), value| (low.min(value), high.max(value)));
    let step = [5.0, 10.0, 20.0, 30.0, 50.0]
        .into_iter()
        .find(|step| high - low <= 4.0 * step)
        .unwrap_or(100.0);
    let first = (low / step).floor() as i32;
    let last = ((high / step).ceil() as i32).max((low / step).floor() as i32 + 1);
    let inner = plot.shrink(6.0);
    let top = series[0].last().map_or(7.0, |point| point.0);
    let place = |order: f64, value: f64| {
        let x = remap(order as f32, 1.0..=top as f32, inner.x_range());
        pos2(
            x,
            remap((value / step) as f32, first as f32..=last as f32, inner.bottom()..=inner.top()),
        )
    };
    for tick in (first..=last).map(|tick| f64::from(tick) * step) {
        painter.hline(plot.x_range(), place(1.0, tick).y, theme::line(theme::GRID));
        caption(painter, pos2(plot.left() - 3.0, place(1.0, tick).y), Align2::RIGHT_CENTER, tick);
    }
    for order in (1..=top as usize).step_by((top as usize).div_ceil(7)) {
        caption(
            painter,
            pos2(place(order as f64, 0.0).x, numbers.top() - 4.0),
            Align2::CENTER_TOP,
            order,
        );
    }
    for (design, series) in series.iter().enumerate() {
        let points =
            series.iter().filter_map(|(order, measures)| Some(place(*order, value(measures)?)));
        curve(painter, points.collect(), design, hovered);
    }
    if let Some(current) = current {
        mark(painter, place(analysis.order.max(1.0), current));
    }
}
