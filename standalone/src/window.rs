//! The editor in a window of nice-plug's.

use crate::status::STATUS;
use anyhow::{Result, anyhow};
use nice_plug_core::context::PluginApi;
use nice_plug_core::context::gui::{GuiContext, GuiContextInner};
use nice_plug_core::editor::dpi::LogicalSize;
use nice_plug_core::editor::{Editor, EditorHandle, ResizeHint};
use nice_plug_core::params::internals::ParamPtr;
use nice_plug_core::plugin::PluginState;
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};
use std::sync::Arc;
use zonal_plugin::host::standalone::{Standalone, View};

struct App(View);

impl NiceEguiApp for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        ui.ctx().options_mut(|options| options.zoom_with_keyboard = false);
        self.0.show(ui);
        if STATUS.is_ending() {
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::Close);
        }
    }
}

/// The editor reaches its parameters through the instance, so nice-plug has none to pass on.
struct NoParameters;

impl GuiContextInner for NoParameters {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }
    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}
    unsafe fn raw_set_parameter_normalized(&self, _: ParamPtr, _: f32) {}
    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}
    fn get_state(&self) -> PluginState {
        PluginState {
            version: String::new(),
            params: Default::default(),
            fields: Default::default(),
        }
    }
    fn set_state(&self, _: PluginState) {}
    fn request_restart(&self) {}
}

/// Returns when the window has been closed, or the program ends.
pub fn run(plugin: &Standalone, repaints: RepaintNotifier) -> Result<()> {
    let logical = |[width, height]: [u32; 2]| LogicalSize::new(width as f32, height as f32);
    let state = EguiEditorState::from_size(logical(plugin.instance.window_size()), 1.0);
    let mut settings = EguiNiceSettings::new()
        .with_resize_hint(ResizeHint::resizable().with_min_logical_size(logical(View::LEAST_SIZE)));
    settings.title = plugin.instance.settings().product().name().to_owned();
    let failure = |cause: String| {
        anyhow!("the window cannot be opened: {cause}. --no-window needs no display")
    };
    let editor = create_egui_editor(state, repaints, settings, App(plugin.view()));
    let editor = editor.ok_or_else(|| failure("there is no editor".to_owned()))?;
    let spawned = editor.spawn(None, false, None, GuiContext::new(Arc::new(NoParameters)), None);
    let window = spawned.map_err(|error| failure(error.to_string()))?.window;
    EguiEditorHandle::run_until_closed(window).map_err(|error| failure(error.to_string()))
}
