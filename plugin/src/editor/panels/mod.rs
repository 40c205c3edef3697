//! The part of the editor that differs from plugin to plugin.

mod angles;
mod decoder;
mod list;
mod microphone;
mod null_placing;
pub(super) mod panner;
mod reverb;
mod room_draft;
mod room_map;
mod room_menu;
mod room_setup;
mod shaper;

use super::analysis::{Analysis, Variant};
use super::controls::Controls;
use super::levels::Levels;
use super::plots::polar::Scale;
use super::sphere::{Projection, paint_frame};
use super::widgets::browser::Request;
use crate::Instance;
use egui::{Rect, Ui};
use std::sync::Arc;
use zonal_core::hold::Powers;
use zonal_core::params::{Plugin, Product};

/// What the shared parts have worked out for this frame.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub analysis: &'a Analysis,
    pub levels: &'a Levels,
    pub scale: Scale,
}

pub(super) trait Panel: Send {
    fn show(&mut self, ui: &mut Ui, room: Rect, controls: &mut Controls, view: View);

    /// Returns whether it has its own Main page, in the place of the pattern.
    fn show_main(&mut self, _: &mut Ui, _: Rect, _: &mut Controls, _: View) -> bool {
        false
    }

    /// What must stay in view on the Scene page.
    fn show_beside_tabs(&mut self, _: &mut Ui, _: Rect, _: &mut Controls) {}

    /// The ground of the scene's map, which has no sources if `is_bare`.
    fn paint_behind_sources(
        &mut self,
        ui: &Ui,
        (_, view): (Rect, &Projection),
        _: &Controls,
        _is_bare: bool,
    ) {
        paint_frame(ui.painter(), view);
    }

    /// The plugin's own part of the Set-up page.
    fn show_set_up(&mut self, _: &mut Ui, _: Rect, _: &mut Controls) {}

    /// The place of the selected source, where there are several.
    fn selected(&mut self) -> Option<&mut usize> {
        None
    }

    /// The editor is closing.
    fn finish(&mut self, _: &mut Controls) {}

    /// What sets the selected source or beam apart.
    fn variant(&self, _: &Controls) -> Variant {
        Variant::default()
    }

    /// What a Decoder's own output makes of each degree, if the design acts on it.
    fn listener(&mut self, _: &Controls) -> Option<Powers> {
        None
    }

    fn is_changing_room(&self) -> bool {
        false
    }

    fn is_busy(&self) -> bool {
        false
    }
}

pub(super) fn of(instance: &Arc<Instance>) -> Box<dyn Panel> {
    match instance.plugin.product() {
        Product::Panner => Box::<panner::Panner>::default(),
        Product::Multi | Product::Beam => Box::new(list::List::new()),
        Product::Shaper if instance.plugin == Plugin::Reverb => Box::<reverb::Reverb>::default(),
        Product::Shaper if instance.plugin == Plugin::Microphone => {
            Box::new(microphone::Microphone::new())
        }
        Product::Shaper => Box::<shaper::Shaper>::default(),
        Product::Decoder => Box::new(decoder::Decoder::new(instance.clone())),
    }
}

const OPEN_LAYOUT: Request = Request {
    title: "Open a layout",
    endings: &["json", "ambdec", "xml", "csv", "tsv", "txt"],
    saves: false,
};
