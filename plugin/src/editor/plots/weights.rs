//! A bar for each degree, and the metrics below.

use super::MEASURES;
use crate::editor::analysis::Analysis;
use crate::editor::controls::Controls;
use crate::editor::widgets::{caption, cut_bottom, cut_top, meter, title};
use crate::editor::{custom, theme};
use crate::shared::level::Level;
use egui::{
    Align2, CursorIcon, Id, PointerButton, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap,
    remap_clamp, vec2,
};
use zonal_core::params::Param;
use zonal_core::text::trimmed;

const METRIC_ROW: f32 = 18.0;

pub(super) fn show(
    ui: &mut Ui,
    mut room: Rect,
    controls: &mut Controls,
    analysis: &Analysis,
    levels: Option<Vec<Level>>,
) {
    let heading = cut_top(&mut room, theme::ROW);
    title(ui, heading, "Weights by degree");
    metrics(ui, cut_bottom(&mut room, METRIC_ROW * MEASURES.len() as f32), analysis);
    room.min.x += meter::SCALE_WIDTH;
    let count = analysis.weights.len();
    let slot = room.width() / count.max(4) as f32;
    let middle = |degree: usize| room.left() + slot * (degree as f32 + 0.5);
    let painter = ui.painter();
    let half = (0.36 * slot).min(16.0);
    let mut plot = room;

    if let Some(levels) = levels {
        let row = cut_bottom(&mut plot, 34.0);
        meter::scale(painter, row);
        for (degree, level) in levels.into_iter().enumerate() {
            let size = vec2(2.0 * half, row.height());
            let rect = Rect::from_center_size(pos2(middle(degree), row.center().y), size);
            meter::paint(painter, rect, level);
            ui.interact(rect, Id::unique(("level", degree)), Sense::hover()).on_hover_ui(|ui| {
                ui.label(format!("The level of degree {degree}: {}", meter::decibels(level.held)));
            });
        }
    }
    let numbers = cut_bottom(&mut plot, 10.0);
    for degree in (0..count).step_by((18.0 / slot).ceil() as usize) {
        caption(painter, pos2(middle(degree), numbers.center().y), Align2::CENTER_CENTER, degree);
    }

    // A Beam's weights are all small, as they sum to a gain of 1. Only their ratios say anything.
    let peak = analysis.weights.iter().fold(1e-9f64, |peak, weight| peak.max(weight.abs()));
    let unit = if controls.has(Param::Beams) { peak } else { 1.0 };
    let bars: Vec<f64> = analysis.weights.iter().map(|weight| weight / unit).collect();
    let all = bars.iter().chain(analysis.ends.iter().flatten());
    let scale =
        all.fold((0.0f64, 1.0f64), |(low, high), &weight| (low.min(weight), high.max(weight)));
    let (low, high) = follow_pointer(ui, (plot, slot), scale, controls);
    let height = |weight: f64| remap_clamp(weight as f32, low as f32..=high as f32, heights(plot));
    painter.rect_filled(plot, theme::ROUNDING, theme::WELL);
    for weight in [0.0, high.floor() / 2.0, high.floor()] {
        painter.hline(plot.x_range(), height(weight), theme::line(theme::GRID));
        caption(
            painter,
            pos2(plot.left() - 4.0, height(weight)),
            Align2::RIGHT_CENTER,
            trimmed(weight, 1),
        );
    }
    for (degree, &weight) in bars.iter().enumerate() {
        let x = middle(degree);
        let colour = if weight < 0.0 { theme::NEGATIVE } else { theme::POSITIVE };
        let bar = Rect::from_two_pos(pos2(x - half, height(0.0)), pos2(x + half, height(weight)));
        let filled = weight.hypot(analysis.diffuse[degree]).min(high);
        if analysis.diffuse[degree] > 0.0 {
            let rows = height(filled)..=height(weight.abs().min(filled));
            let added = Rect::from_x_y_ranges(bar.x_range(), rows);
            painter.rect_filled(added, 0.0, theme::DIFFUSE.gamma_multiply(0.35));
        }
        painter.rect_filled(bar, 0.0, colour.gamma_multiply(0.55));
        for (side, span) in [x - half..=x, x..=x + half].into_iter().enumerate() {
            painter.hline(span, height(analysis.ends[side][degree]), (2.0, theme::SIDES[side]));
        }
        let column = Rect::from_x_y_ranges(x - slot / 2.0..=x + slot / 2.0, plot.y_range());
        if ui.rect_contains_pointer(column) {
            let text = format!("{degree}: {}", trimmed(analysis.weights[degree], 4));
            caption(painter, heading.right_center(), Align2::RIGHT_CENTER, text);
        }
    }
}

fn heights(plot: Rect) -> std::ops::RangeInclusive<f32> {
    plot.bottom() - 3.0..=plot.top() + 6.0
}

/// Drags one bar of the side that is heard more. Returns the scale, which stands still meanwhile.
fn follow_pointer(
    ui: &Ui,
    (plot, slot): (Rect, f32),
    scale: (f64, f64),
    controls: &mut Controls,
) -> (f64, f64) {
    let (id, side) = (Id::unique("bars"), custom::edited_side(controls));
    let response = ui
        .interact(plot, id, Sense::CLICK | Sense::DRAG)
        .on_hover_cursor(CursorIcon::ResizeVertical)
        .on_hover_text(format!(
            "Drag a bar to make {side:?} your own. Below the plot it is negative"
        ));
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Bars"));
    let held = ui.data_mut(|data| data.remove_temp::<(usize, (f64, f64))>(id));
    let Some(pointer) =
        response.interact_pointer_pos().filter(|_| response.dragged_by(PointerButton::Primary))
    else {
        return scale;
    };
    let origin = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
    let (degree, (low, high)) = held.unwrap_or((((origin.x - plot.left()) / slot) as usize, scale));
    ui.data_mut(|data| data.insert_temp(id, (degree, (low, high))));
    if degree <= custom::top_degree(controls) {
        let mut weights = custom::present(controls, side);
        // No drag takes a weight past the others, or past 1, so none is dangerously loud.
        let most = weights.iter().fold(1.0, |most, weight| weight.abs().max(most));
        let weight = f64::from(remap(pointer.y, heights(plot), low as f32..=high as f32));
        weights[degree] = ((100.0 * weight).round() / 100.0).clamp(-most, most);
        custom::drag_to(controls, side, &weights);
    }
    (low, high)
}

fn metrics(ui: &Ui, rect: Rect, analysis: &Analysis) {
    for (index, measure) in MEASURES.iter().enumerate() {
        let row = Rect::from_min_size(
            rect.min + vec2(0.0, METRIC_ROW * index as f32),
            vec2(rect.width(), METRIC_ROW),
        );
        let value =
            analysis.measures.as_ref().and_then(|(metrics, lobes)| (measure.of)(metrics, lobes));
        let text = match value.filter(|value| value.is_finite()) {
            Some(bound) if bound >= zonal_core::metrics::FBR_LIMIT_DB => {
                format!("over {bound}{}", measure.unit)
            }
            Some(value) => {
                format!("{:.1}{}", if value.abs() < 0.05 { 0.0 } else { value }, measure.unit)
            }
            None => "none".to_owned(),
        };
        let response = ui
            .interact(row, Id::unique(measure.name), Sense::hover())
            .on_hover_text(measure.meaning);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Label, true, format!("{}: {text}", measure.name))
        });
        ui.painter().text(
            row.left_center(),
            Align2::LEFT_CENTER,
            measure.name,
            theme::BODY,
            theme::DIM,
        );
        ui.painter().text(row.right_center(), Align2::RIGHT_CENTER, text, theme::BODY, theme::TEXT);
    }
}
