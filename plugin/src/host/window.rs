//! The editor in a host's window. It is built when it opens, at the size that the state remembers.

use super::resize::{self, Resizer, allowed};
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
}

fn remembered_size(instance: &Instance) -> LogicalSize<f32> {
    allowed(instance.window.lock().unwrap_or(DEFAULT_SIZE))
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
        let (resizer, wanted_size) = (Resizer::new(callbacks), Arc::<Mutex<_>>::default());
        let app = App {
            editor: editor::Editor::new(self.instance.clone()),
            instance: self.instance.clone(),
            scale: self.scale.clone(),
            sized_for: 1.0,
            waker: waker.clone(),
            wanted_size: wanted_size.clone(),
        };
        let editor = create_egui_editor(
            EguiEditorState::from_size(remembered_size(&self.instance), 1.0),
            self.instance.repaint.clone(),
            EguiNiceSettings::new().with_resize_hint(self.resize_hint()),
            app,
        );
        let editor = editor.ok_or("there is no editor")?;
        let host = Some(HostMethods {
            callbacks: Box::new(resizer.clone()),
            main_thread_caller: Box::new(waker),
        });
        // Without a display or OpenGL the window fails to open, and the audio must go on.
        let spawn = || editor.spawn(parent, wait_for_parent, fallback_scale, context, host);
        let SpawnedEditor { handle, window } =
            catch_unwind(AssertUnwindSafe(spawn)).map_err(|_| "the window could not be made")??;
        let window = Open { window, resizer, wanted_size, courier: LastCall(self.courier.clone()) };
        Ok(SpawnedEditor { handle: Handle(handle), window })
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(remembered_size(&self.instance).into(), *self.scale.lock())
    }

    fn resize_hint(&self) -> ResizeHint {
        let (min, max) = (allowed(MIN_SIZE), allowed(MAX_SIZE));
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

/// A size and its scale, on their way to the main thread.
type WantedSize = Arc<Mutex<Option<(LogicalSize<f32>, f64)>>>;

struct App {
    editor: editor::Editor,
    instance: Arc<Instance>,
    scale: Arc<Mutex<f64>>,
    /// The scale at which the size was last asked for.
    sized_for: f64,
    waker: Waker,
    wanted_size: WantedSize,
}

impl NiceEguiApp for App {
    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.editor.show(ui);
        // The host makes room before the screen's scale is known.
        let scale = f64::from(ui.ctx().pixels_per_point());
        *self.scale.lock() = scale;
        let is_rescaled = std::mem::replace(&mut self.sized_for, scale) != scale;
        let size = resize::corner(ui)
            .map(allowed)
            .or_else(|| is_rescaled.then(|| remembered_size(&self.instance)));
        size.into_iter().for_each(|size| *self.wanted_size.lock() = Some((size, scale)));
        // The space bar stays the host's, unless someone is typing.
        frame.set_key_capture(match ui.memory(|memory| memory.focused()) {
            None => KeyCapture::IgnoreAll,
            Some(_) if ui.ctx().text_edit_focused() => KeyCapture::CaptureAll,
            Some(_) => KeyCapture::IgnoreKeys(vec![nice_plug_egui::Key::Character(" ".into())]),
        });
        let wants_size = self.wanted_size.lock().is_some();
        if self.instance.outbox.take_news() || wants_size {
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
    resizer: Resizer,
    wanted_size: WantedSize,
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
        let wanted_size = open.wanted_size.lock().take();
        wanted_size
            .into_iter()
            .for_each(|(size, scale)| open.resizer.ask(&open.window, size, scale));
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
