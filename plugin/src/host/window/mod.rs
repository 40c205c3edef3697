//! The editor in a host's window, for both formats.
//!
//! A frame never calls the host, because off X11 the host would answer at once, in the middle of
//! it. Frames only leave word, and [`Window::tend`] acts on that, on the main thread. Nothing here
//! is borrowed or locked during a call to the host, so it may call back, and even close the window.

mod app;
mod keyboard;
mod pacer;
mod system;

pub(super) use keyboard::Keyboard;
pub(super) use system::can_open;

use crate::Instance;
use crate::editor::LEAST_SIZE;
use app::{App, Shared};
use egui_baseview::baseview::{self, dpi::NativeSize};
use egui_baseview::{EguiWindow, EguiWindowSettings};
use pacer::{Pacer, Schedule};
use raw_window_handle::{HasWindowHandle, WindowHandle};
use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use system::System;

/// How often a timer should call [`Window::tend`].
pub(super) const TICK_MILLISECONDS: u32 = 16;

/// Width and height in the host's unit: pixels, or points on macOS.
pub(super) type Size = [u32; 2];

/// Asks for a call on the main thread, from the editor's own.
pub(super) type Waker = Box<dyn Fn() + Send + Sync>;

/// A size in points, and the host's units in a point.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    points: [u32; 2],
    scale: f64,
}

impl Shape {
    fn size(self) -> Size {
        self.points.map(|length| (f64::from(length) * self.scale).round() as u32)
    }

    /// Whether `size` has room to spare.
    fn is_within(self, size: Size) -> bool {
        let own = self.size();
        size != own && size[0] >= own[0] && size[1] >= own[1]
    }
}

/// Ardour takes the size at the opening for the least one. It lowers that floor only for an editor
/// that cannot be resized, so a request that it has overruled is made again in those two steps.
#[derive(Clone, Copy)]
enum Floor {
    Untried,
    /// The last request, and when it was made.
    Tried(Shape, Instant),
    /// The host has made this shape larger.
    Hit(Shape),
    Lowering(Instant),
    Lowered,
}

/// A size that the host sets this soon after a request is its answer.
const ANSWER_TIME: Duration = Duration::from_secs(2);
/// What the host needs to pass a new floor on to the window manager.
const LOWERING_TIME: Duration = Duration::from_millis(150);

pub(super) struct Window {
    instance: Arc<Instance>,
    shared: Arc<Shared>,
    system: System,
    native: RefCell<Option<Rc<baseview::Window>>>,
    pacer: RefCell<Option<Pacer>>,
    is_scaled_by_host: Cell<bool>,
    size: Cell<Size>,
    /// The shape that the host has made room for.
    known: Cell<Option<Shape>>,
    /// Whether the host has set a size since it was last asked to.
    has_answered: Cell<bool>,
    floor: Cell<Floor>,
    has_keyboard: Cell<bool>,
}

impl Window {
    /// `waker` is for hosts that lend no timer.
    pub fn new(instance: Arc<Instance>, waker: Option<Waker>) -> Self {
        let system = System::new();
        Self {
            instance,
            shared: Arc::new(Shared::new(system.scale(), waker)),
            system,
            native: RefCell::default(),
            pacer: RefCell::default(),
            is_scaled_by_host: Cell::new(false),
            size: Cell::default(),
            known: Cell::default(),
            has_answered: Cell::new(false),
            floor: Cell::new(Floor::Untried),
            has_keyboard: Cell::new(false),
        }
    }

    fn native(&self) -> Option<Rc<baseview::Window>> {
        self.native.borrow().clone()
    }

    pub fn is_open(&self) -> bool {
        self.native.borrow().is_some()
    }

    fn wanted(&self) -> Shape {
        Shape { points: self.instance.window_size(), scale: self.shared.scale.load(Relaxed) }
    }

    pub fn keyboard(&self) -> &Keyboard {
        &self.shared.keyboard
    }

    /// Returns whether the scale is used.
    pub fn set_scale(&self, scale: f64) -> bool {
        let is_used = (0.25..=8.0).contains(&scale) && system::takes_scale(scale);
        if is_used {
            self.shared.scale.store(scale, Relaxed);
            self.is_scaled_by_host.set(true);
            self.instance.parameters.request_repaint();
        }
        is_used
    }

    /// The size, for a host that asks.
    pub fn size(&self) -> Size {
        let wanted = self.wanted();
        if !self.is_open() && self.known.replace(Some(wanted)) != Some(wanted) {
            self.size.set(wanted.size());
        }
        self.size.get()
    }

    fn nearest_shape(&self, size: Size) -> Shape {
        let scale = self.wanted().scale;
        let points = size.map(|length| (f64::from(length) / scale).round() as u32);
        Shape { points: self.instance.allowed_window_size(points), scale }
    }

    /// The nearest size that the editor can have.
    pub fn constrain(&self, size: Size) -> Size {
        let nearest = self.nearest_shape(size);
        let is_rounding =
            |axis: usize| f64::from(nearest.size()[axis].abs_diff(size[axis])) < nearest.scale;
        [0, 1].map(|axis| if is_rounding(axis) { size[axis] } else { nearest.size()[axis] })
    }

    pub fn can_resize(&self) -> bool {
        !matches!(self.floor.get(), Floor::Lowering(_))
    }

    /// Takes the size that the host has made room for. The picture fills it, whatever it is.
    pub fn set_size(&self, size: Size) {
        self.has_answered.set(true);
        self.size.set(size);
        match self.floor.get() {
            Floor::Lowering(_) => return,
            Floor::Tried(shape, time) if time.elapsed() < ANSWER_TIME && shape.is_within(size) => {
                self.floor.set(Floor::Hit(shape));
            }
            _ => {}
        }
        // One that was worked out for another scale or view would spoil the size that is saved.
        if self.known.get().is_none_or(|known| known == self.wanted()) {
            let shape = self.nearest_shape(size);
            self.instance.set_window_size(shape.points);
            self.known.set(Some(shape));
        }
        self.fit_native();
    }

    fn fit_native(&self) {
        let [width, height] = self.size.get();
        let size = NativeSize::new(width, height);
        if let Some(native) = self.native().filter(|native| native.size().to_native_size() != size)
        {
            native.resize(size).ok();
        }
    }

    /// Opens inside the host's window. Without a display or OpenGL that fails, and the audio goes on.
    ///
    /// # Safety
    ///
    /// `parent` must be null, or a window of this system that outlives the editor.
    pub unsafe fn open(&self, parent: *mut c_void) -> bool {
        if self.is_open() {
            return false;
        }
        let Some(handle) = system::raw_handle(parent) else {
            return false;
        };
        if self.known.get() != Some(self.wanted()) {
            self.size.set(self.wanted().size());
        }
        let [width, height] = self.size.get();
        let schedule = Schedule::default();
        let open = || -> Result<_, baseview::Error> {
            // SAFETY: the caller's promise.
            let handle = unsafe { WindowHandle::borrow_raw(handle) };
            let mut settings = EguiWindowSettings::new().with_parent(&handle);
            settings.size = NativeSize::new(width, height).into();
            // The pacer takes the place of this poll, which cannot be turned off.
            settings.repaint_poll_interval = Duration::from_secs(3600);
            let app = App::new(self.instance.clone(), self.shared.clone(), schedule.clone());
            let native = EguiWindow::create(settings, app)?;
            native.show().map(|()| native)
        };
        let Ok(opened) = catch_unwind(AssertUnwindSafe(open)) else { return false };
        let Some(native) = crate::log::logged(opened) else { return false };
        if let Some(own) =
            self.shared.handle.lock().as_ref().and_then(|own| own.window_handle().ok())
        {
            self.system.attach(own.as_raw(), parent);
        }
        if !self.is_scaled_by_host.get() {
            self.shared.scale.store(self.system.scale(), Relaxed);
        }
        let pacer =
            Pacer::start(self.instance.clone(), schedule, native.waker(), self.system.sight());
        self.pacer.replace(crate::log::logged(pacer));
        self.native.replace(Some(Rc::new(native)));
        self.floor.set(Floor::Untried);
        self.instance.parameters.request_repaint();
        true
    }

    pub fn set_visible(&self, is_visible: bool) -> bool {
        self.instance.parameters.request_repaint();
        self.native()
            .is_some_and(|native| if is_visible { native.show() } else { native.hide() }.is_ok())
    }

    /// Ends the editor's threads, and its gestures. The caller passes those on to the host.
    pub fn close(&self) {
        drop(self.pacer.take());
        self.system.detach();
        drop(self.native.take());
        let thread = self.shared.thread.lock().take();
        if let Some(thread) = thread {
            thread.wait_for_end();
        }
        self.shared.keyboard.clear();
        self.shared.handle.lock().take();
        self.instance.deliver_to_others();
    }

    /// Acts on what frames have left word of. `resize` asks the host for a size.
    pub fn tend(&self, resize: impl FnOnce(Size) -> bool) {
        if !self.is_open() {
            return;
        }
        let keyboard = &self.shared.keyboard;
        let had_keyboard = self.has_keyboard.replace(keyboard.is_held());
        if keyboard.is_held() && !had_keyboard {
            self.system.take_focus();
        } else if !keyboard.is_held() && keyboard.take_focus_notice() {
            self.system.return_focus();
        }

        self.negotiate_size(resize);
        self.instance.deliver_to_others();
    }

    /// The id of a parameter whose menu the host should show, and where, in the host's unit.
    pub fn take_menu_wish(&self) -> Option<(u32, [i32; 2])> {
        let wish = self.instance.host_menu.take()?;
        let place = [0, 1].map(|axis| (wish.place[axis] * self.size.get()[axis] as f32) as i32);
        Some((self.instance.parameters.entry(wish.param)?.id, place))
    }

    /// Where no timer calls [`tend`](Self::tend), a frame does. A call at once would starve the host.
    fn tend_again(&self) {
        self.shared.wants_call.store(true, Relaxed);
        self.instance.parameters.request_repaint();
    }

    fn negotiate_size(&self, resize: impl FnOnce(Size) -> bool) {
        let wanted = self.wanted();
        let mut must_ask = self.known.replace(Some(wanted)) != Some(wanted);
        match self.floor.get() {
            Floor::Hit(shape) if !must_ask => {
                self.instance.set_window_size(shape.points);
                self.floor.set(Floor::Lowering(Instant::now()));
                resize(Shape { points: LEAST_SIZE, ..shape }.size());
                return self.tend_again();
            }
            Floor::Lowering(time) if time.elapsed() < LOWERING_TIME => {
                return self.tend_again();
            }
            Floor::Lowering(_) => {
                self.floor.set(Floor::Lowered);
                must_ask = true;
            }
            Floor::Lowered => {}
            _ if must_ask => self.floor.set(Floor::Tried(wanted, Instant::now())),
            _ => {}
        }
        if must_ask {
            self.has_answered.set(false);
            // A CLAP host that agrees need not set the size itself.
            if resize(wanted.size()) && !self.has_answered.get() {
                self.size.set(wanted.size());
            }
        }
        self.fit_native();
    }
}
