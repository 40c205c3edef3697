//! The editor in a window of nice-plug's.

use crate::engine::Parts;
use crate::player::{Place, Player, Sound};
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
use std::sync::atomic::Ordering::Relaxed;
use zonal_plugin::host::standalone::{Playback, View, Wish};

pub fn playback(player: &Player) -> Playback {
    let Place { sound, position, fault } = player.place.lock().clone();
    let mut playback = Playback::default();
    playback.file =
        sound.as_ref().and_then(|sound| Some(sound.path.file_name()?.display().to_string()));
    playback.length = sound.map_or(0.0, |sound| sound.length);
    playback.position = position;
    playback.is_playing = !player.is_paused.load(Relaxed);
    playback.dropouts = STATUS.dropouts.load(Relaxed);
    playback.fault =
        STATUS.loss().map(|loss| format!("No sound, as {loss}. Trying again...")).or(fault);
    playback
}

struct App(View, Parts);

fn grant(wish: Wish, parts: &Parts) {
    let player = &parts.player;
    match wish {
        Wish::Open(path) => match Sound::open(&path) {
            Ok(sound) => {
                parts.load(sound);
                player.is_paused.store(false, Relaxed);
            }
            Err(error) => player.place.lock().fault = Some(format!("{error:#}")),
        },
        Wish::Play(plays) => {
            player.is_paused.store(!plays, Relaxed);
            // A file that has failed gets another try.
            if player.place.lock().fault.is_some() {
                player.go_to(|place| place.fault = None);
            }
        }
        Wish::Locate(seconds) => player.go_to(|place| place.position = seconds),
        _ => {}
    }
}

impl NiceEguiApp for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        ui.ctx().options_mut(|options| options.zoom_with_keyboard = false);
        if let Some(wish) = self.0.show_with_player(ui, &playback(&self.1.player)) {
            grant(wish, &self.1);
            ui.ctx().request_repaint();
        }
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
pub fn run(parts: &Parts, repaints: RepaintNotifier) -> Result<()> {
    let plugin = &parts.plugin;
    let logical = |[width, height]: [u32; 2]| {
        LogicalSize::new(width as f32, (height + View::PLAYER_HEIGHT) as f32)
    };
    let state = EguiEditorState::from_size(logical(plugin.instance.window_size()), 1.0);
    let mut settings = EguiNiceSettings::new()
        .with_resize_hint(ResizeHint::resizable().with_min_logical_size(logical(View::LEAST_SIZE)));
    settings.title = plugin.instance.settings().plugin().name().to_owned();
    let failure = |cause: String| {
        anyhow!("the window cannot be opened: {cause}. --no-window needs no display")
    };
    if !View::can_open() {
        return Err(failure("this system is too old".to_owned()));
    }
    let editor = create_egui_editor(state, repaints, settings, App(plugin.view(), parts.clone()));
    let editor = editor.ok_or_else(|| failure("there is no editor".to_owned()))?;
    let spawned = editor.spawn(None, false, None, GuiContext::new(Arc::new(NoParameters)), None);
    let window = spawned.map_err(|error| failure(error.to_string()))?.window;
    EguiEditorHandle::run_until_closed(window).map_err(|error| failure(error.to_string()))
}
