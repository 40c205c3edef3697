//! What a program does in a host's place. It brings the sound card and the window.

use crate::editor::{Editor, LEAST_SIZE};
use crate::{Instance, transport};
use egui::{Ui, ViewportCommand, vec2};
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

    /// The main thread's work, many times a second. Returns whether the state has changed.
    pub fn tend(&self) -> bool {
        let instance = &self.instance;
        let mut has_changed = instance.outbox.take_state_changed();
        while let Some((param, _)) = instance.take_edit() {
            has_changed = true;
            if param.is_set_up() {
                instance.prepare_input_order();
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
        View { editor: Editor::new(self.instance.clone()), owner: self.clone(), sizes: None }
    }
}

/// The editor in a window of its own.
#[non_exhaustive]
pub struct View {
    editor: Editor,
    owner: Standalone,
    /// The wanted and the real size in the last frame.
    sizes: Option<[[u32; 2]; 2]>,
}

impl View {
    /// In points.
    pub const LEAST_SIZE: [u32; 2] = LEAST_SIZE;

    pub fn show(&mut self, ui: &mut Ui) {
        self.owner.times.lock()[0] = Instant::now();
        self.editor.show(ui);
        let instance = &self.owner.instance;
        let room = ui.ctx().content_rect().size();
        let real = [room.x, room.y].map(|length| length.round() as u32);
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
            ui.ctx()
                .send_viewport_cmd(ViewportCommand::InnerSize(vec2(width as f32, height as f32)));
        }
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.owner.instance.set_watched(false);
    }
}
