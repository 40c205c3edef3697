//! The pattern over angle and frequency, above the crossovers and each band's controls.

use super::frequency_axis::{self, frequency_at, x_of};
use crate::editor::analysis::Analysis;
use crate::editor::controls::Controls;
use crate::editor::memo::Memo;
use crate::editor::sphere::tag;
use crate::editor::widgets::{
    FINE, Slider, button, caption, columns, cut_bottom, habits, hint, numbered_tabs,
};
use crate::editor::{theme, tips};
use egui::{Align2, Button, CursorIcon, Id, Mesh, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use zonal_core::params::{BandMap, BandSplit, MAX_BANDS, Param};
use zonal_core::{BusWeights, Dimension};

/// The steps of frequency and of angle.
const STEPS: [usize; 2] = [48, 90];
/// The width of a crossover's handle, in points.
const GRIP: f32 = 14.0;

#[derive(Default)]
pub(super) struct OverFrequency {
    map: Memo<(BandSplit, Vec<BusWeights>, Dimension), BandMap>,
}

/// Chooses the number of bands.
pub(super) fn count(ui: &mut Ui, controls: &mut Controls) {
    let before = controls.unmodulated.bands() - 1;
    let mut chosen = before;
    let title = ("Bands", tips::of(Param::Bands));
    numbered_tabs(ui, title, |count| format!("Bands: {count}"), MAX_BANDS, &mut chosen);
    if chosen != before {
        controls.set(Param::Bands, (chosen + 1) as f64);
    }
}

impl OverFrequency {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut room: Rect,
        controls: &mut Controls,
        analysis: &Analysis,
        chosen: &mut usize,
    ) {
        if controls.settings.bands() > 1 {
            band_controls(ui, &mut room, controls, chosen);
        } else {
            let text = "Bass and treble are equally wide. Choose more bands to give each its own width and level.";
            hint(ui, cut_bottom(&mut room, 14.0), text, theme::DIM);
        }
        let numbers = cut_bottom(&mut room, 8.0);
        let plot = room.with_min_x(room.left() + 32.0);
        let split = BandSplit::new(&controls.settings, controls.setup.rate());
        let key = (split.clone(), analysis.band_weights.clone(), analysis.dimension);
        let map = self.map.get(key, |(split, weights, dimension)| {
            BandMap::new(split, weights, *dimension, STEPS)
        });
        paint_map(ui, plot, map);
        paint_axes(ui, plot, numbers);
        read_out_and_choose(ui, plot, map, &split, chosen);
        for &param in &Param::CROSSOVERS[..controls.settings.bands() - 1] {
            crossover_handle(ui, plot, controls, param);
        }
    }
}

/// The axis is in the middle, and the rear at the top and the bottom.
fn paint_map(ui: &Ui, plot: Rect, map: &BandMap) {
    let steps = STEPS[1] as i32;
    let rows = 2 * steps as u32 + 1;
    let mut mesh = Mesh::default();
    for (&frequency, gains) in map.frequencies.iter().zip(&map.gains) {
        let x = x_of(plot, frequency);
        for step in -steps..=steps {
            let y = plot.center().y + plot.height() / 2.0 * step as f32 / steps as f32;
            let gain = gains[step.unsigned_abs() as usize];
            mesh.colored_vertex(pos2(x, y), theme::gain_shade(gain as f32));
        }
    }
    for corner in (0..STEPS[0] as u32 * rows).filter(|corner| (corner + 1) % rows != 0) {
        mesh.add_triangle(corner, corner + 1, corner + rows);
        mesh.add_triangle(corner + 1, corner + rows + 1, corner + rows);
    }
    ui.painter().add(mesh);
}

fn paint_axes(ui: &Ui, plot: Rect, numbers: Rect) {
    let painter = ui.painter();
    frequency_axis::paint(painter, plot, numbers);
    for degrees in [-180, -90, 0, 90, 180i16] {
        let y = plot.center().y + plot.height() * f32::from(degrees) / 360.0;
        painter.hline(plot.x_range(), y, theme::line(theme::GRID));
        let place = pos2(plot.left() - 4.0, y.clamp(plot.top() + 5.0, plot.bottom() - 7.0));
        caption(painter, place, Align2::RIGHT_CENTER, format!("{}°", degrees.abs()));
    }
}

/// Numbers the bands, shows the level under the pointer, and takes a click as the choice of a band.
fn read_out_and_choose(ui: &Ui, plot: Rect, map: &BandMap, split: &BandSplit, chosen: &mut usize) {
    let inner = split.crossovers().iter().map(|&frequency| x_of(plot, frequency));
    let edges: Vec<f32> = [plot.left()].into_iter().chain(inner).chain([plot.right()]).collect();
    let numbered = if edges.len() > 2 { &edges[..] } else { &[] };
    for (band, ends) in numbered.windows(2).enumerate() {
        if band == *chosen {
            ui.painter().hline(ends[0]..=ends[1], plot.top() + 1.5, (3.0, theme::SIDES[0]));
        }
        if ends[1] - ends[0] > 2.0 * GRIP {
            let place = pos2(ends[0].midpoint(ends[1]), plot.top() + 14.0);
            tag(ui.painter(), place, &(band + 1).to_string());
        }
    }
    let response = ui.interact(plot, Id::unique("over frequency"), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Map over frequency"));
    let Some(pointer) = response.hover_pos() else { return };
    if response.clicked() {
        *chosen = edges[1..edges.len() - 1].iter().filter(|&&edge| edge < pointer.x).count();
    }
    let column = ((pointer.x - plot.left()) / plot.width() * STEPS[0] as f32).round() as usize;
    let away = (2.0 * (pointer.y - plot.center().y) / plot.height()).abs();
    let [column, step] =
        [column.min(STEPS[0]), ((away * STEPS[1] as f32).round() as usize).min(STEPS[1])];
    let decibels = (20.0 * map.gains[column][step].abs().log10()).max(-120.0);
    let degrees = 180 * step / STEPS[1];
    let text = format!("{:.0} Hz, {degrees}°: {decibels:.1} dB", map.frequencies[column]);
    tag(ui.painter(), plot.shrink2(vec2(70.0, 10.0)).clamp(pointer - vec2(0.0, 16.0)), &text);
}

fn crossover_handle(ui: &Ui, plot: Rect, controls: &mut Controls, param: Param) {
    let x = x_of(plot, controls.get(param));
    let rect = Rect::from_x_y_ranges(x - GRIP / 2.0..=x + GRIP / 2.0, plot.y_range());
    // The sliders reach the same values, so the keyboard passes this by.
    let id = Id::unique(("crossover", param.index()));
    let response = ui.interact(rect, id, Sense::CLICK | Sense::DRAG);
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Canvas, true, format!("{} handle", param.name()))
    });
    if response.double_clicked() {
        controls.reset(&[param]);
    } else if response.dragged() {
        let speed = if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
        let moved = speed * response.drag_delta().x;
        let has_begun = response.drag_started();
        // The place is kept apart from the value, which rounds and stops at the ends.
        let place = ui.data_mut(|data| {
            let place = data.get_temp_mut_or(id, x);
            *place = moved + if has_begun { x } else { *place };
            *place
        });
        let (lowest, highest) = param.range().ends();
        controls.drag_heard(param, frequency_at(plot, place).round().clamp(lowest, highest));
    }
    let colour = if response.hovered() || response.dragged() { theme::TEXT } else { theme::DIM };
    ui.painter().vline(x, plot.y_range(), (3.0, theme::WELL));
    ui.painter().vline(x, plot.y_range(), (1.5, colour));
    ui.painter().circle(pos2(x, plot.bottom() - GRIP), 6.0, colour, (1.5, theme::WELL));
    habits::attach(&response, controls, param);
    response.on_hover_cursor(CursorIcon::ResizeHorizontal);
}

/// A column for each band, under a row of the crossovers between them.
fn band_controls(ui: &mut Ui, room: &mut Rect, controls: &mut Controls, chosen: &mut usize) {
    let count = controls.settings.bands();
    let places = |row: Rect| match count {
        2 => columns(row, [1.0; 2]).to_vec(),
        3 => columns(row, [1.0; 3]).to_vec(),
        _ => columns(row, [1.0; MAX_BANDS]).to_vec(),
    };
    let [gains, orders, morphs, names, crossovers] =
        [(); 5].map(|()| places(cut_bottom(room, theme::ROW - 2.0)));
    for (&param, pair) in Param::CROSSOVERS.iter().zip(crossovers.windows(2)) {
        let between = pair[0].union(pair[1]).center();
        let place = Rect::from_center_size(between, vec2(110.0, pair[0].height()));
        Slider::new(param, "").show(ui, place, controls);
    }
    let whole: Vec<f64> = (1..=controls.basis().order().min(7)).map(|order| order as f64).collect();
    for band in 0..count {
        let name = Button::new(format!("Band {}", band + 1)).selected(band == *chosen);
        let mut is_touched =
            button(ui, names[band], name, "The other pages show the pattern of this band")
                .clicked();
        for (param, label, marks, place) in [
            (Param::BAND_MORPHS[band], "Morph", &[0.0][..], morphs[band]),
            (Param::BAND_ORDERS[band], "Order", &whole, orders[band]),
            (Param::BAND_GAINS[band], "Gain", &[0.0], gains[band]),
        ] {
            let response = Slider::new(param, label).marks(marks).show(ui, place, controls);
            is_touched |= response.clicked() || response.drag_started();
        }
        if is_touched {
            *chosen = band;
        }
    }
}
