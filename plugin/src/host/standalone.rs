//! What a program does in a host's place. It brings the sound card and the window.

pub use crate::editor::player_bar::{Playback, Wish};

use crate::editor::player_bar::{self, PlayerBar};
use crate::editor::{Editor, LEAST_SIZE};
use crate::{Instance, transport};
use egui::{Ui, UiBuilder, ViewportCommand, vec2};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;
use zonal_core::files::osc::OscSettings;
use zonal_core::files::preset::Preset;

/// One instance with no host. A clone is the same one.
#[derive(Clone)]
#[non_exhaustive]
pub struct Standalone {
    pub instance: Arc<Instance>,
    /// When the last frame began, and the stretch for which the meters hold their peaks.
    times: Arc<Mutex<[Instant; 2]>>,
}

impl Standalone {
    pub fn new(instance: Arc<Instance>) -> Self {
        instance.is_standalone.store(true, Ordering::Relaxed);
        Self { instance, times: Arc::new(Mutex::new([Instant::now(); 2])) }
    }

    /// Takes the values that a preset has for this plugin.
    pub fn apply_preset(&self, preset: &Preset) {
        self.instance.apply_preset(preset);
    }

    pub fn osc(&self) -> OscSettings {
        self.instance.osc.settings()
    }

    /// The state, with other settings for OSC than those in use.
    pub fn save_with(&self, osc: OscSettings) -> Vec<u8> {
        self.instance.save_with(osc)
    }

    /// Returns why the port cannot be opened, if it cannot.
    pub fn configure_osc(&self, settings: OscSettings) -> Option<String> {
        self.instance.osc.configure(settings);
        self.instance.osc.fault().map(|fault| fault.to_string())
    }

    /// One block for the audio thread, with waves at `tempo` beats a minute.
    ///
    /// # Safety
    ///
    /// As for [`Audio::render`](crate::Audio::render).
    pub unsafe fn render(
        &self,
        inputs: &[*const f32],
        outputs: &[*mut f32],
        frames: usize,
        tempo: f64,
    ) {
        let mut audio = self.instance.audio();
        audio.begin_block(frames);
        audio.follow_song(transport::song(None, None, Some(tempo)), true);
        // SAFETY: the caller's promise.
        unsafe { audio.render(inputs, outputs, 0..frames) };
    }

    /// In samples.
    pub fn latency(&self) -> u32 {
        self.instance.latency()
    }

    /// The main thread's work, many times a second. Returns whether the state has changed.
    pub fn tend(&self) -> bool {
        let instance = &self.instance;
        let mut has_changed = instance.outbox.take_state_changed();
        while let Some((param, _)) = instance.take_edit() {
            has_changed = true;
            if param.is_set_up() {
                instance.prepare_decoder();
            }
        }
        // No host counts on the old latency.
        instance.told_latency.store(instance.latency(), Ordering::Relaxed);
        has_changed
    }

    /// Whether the editor would show anything new.
    pub fn wants_frame(&self) -> bool {
        let [last_frame, stretch_start] = &mut *self.times.lock();
        self.instance.parameters.take_repaint_request()
            | self.instance.meters.have_moved(Instant::now(), *last_frame, stretch_start)
    }

    pub fn view(&self) -> View {
        self.instance.set_watched(true);
        View {
            editor: Editor::new(self.instance.clone()),
            bar: PlayerBar::new(),
            owner: self.clone(),
            sizes: None,
        }
    }
}

/// The editor in a window of its own.
#[non_exhaustive]
pub struct View {
    editor: Editor,
    bar: PlayerBar,
    owner: Standalone,
    /// The wanted and the real size in the last frame.
    sizes: Option<[[u32; 2]; 2]>,
}

impl View {
    /// In points.
    pub const LEAST_SIZE: [u32; 2] = LEAST_SIZE;

    /// What [`show_with_player`](Self::show_with_player) adds to the window's height.
    pub const PLAYER_HEIGHT: u32 = player_bar::HEIGHT;

    /// Whether this system can show a window.
    pub fn can_open() -> bool {
        super::window::can_open()
    }

    pub fn show(&mut self, ui: &mut Ui) {
        self.show_above(ui, 0.0);
    }

    /// With a bar for a file below the editor.
    pub fn show_with_player(&mut self, ui: &mut Ui, playback: &Playback) -> Option<Wish> {
        let (whole, height) = (ui.max_rect(), Self::PLAYER_HEIGHT as f32);
        let (top, bottom) = whole.split_top_bottom_at_y(whole.bottom() - height);
        self.show_above(&mut ui.new_child(UiBuilder::new().max_rect(top)), height);
        self.bar.show(&mut ui.new_child(UiBuilder::new().id_salt("player")), bottom, playback)
    }

    fn show_above(&mut self, ui: &mut Ui, margin: f32) {
        self.owner.times.lock()[0] = Instant::now();
        self.editor.show(ui);
        let instance = &self.owner.instance;
        let room = ui.ctx().content_rect().size();
        let real = [room.x, room.y - margin].map(|length| length.round() as u32);
        let Some([last_wanted, last_real]) = self.sizes.replace([instance.window_size(), real])
        else {
            return;
        };
        if real != last_real {
            instance.set_window_size(instance.allowed_window_size(real));
            instance.outbox.mark_state_changed();
        } else if let wanted @ [width, height] = instance.window_size()
            && wanted != last_wanted
            && wanted != real
        {
            // The editor has asked for it, or the window is too small for its view.
            ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(vec2(
                width as f32,
                height as f32 + margin,
            )));
        }
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.owner.instance.set_watched(false);
    }
}
