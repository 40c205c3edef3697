//! The window's frames. On X11 they run on a thread of their own.

use super::pacer::Schedule;
use super::system::FrameThread;
use super::{Keyboard, Waker};
use crate::Instance;
use crate::editor::Editor;
use atomic_float::AtomicF64;
use egui::{Context, Ui, ViewportCommand, vec2};
use egui_baseview::Frame;
use egui_baseview::baseview::{HandlerError, PlatformHandle, dpi::NativeSize};
use parking_lot::Mutex;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// No text can be laid out at a zoom near zero.
const LEAST_ZOOM: f32 = 0.2;

/// What the frames and the main thread both see.
pub(super) struct Shared {
    /// The host's units in a point.
    pub scale: AtomicF64,
    pub keyboard: Keyboard,
    pub handle: Mutex<Option<PlatformHandle>>,
    pub thread: Mutex<Option<FrameThread>>,
    /// Whether the next frame has to wake the main thread.
    pub wants_call: AtomicBool,
    waker: Option<Waker>,
}

impl Shared {
    pub fn new(scale: f64, waker: Option<Waker>) -> Self {
        Self {
            scale: AtomicF64::new(scale),
            keyboard: Keyboard::default(),
            handle: Mutex::default(),
            thread: Mutex::default(),
            wants_call: AtomicBool::new(false),
            waker,
        }
    }
}

pub(super) struct App {
    /// `None` after it has panicked.
    editor: Option<Editor>,
    instance: Arc<Instance>,
    shared: Arc<Shared>,
    schedule: Schedule,
    /// That of the last frame.
    zoom: f32,
    /// The wanted and the real size in the last frame.
    sizes: ([u32; 2], egui::Vec2),
}

impl App {
    pub fn new(instance: Arc<Instance>, shared: Arc<Shared>, schedule: Schedule) -> Self {
        Self {
            editor: Some(Editor::new(instance.clone())),
            instance,
            shared,
            schedule,
            zoom: 1.0,
            sizes: Default::default(),
        }
    }

    /// Takes the host's scale, or less if the window is too small for the view at that scale.
    fn zoom_to_fit(&mut self, context: &Context, frame: &Frame) {
        let size = frame.baseview_window().size();
        let room = vec2(size.logical.width as f32, size.logical.height as f32);
        let zoom = context.zoom_factor();
        if std::mem::replace(&mut self.zoom, zoom) != zoom {
            // egui-baseview would else resize the window by the new zoom.
            context.send_viewport_cmd(ViewportCommand::InnerSize(room / zoom));
        }
        let of_host = match NativeSize::<u32>::IS_LOGICAL {
            true => 1.0,
            false => (self.shared.scale.load(Relaxed) / size.scale_factor) as f32,
        };
        let [width, height] = self.instance.allowed_window_size([0; 2]);
        let fitting = (room / vec2(width as f32, height as f32)).min_elem();
        context.set_zoom_factor(of_host.min(fitting.max(LEAST_ZOOM)));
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
        self.schedule.serve(&context);
        *self.shared.thread.lock() = Some(FrameThread::current());
        context.options_mut(|options| options.zoom_with_keyboard = false);
        context.add_plugin(self.shared.keyboard.clone());
        *self.shared.handle.lock() = Some(frame.baseview_window().platform_handle());
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        // This frame shows all that has changed so far.
        self.instance.parameters.take_repaint_request();
        self.zoom_to_fit(ui.ctx(), frame);
        self.show(ui);
        let moves_focus = self.shared.keyboard.review(ui.ctx(), frame);
        let sizes = (self.instance.window_size(), ui.ctx().content_rect().size());
        let is_resized = std::mem::replace(&mut self.sizes, sizes) != sizes;
        let has_word = self.instance.outbox.take_news() || moves_focus || is_resized;
        let is_asked_for = self.shared.wants_call.swap(false, Relaxed);
        if (has_word || is_asked_for)
            && let Some(wake) = &self.shared.waker
        {
            wake();
        }
    }
}
