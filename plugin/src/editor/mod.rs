//! The editor of every plugin: a panel of the plugin's own, beside the parts that they share.

mod about;
mod analysis;
mod compact;
mod controls;
mod design_strip;
mod guard;
mod hold;
mod levels;
mod listening;
mod memo;
mod motion;
mod offers;
mod osc;
mod panels;
pub(crate) mod player_bar;
mod plots;
mod pointer;
mod presets;
mod scene;
mod sizes;
mod sphere;
mod spreading;
mod status;
mod theme;
mod tips;
mod undo;
mod widgets;

pub use controls::Notice;
pub use memo::computations;
pub(crate) use sizes::LEAST_SIZE;
pub use sizes::{COMPACT_SIZE, DEFAULT_SIZE, MAX_SIZE, MIN_SIZE};

use crate::Instance;
use crate::shared::level::METER_FRAME;
use analysis::{Analyser, Analysis};
use controls::Controls;
use egui::{Button, Rect, Ui};
use levels::Levels;
use std::path::PathBuf;
use std::sync::Arc;
use widgets::{Slider, button, card, columns, cut_bottom, cut_top, pick};
use zonal_core::Format;
use zonal_core::params::{Param, Product};

pub struct Editor {
    controls: Controls,
    levels: Levels,
    analyser: Analyser,
    panel: Box<dyn panels::Panel>,
    plots: plots::Plots,
    design_strip: design_strip::DesignStrip,
    presets: presets::Presets,
    undo: undo::Undo,
    banner: status::Banner,
    osc: osc::OscPanel,
    compact_map: panels::panner::Map,
    /// The size that the view which is not showing last had.
    other_size: Option<[u32; 2]>,
    /// Whether the button beside the presets is down: a Decoder's "Scene", or else "Motion".
    shows_second_view: bool,
    is_styled: bool,
}

impl Editor {
    /// An editor that keeps presets in the user's configuration folder.
    pub fn new(instance: Arc<Instance>) -> Self {
        let folder = dirs::config_dir().unwrap_or_default().join("Zonal").join("presets");
        Self::with_preset_folder(instance, folder)
    }

    pub fn with_preset_folder(instance: Arc<Instance>, folder: PathBuf) -> Self {
        instance.set_watched(true);
        Self {
            panel: panels::of(&instance),
            controls: Controls::new(instance.clone(), instance.member.clone()),
            undo: undo::Undo::default(),
            levels: Levels::default(),
            analyser: Analyser::default(),
            plots: plots::Plots::default(),
            design_strip: design_strip::DesignStrip::default(),
            presets: presets::Presets::new(folder),
            banner: status::Banner::default(),
            osc: osc::OscPanel::default(),
            compact_map: Default::default(),
            other_size: None,
            shows_second_view: false,
            is_styled: false,
        }
    }

    /// What the user is being told.
    pub fn notice(&self) -> Option<&Notice> {
        self.controls.notice.as_ref()
    }

    /// Whether a room or a head is being prepared.
    pub fn is_busy(&self) -> bool {
        self.panel.is_busy() || self.undo.is_busy()
    }

    /// Lays out one frame in all the room that `ui` has.
    pub fn show(&mut self, ui: &mut Ui) {
        if !std::mem::replace(&mut self.is_styled, true) {
            // A style takes effect with the next pass.
            theme::apply(ui.ctx());
            ui.ctx().add_plugin(pointer::InTurn::default());
            ui.ctx().request_discard("the theme is new");
        }
        if ui.input(|input| input.pointer.primary_pressed()) {
            self.controls.release();
        }
        self.controls.refresh();
        self.levels.update(&self.controls, ui.ctx());
        let before = self.controls.settings.clone();
        let analysis = self.analyser.analyse(&self.controls, self.panel.variant(&self.controls));

        let own = self.panel.listener(&self.controls);
        self.design_strip.listeners.update(&self.controls, self.panel.variant(&self.controls), own);

        ui.painter().rect_filled(ui.max_rect(), 0.0, theme::BACKGROUND);
        let room = ui.max_rect().shrink(theme::GAP);
        if self.controls.instance.is_compact() {
            self.show_compact(ui, room, &analysis);
        } else {
            self.show_full(ui, room, &analysis);
        }
        sizes::corner(ui, &self.controls.instance);
        self.banner.show(ui, &mut self.controls);

        self.controls.release_if_idle(ui.ctx());
        if self.controls.settings != before {
            ui.ctx().request_repaint();
        }
        if self.controls.has_waves() {
            ui.ctx().request_repaint_after(METER_FRAME);
        }
    }

    fn show_full(&mut self, ui: &mut Ui, mut room: Rect, analysis: &Analysis) {
        self.top_bar(ui, cut_top(&mut room, theme::ROW), analysis);
        let bottom = cut_bottom(&mut room, 16.0);
        let (line, osc) = bottom.split_left_right_at_x(bottom.right() - osc::WIDTH);
        self.osc.show(ui, osc, &mut self.controls);
        status::show(ui, line, &mut self.controls, &mut self.levels, analysis);
        if self.shows_second_view && self.controls.product() == Product::Decoder {
            let room = card(ui, room);
            return self.panel.show_scene(ui, room, &mut self.controls);
        }
        // Those two can change the basis.
        let analysis = &self.analyser.analyse(&self.controls, self.panel.variant(&self.controls));
        let strip = cut_bottom(&mut room, design_strip::HEIGHT);
        let [own, plots] = columns(room, [0.43, 0.57]);
        let view = panels::View { analysis, levels: &self.levels, scale: self.plots.scale() };
        let mut own = card(ui, own);
        listening::show(ui, &mut own, &mut self.controls);
        self.panel.show(ui, own, &mut self.controls, view);
        let levels = self.levels.by_degree(&self.controls, analysis);
        if self.shows_second_view {
            motion::show(ui, plots, &mut self.controls);
        } else if !self.panel.show_over_plots(ui, plots, &mut self.controls) {
            self.plots.show(ui, plots, &mut self.controls, (&mut self.analyser, analysis), levels);
        }
        self.design_strip.show(ui, strip, &mut self.controls, analysis);
        if self.controls.is_design_off() {
            design_strip::show_as_off(ui, plots, strip, &mut self.controls);
        }
    }

    fn switch_view(&mut self) {
        let instance = &self.controls.instance;
        let default = if instance.is_compact() { DEFAULT_SIZE } else { COMPACT_SIZE };
        let size = self.other_size.replace(instance.window_size());
        // A state may have changed the view meanwhile.
        let is_other = |size: &[u32; 2]| (size[0] < MIN_SIZE[0]) != instance.is_compact();
        instance.set_window_size(size.filter(is_other).unwrap_or(default));
        instance.outbox.mark_state_changed();
    }

    fn top_bar(&mut self, ui: &mut Ui, rect: Rect, analysis: &Analysis) {
        let takes_stream = !self.controls.product().encodes();
        let shares = if takes_stream {
            [1.4, 2.1, 1.05, 1.6, 1.7, 1.25]
        } else {
            [1.5, 2.2, 1.1, 0.8, 1.9, 1.6]
        };
        let [name, presets, undo, view, format, gain] = columns(rect, shares);
        about::title(ui, name, self.controls.plugin());
        let controls = &mut self.controls;
        let second_view = match controls.product() {
            Product::Beam => None,
            Product::Decoder => Some(("Scene", "A large map of every source in the mix")),
            _ => Some(("Motion", "Orbits and swings in time with the song")),
        };
        let [menu, second] = columns(presets, [presets.width() - 66.0, 66.0]);
        self.presets.show(
            ui,
            if second_view.is_some() { menu } else { presets },
            controls,
            analysis,
        );
        if let Some((name, tip)) = second_view {
            let text = Button::new(name).selected(self.shows_second_view);
            self.shows_second_view ^= button(ui, second, text, tip).clicked();
        }
        self.undo.show(ui, undo, controls, self.panel.is_changing_room());
        if controls.product() == Product::Panner
            && button(ui, view, Button::new("Compact"), "A small window, for every track of a mix")
                .clicked()
        {
            self.switch_view();
        }
        let controls = &mut self.controls;
        if takes_stream {
            widgets::choice(ui, view, controls, Param::InputOrder);
        }
        if controls.has(Param::Format)
            && let Some(choice) = pick(ui, format, controls, Param::Format)
        {
            let dimension = |format: Format| format.basis(0).dimension().get();
            let old = dimension(controls.settings.format());
            let new = dimension(Format::ALL[choice as usize]);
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
        self.panel.finish(&mut self.controls);
        self.controls.release();
        self.controls.instance.set_watched(false);
    }
}
