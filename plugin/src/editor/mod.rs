//! The editor of every plugin: a panel of the plugin's own, beside the parts that they share.

mod about;
mod analysis;
mod compact;
mod controls;
mod custom;
mod design_menu;
mod design_strip;
mod floor_plan;
mod guard;
mod hall;
mod hold;
mod levels;
mod listening;
mod memo;
mod motion;
mod offers;
mod osc;
pub(crate) mod pages;
mod panels;
pub(crate) mod player_bar;
mod plots;
mod pointer;
mod presets;
mod scene;
mod set_up;
mod sizes;
mod space;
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
use pages::Page;
use std::path::PathBuf;
use std::sync::Arc;
use widgets::{Slider, button, card, columns, cut_bottom, cut_top};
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
    tabs: pages::Tabs,
    space: space::Space,
    scene: scene::Scene,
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
            space: space::Space::new(instance.plugin),
            tabs: pages::Tabs::new(instance.plugin),
            scene: scene::Scene::with_own_sources(),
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
        self.top_bar(ui, cut_top(&mut room, theme::ROW));
        let bottom = cut_bottom(&mut room, 16.0);
        let (line, osc) = bottom.split_left_right_at_x(bottom.right() - osc::WIDTH);
        self.osc.show(ui, osc, &mut self.controls);
        status::show(ui, line, &mut self.controls, &mut self.levels, analysis);
        let [mut own, mut page] = columns(room, [0.43, 0.57]);
        let tabs = cut_top(&mut page, theme::ROW);
        self.tabs.show(ui, tabs, &self.controls);
        if self.controls.instance.page() == Page::Scene {
            self.panel.show_beside_tabs(ui, cut_top(&mut own, theme::ROW), &mut self.controls);
            return self.show_scene(ui, card(ui, own.union(page)));
        }
        // The status line can change the basis.
        let analysis = &self.analyser.analyse(&self.controls, self.panel.variant(&self.controls));
        let strip = cut_bottom(&mut room, design_strip::HEIGHT);
        let view = panels::View { analysis, levels: &self.levels, scale: self.plots.scale() };
        let mut own = card(ui, own.with_max_y(room.bottom()));
        listening::show(ui, &mut own, &mut self.controls);
        self.panel.show(ui, own, &mut self.controls, view);
        let page = page.with_max_y(room.bottom());
        self.show_page(ui, page, analysis);
        self.design_strip.show(ui, strip, &mut self.controls, analysis);
        if self.controls.is_design_off() {
            design_strip::veil(ui, strip);
            if self.controls.instance.page() != Page::SetUp {
                design_strip::show_as_off(ui, page, &mut self.controls);
            }
        }
    }

    fn show_page(&mut self, ui: &mut Ui, rect: Rect, analysis: &Analysis) {
        let Self { controls, analyser, plots, levels, panel, .. } = self;
        match controls.instance.page() {
            Page::Main | Page::Scene => {
                if !panel.show_main(
                    ui,
                    rect,
                    controls,
                    panels::View { analysis, levels, scale: plots.scale() },
                ) {
                    plots.show_main(ui, rect, controls, (analyser, analysis), levels)
                }
            }
            Page::Design => plots.show_design(ui, rect, controls, (analyser, analysis), levels),
            Page::Bands => plots.show_bands(ui, card(ui, rect), controls, (analyser, analysis)),
            Page::Motion => motion::show(ui, rect, controls),
            Page::Space => self.space.show(ui, rect, controls, panel.selected().unwrap_or(&mut 0)),
            Page::SetUp => {
                let rest = set_up::show(ui, card(ui, rect), controls);
                panel.show_set_up(ui, rest, controls);
            }
        }
    }

    fn show_scene(&mut self, ui: &mut Ui, mut room: Rect) {
        self.scene.refresh(&self.controls);
        let height = self.scene.mixer_height(room);
        let mixer = cut_bottom(&mut room, height);
        let view = sphere::Projection::fit(sphere::kind(&self.controls), room);
        self.panel.paint_behind_sources(ui, (room, &view), &self.controls, self.scene.is_empty());
        self.scene.show(ui, &view);
        self.scene.mixer(ui, mixer, &mut self.controls);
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

    fn top_bar(&mut self, ui: &mut Ui, rect: Rect) {
        let [name, presets, undo, view, _, gain] = columns(rect, [1.5, 2.2, 1.1, 0.8, 1.4, 2.1]);
        about::title(ui, name, self.controls.plugin());
        self.presets.show(ui, presets, &mut self.controls);
        self.undo.show(ui, undo, &mut self.controls, self.panel.is_changing_room());
        if self.controls.product() == Product::Panner
            && button(ui, view, Button::new("Compact"), "A small window, for every track of a mix")
                .clicked()
        {
            self.switch_view();
        }
        let controls = &mut self.controls;
        Slider::new(Param::Gain, "Gain").marks(&[0.0]).show(ui, gain, controls);
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.panel.finish(&mut self.controls);
        self.controls.release();
        self.controls.instance.stop_listening_aids();
        self.controls.instance.set_watched(false);
    }
}
