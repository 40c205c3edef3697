//! The window's frames. On X11 they run on a thread of their own.

use super::{Keyboard, Waker};
use crate::Instance;
use crate::editor::Editor;
use atomic_float::AtomicF64;
use egui::{Context, Ui};
use egui_baseview::Frame;
use egui_baseview::baseview::{HandlerError, PlatformHandle, dpi::NativeSize};
use parking_lot::Mutex;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// What the frames and the main thread both see.
pub(super) struct Shared {
    /// The host's units in a point.
    pub scale: AtomicF64,
    pub keyboard: Keyboard,
    pub handle: Mutex<Option<PlatformHandle>>,
    waker: Option<Waker>,
}

impl Shared {
    pub fn new(scale: f64, waker: Option<Waker>) -> Self {
        Self {
            scale: AtomicF64::new(scale),
            keyboard: Keyboard::default(),
            handle: Mutex::default(),
            waker,
        }
    }
}

pub(super) struct App {
    /// `None` after it has panicked.
    editor: Option<Editor>,
    instance: Arc<Instance>,
    shared: Arc<Shared>,
    /// The wanted and the real size in the last frame.
    sizes: ([u32; 2], egui::Vec2),
}

impl App {
    pub fn new(instance: Arc<Instance>, shared: Arc<Shared>) -> Self {
        Self {
            editor: Some(Editor::new(instance.clone())),
            instance,
            shared,
            sizes: Default::default(),
        }
    }

    fn show(&mut self, ui: &mut Ui) {
        let Some(editor) = &mut self.editor else {
            ui.label("The editor has met a fault. The sound goes on. Close this window and open it again.");
            return;
        };
        // A panic would else cross into the system's event loop, and end the host.
        if catch_unwind(AssertUnwindSafe(|| editor.show(ui))).is_err() {
            self.editor = None;
            ui.ctx().request_repaint();
        }
    }
}

impl egui_baseview::App for App {
    fn build(&mut self, context: Context, frame: &mut Frame) -> Result<(), HandlerError> {
        context.options_mut(|options| options.zoom_with_keyboard = false);
        context.add_plugin(self.shared.keyboard.clone());
        *self.shared.handle.lock() = Some(frame.baseview_window().platform_handle());
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        if !NativeSize::<u32>::IS_LOGICAL {
            // The host's scale counts, where the system has another.
            let system = frame.baseview_window().scale_factor();
            ui.ctx().set_zoom_factor((self.shared.scale.load(Relaxed) / system) as f32);
        }
        self.show(ui);
        let moves_focus = self.shared.keyboard.review(ui.ctx(), frame);
        let sizes = (self.instance.window_size(), ui.ctx().content_rect().size());
        let is_resized = std::mem::replace(&mut self.sizes, sizes) != sizes;
        let has_word = self.instance.outbox.take_news() || moves_focus || is_resized;
        if let Some(wake) = self.shared.waker.as_ref().filter(|_| has_word) {
            wake();
        }
    }
}
