//! The editor in a host's window. It is built when it opens, at the size that the state remembers.

use super::shell::Courier;
use crate::Instance;
use crate::editor::{self, DEFAULT_SIZE, MAX_SIZE, MIN_SIZE};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{
    Editor, EditorHandle, HostMainThreadCaller, HostMethods, ParentWindowHandle, ResizeHint,
    SpawnedEditor,
};
use nice_plug_egui::baseview::{self, WindowSize};
use nice_plug_egui::resizable_window::ResizableWindow;
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp,
    create_egui_editor,
};
use parking_lot::Mutex;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

pub(super) struct Window {
    instance: Arc<Instance>,
    courier: Courier,
    /// Pixels per point, as last seen.
    scale: Arc<Mutex<f64>>,
}

impl Window {
    pub fn new(instance: Arc<Instance>, courier: Courier) -> Self {
        Self { instance, courier, scale: Arc::new(Mutex::new(1.0)) }
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        let size = self.instance.window.lock().unwrap_or(DEFAULT_SIZE);
        logical([0, 1].map(|axis| size[axis].clamp(MIN_SIZE[axis], MAX_SIZE[axis])))
    }
}

fn logical([width, height]: [u32; 2]) -> LogicalSize<f32> {
    LogicalSize::new(width as f32, height as f32)
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let HostMethods { callbacks, main_thread_caller } = host.ok_or("there is no host")?;
        let waker = Waker(Arc::new(Mutex::new(main_thread_caller)));
        let app = App {
            editor: editor::Editor::new(self.instance.clone()),
            instance: self.instance.clone(),
            scale: self.scale.clone(),
            waker: waker.clone(),
        };
        let editor = create_egui_editor(
            EguiEditorState::from_size(self.logical_size(), 1.0),
            self.instance.repaint.clone(),
            EguiNiceSettings::new().with_resize_hint(self.resize_hint()),
            app,
        );
        let editor = editor.ok_or("there is no editor")?;
        let host = Some(HostMethods { callbacks, main_thread_caller: Box::new(waker) });
        // Without a display or OpenGL the window fails to open, and the audio must go on.
        let spawn = || editor.spawn(parent, wait_for_parent, fallback_scale, context, host);
        let SpawnedEditor { handle, window } =
            catch_unwind(AssertUnwindSafe(spawn)).map_err(|_| "the window could not be made")??;
        let window = Open { window, courier: LastCall(self.courier.clone()) };
        Ok(SpawnedEditor { handle: Handle(handle), window })
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.logical_size().into(), *self.scale.lock())
    }

    fn resize_hint(&self) -> ResizeHint {
        let (min, max) = (logical(MIN_SIZE), logical(MAX_SIZE));
        ResizeHint::RESIZABLE.with_min_max_logical_size(Some(min), Some(max))
    }
}

/// Asks for a call on the main thread, since on X11 the editor runs on a thread of its own.
#[derive(Clone)]
struct Waker(Arc<Mutex<Box<dyn HostMainThreadCaller>>>);

impl HostMainThreadCaller for Waker {
    fn call_main_thread(&mut self) {
        self.0.lock().call_main_thread();
    }
}

struct App {
    editor: editor::Editor,
    instance: Arc<Instance>,
    scale: Arc<Mutex<f64>>,
    waker: Waker,
}

impl NiceEguiApp for App {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let min_size = MIN_SIZE.map(|length| length as f32).into();
        ResizableWindow::new("window").min_size(min_size).show(ui, |ui| self.editor.show(ui));
        // The space bar stays the host's, unless someone is typing.
        frame.set_key_capture(match ui.memory(|memory| memory.focused()) {
            None => KeyCapture::IgnoreAll,
            Some(_) => KeyCapture::CaptureAll,
        });
        if self.instance.outbox.take_news() {
            self.waker.call_main_thread();
        }
    }

    fn resized(&mut self, size: WindowSize) {
        *self.scale.lock() = size.scale_factor;
        let points = [size.logical.width, size.logical.height].map(|length| length.round() as u32);
        *self.instance.window.lock() = Some(points).filter(|&points| points != DEFAULT_SIZE);
    }
}

/// An open window. Its fields are dropped in this order.
pub(super) struct Open {
    window: baseview::Window,
    courier: LastCall,
}

/// Delivers the ends of the gestures that closing the window cut short.
struct LastCall(Courier);

impl Drop for LastCall {
    fn drop(&mut self) {
        self.0();
    }
}

pub(super) struct Handle(EguiEditorHandle);

impl EditorHandle for Handle {
    type Window = Open;
    type Error = baseview::Error;

    fn host_main_thread_callback(&self, open: &Open) {
        self.0.host_main_thread_callback(&open.window);
        open.courier.0();
    }

    fn run_until_closed(open: Open) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(open.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &Open) -> Result<(), Self::Error> {
        self.0.set_parent(parent, &open.window)
    }

    fn show(&self, open: &Open) -> Result<(), Self::Error> {
        self.0.show(&open.window)
    }

    fn hide(&self, open: &Open) -> Result<(), Self::Error> {
        self.0.hide(&open.window)
    }

    fn set_size(&self, size: NativeSize<u32>, open: &Open) -> Result<(), Self::Error> {
        self.0.set_size(size, &open.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, open: &Open) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &open.window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, open: &Open) -> Result<(), Self::Error> {
        self.0.set_fallback_scale_factor(scale, &open.window)
    }

    fn param_value_changed(&self, id: &str, position: f32) {
        self.0.param_value_changed(id, position);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.0.param_modulation_changed(id, offset);
    }
}
