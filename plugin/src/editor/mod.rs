//! The editor of all five plugins: a panel of the plugin's own, beside the parts that they share.

mod analysis;
mod controls;
mod design_strip;
mod levels;
mod memo;
mod panels;
mod plots;
mod presets;
mod sphere;
mod status;
mod theme;
mod widgets;

pub use controls::Notice;
pub use memo::computations;

use crate::Instance;
use analysis::{Analyser, Analysis};
use controls::Controls;
use egui::{Align2, Button, Rect, Ui};
use levels::Levels;
use std::path::PathBuf;
use std::sync::Arc;
use widgets::{Slider, button, card, columns, cut_bottom, cut_top, pick};
use zonal_core::Format;
use zonal_core::params::Param;

/// Width and height, in points.
pub const DEFAULT_SIZE: [u32; 2] = [1180, 760];
pub const MIN_SIZE: [u32; 2] = [960, 640];
pub const MAX_SIZE: [u32; 2] = [4096, 2560];

pub struct Editor {
    controls: Controls,
    levels: Levels,
    analyser: Analyser,
    panel: Box<dyn panels::Panel>,
    plots: plots::Plots,
    design_strip: design_strip::DesignStrip,
    presets: presets::Presets,
    banner: status::Banner,
    is_styled: bool,
}

impl Editor {
    /// An editor that keeps presets in the user's configuration folder.
    pub fn new(instance: Arc<Instance>) -> Self {
        let folder = dirs::config_dir().unwrap_or_default().join("Zonal").join("presets");
        Self::with_preset_folder(instance, folder)
    }

    pub fn with_preset_folder(instance: Arc<Instance>, folder: PathBuf) -> Self {
        instance.meters.set_watched(true);
        Self {
            panel: panels::of(&instance),
            controls: Controls::new(instance),
            levels: Levels::default(),
            analyser: Analyser::default(),
            plots: plots::Plots::default(),
            design_strip: design_strip::DesignStrip::default(),
            presets: presets::Presets::new(folder),
            banner: status::Banner::default(),
            is_styled: false,
        }
    }

    /// What the user is being told.
    pub fn notice(&self) -> Option<&Notice> {
        self.controls.notice.as_ref()
    }

    /// Whether a room or a head is being prepared.
    pub fn is_busy(&self) -> bool {
        self.panel.is_busy()
    }

    /// Lays out one frame in all the room that `ui` has.
    pub fn show(&mut self, ui: &mut Ui) {
        if !std::mem::replace(&mut self.is_styled, true) {
            // A style takes effect with the next pass.
            theme::apply(ui.ctx());
            ui.ctx().request_discard("the theme is new");
        }
        self.controls.refresh();
        self.levels.update(&self.controls, ui.ctx());
        let before = self.controls.settings.clone();
        let analysis = self.analyser.analyse(&self.controls, self.panel.variant(&self.controls));

        ui.painter().rect_filled(ui.max_rect(), 0.0, theme::BACKGROUND);
        let mut room = ui.max_rect().shrink(theme::GAP);
        self.top_bar(ui, cut_top(&mut room, theme::ROW), &analysis);
        status::show(ui, cut_bottom(&mut room, 16.0), &self.controls);
        let strip = cut_bottom(&mut room, design_strip::HEIGHT);
        let [own, plots] = columns(room, [0.43, 0.57]);
        let view =
            panels::View { analysis: &analysis, levels: &self.levels, scale: self.plots.scale() };
        self.panel.show(ui, card(ui, own), &mut self.controls, view);
        let levels = self.levels.by_degree(&self.controls, &analysis);
        self.plots.show(ui, plots, &self.controls, (&mut self.analyser, &analysis), levels);
        self.design_strip.show(ui, strip, &mut self.controls, &analysis);
        self.banner.show(ui, &mut self.controls);

        if !ui.input(|input| input.pointer.primary_down()) {
            self.controls.release();
        }
        if self.controls.settings != before {
            ui.ctx().request_repaint();
        }
    }

    fn top_bar(&mut self, ui: &mut Ui, rect: Rect, analysis: &Analysis) {
        let controls = &mut self.controls;
        let [name, presets, copy, _, format, gain] = columns(rect, [1.5, 2.2, 1.1, 0.8, 1.9, 1.6]);
        ui.painter().text(
            name.left_center(),
            Align2::LEFT_CENTER,
            controls.product().name(),
            theme::LARGE,
            theme::TEXT,
        );
        self.presets.show(ui, presets, controls);
        if button(ui, copy, Button::new("Copy weights")).clicked() {
            ui.ctx().copy_text(zonal_core::files::weights::to_csv(&analysis.weights));
            controls.report(Ok("The weights are on the clipboard, as CSV.".to_owned()));
        }
        if let Some(choice) = pick(ui, format, controls, Param::Format) {
            let dimension = |format: Format| format.basis(0).dimension().get();
            let (old, new) =
                (dimension(controls.settings.format()), dimension(Format::ALL[choice as usize]));
            controls.set_all(
                [(Param::Format, choice)]
                    .into_iter()
                    .chain((new != old).then_some((Param::Dimension, new))),
            );
        }
        Slider::new(Param::Gain, "Gain").marks(&[0.0]).show(ui, gain, controls);
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.controls.instance.meters.set_watched(false);
    }
}
