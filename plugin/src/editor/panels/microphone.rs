//! Zonal Microphone's panel: the array, its capsules' meters, and where the sound comes from.

use super::angles::{angle_sliders, rotation_of};
use super::{OPEN_LAYOUT, Panel, View};
use crate::editor::controls::Controls;
use crate::editor::plots::METER_WIDTH;
use crate::editor::plots::array::ArrayPlot;
use crate::editor::sphere::{self, Incoming, Projection};
use crate::editor::widgets::browser::{Browser, Request};
use crate::editor::widgets::{
    Slider, card, choice, columns, cut_bottom, cut_top, hint, menu, meter,
};
use crate::editor::{theme, tips};
use crate::shared::level::Level;
use egui::{Id, Rect, Sense, Ui};
use std::path::Path;
use zonal_core::Result;
use zonal_core::files::layout::LayoutFile;
use zonal_core::microphone::{Array, Baffle};
use zonal_core::params::{ArrayModel, Param};

const OPEN_CAPSULES: Request = Request { title: "Open a file of capsules", ..OPEN_LAYOUT };
const FILES: [(Baffle, &str); 2] =
    [(Baffle::Rigid, "Own, on a rigid sphere..."), (Baffle::Open, "Own, of open cardioids...")];
/// Capsules hear much the same, so one that stays 30 dB below the loudest is broken.
const DEAD: f32 = 0.03;

pub(super) struct Microphone {
    browser: Browser<Baffle>,
    incoming: Incoming,
    plot: ArrayPlot,
}

impl Microphone {
    pub fn new() -> Self {
        let browser = Browser::new(dirs::home_dir().unwrap_or_default());
        Self { browser, incoming: Incoming::default(), plot: ArrayPlot::default() }
    }

    fn array_menu(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls) {
        let own = controls.instance.own_array.lock().clone();
        let shown = controls.instance.array();
        menu(ui, rect, "Array", shown.as_ref().map_or("Own", Array::name), |ui| {
            for (place, &model) in (0u8..).zip(ArrayModel::ALL) {
                let Some(array) = Array::built_in(model).or(own.as_ref()) else { continue };
                let text = format!(
                    "{}: {} capsules, order {}",
                    array.name(),
                    array.capsules().len(),
                    array.order()
                );
                if ui.selectable_label(model == controls.settings.array_model(), text).clicked() {
                    controls.set(Param::Array, place.into());
                }
            }
            ui.separator();
            for (baffle, text) in FILES {
                if ui.selectable_label(false, text).clicked() {
                    self.browser.open(baffle, OPEN_CAPSULES);
                }
            }
        })
        .on_hover_text(tips::of(Param::Array));
        if let Some((baffle, path)) = self.browser.show(ui)
            && let Err(error) = open(controls, &path, baffle)
        {
            controls.report(Err(error));
        }
    }
}

fn open(controls: &mut Controls, path: &Path, baffle: Baffle) -> Result<()> {
    let (file, warnings) = LayoutFile::read_with_warnings(path)?;
    let array = file
        .into_layout()
        .and_then(|layout| Array::from_layout(&layout, baffle, &controls.settings));
    let array = array.map_err(|error| error.at(path.display()))?;
    let message = format!(
        "{} has {} capsules, which carry order {}.",
        array.name(),
        array.capsules().len(),
        array.order()
    );
    controls.instance.set_own_array(Some(array));
    controls.instance.outbox.mark_state_changed();
    controls.set(Param::Array, f64::from(ArrayModel::Own as u8));
    controls.report_with(message, &warnings);
    Ok(())
}

/// What is wrong with the capsules, if anything.
fn fault(array: &Array, inputs: usize, levels: &[Level]) -> Option<String> {
    if let Err(error) = array.check_fits(inputs) {
        return Some(format!("Silent: {error}."));
    }
    let loudest = levels.iter().map(|level| level.held).fold(0.0, f32::max);
    let named = |is_faulty: &dyn Fn(&Level) -> bool, one: &str, many: &str| {
        let numbers: Vec<_> = (1..)
            .zip(levels)
            .filter(|each| is_faulty(each.1))
            .map(|each| each.0.to_string())
            .collect();
        match numbers.len() {
            0 => None,
            1 => Some(format!("Capsule {} {one}.", numbers[0])),
            2..=6 => Some(format!("Capsules {} {many}.", numbers.join(", "))),
            count => Some(format!("{count} of {} capsules {many}.", levels.len())),
        }
    };
    let is_dead = |level: &Level| loudest > 0.03 && level.held < DEAD * loudest;
    named(&is_dead, "is silent", "are silent")
        .or_else(|| named(&|level| level.highest >= 0.999, "has clipped", "have clipped"))
}

fn capsule_meters(ui: &Ui, room: Rect, array: &Array, levels: &[Level]) {
    let width = room.width() / levels.len() as f32;
    for (index, (level, [azimuth, elevation])) in levels.iter().zip(array.capsules()).enumerate() {
        let left = room.left() + width * index as f32;
        let place = room.with_min_x(left).with_max_x(left + 0.9 * width - 0.5);
        meter::paint(ui.painter(), place, *level);
        ui.interact(place, Id::unique(("capsule", index)), Sense::hover()).on_hover_ui(|ui| {
            ui.label(format!(
                "Capsule {}, at azimuth {azimuth:.0}° and elevation {elevation:.0}°: {}",
                index + 1,
                meter::decibels(level.held)
            ));
        });
    }
}

impl Panel for Microphone {
    fn show(&mut self, ui: &mut Ui, mut room: Rect, controls: &mut Controls, view: View) {
        let [array, mounting] = columns(cut_top(&mut room, theme::ROW), [1.0; 2]);
        self.array_menu(ui, array, controls);
        choice(ui, mounting, controls, Param::Mounting);
        let (line, meters) = (cut_bottom(&mut room, 14.0), cut_bottom(&mut room, 26.0));
        let fault = controls.instance.array().map_or(
            Some("Silent: open your capsules in the menu above.".to_owned()),
            |array| {
                let levels = &view.levels.inputs.levels[..array.capsules().len()];
                capsule_meters(ui, meters, &array, levels);
                fault(&array, controls.setup.inputs(), levels)
            },
        );
        match fault {
            Some(fault) => hint(ui, line, &fault, theme::WARNING),
            None => hint(
                ui,
                line,
                "One meter for each capsule. Drag the map to turn the sound.",
                theme::DIM,
            ),
        }
        angle_sliders(ui, cut_bottom(&mut room, theme::ROW), controls, Param::SCENE_ANGLES);
        let projection = Projection::fit(sphere::kind(controls), room);
        sphere::turn(ui, &projection, controls);
        self.incoming.paint(ui, &projection, controls);
        sphere::paint_frame(ui.painter(), &projection);
        sphere::paint_pose(ui.painter(), &projection, rotation_of(controls, Param::SCENE_ANGLES));
    }

    fn show_main(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls, view: View) -> bool {
        let [plots, meter] = columns(rect, [rect.width() - METER_WIDTH, METER_WIDTH]);
        view.levels.show_output(ui, card(ui, meter), controls);
        let mut room = card(ui, plots);
        let [limit, radius] = columns(cut_top(&mut room, theme::ROW), [1.0; 2]);
        Slider::new(Param::NoiseLimit, "Noise Limit").marks(&[15.0]).show(ui, limit, controls);
        Slider::new(Param::Radius, "Radius").show(ui, radius, controls);
        if let Some(array) = controls.instance.array() {
            self.plot.show(ui, room, controls, &array, view.scale);
        }
        true
    }
}
