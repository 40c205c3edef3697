//! X11 with no window manager, as Xvfb is.

use super::{Key, Size};
use anyhow::Result;
use std::cell::Cell;
use std::ffi::c_void;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

pub struct Desktop {
    x11: RustConnection,
    root: Window,
    window: Window,
    /// How many key presses have reached the host's window.
    pub keys: Cell<usize>,
}

impl Desktop {
    pub fn new(scale: f64) -> Result<Self> {
        let (x11, screen) = x11rb::connect(None)?;
        let root = x11.setup().roots[screen].root;
        let window = x11.generate_id()?;
        let dpi = format!("Xft.dpi: {}\n", 96.0 * scale);
        x11.change_property8(
            PropMode::REPLACE,
            root,
            AtomEnum::RESOURCE_MANAGER,
            AtomEnum::STRING,
            dpi.as_bytes(),
        )?;
        let options = CreateWindowAux::new().event_mask(EventMask::KEY_PRESS);
        x11.create_window(
            0,
            window,
            root,
            0,
            0,
            100,
            100,
            0,
            WindowClass::INPUT_OUTPUT,
            0,
            &options,
        )?;
        x11.map_window(window)?.check()?;
        Ok(Self { x11, root, window, keys: Cell::new(0) })
    }

    pub fn handle(&self) -> *mut c_void {
        self.window as usize as *mut c_void
    }

    pub fn resize(&self, [width, height]: Size) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.x11.configure_window(self.window, &size).unwrap().check().unwrap();
    }

    fn size_of(&self, window: Window) -> Option<Size> {
        let geometry = self.x11.get_geometry(window).ok()?.reply().ok()?;
        Some([geometry.width, geometry.height].map(u32::from))
    }

    pub fn size(&self) -> Size {
        self.size_of(self.window).unwrap_or_default()
    }

    pub fn editor_size(&self) -> Option<Size> {
        let children = self.x11.query_tree(self.window).ok()?.reply().ok()?.children;
        children.into_iter().filter_map(|child| self.size_of(child)).max()
    }

    pub fn set_visible(&self, is_visible: bool) {
        let window = self.window;
        let sent =
            if is_visible { self.x11.map_window(window) } else { self.x11.unmap_window(window) };
        sent.unwrap().check().unwrap();
    }

    /// Whether a pixel of the screen is as bright as a pattern's main lobe.
    pub fn has_drawn_source_at(&self, [x, y]: Size) -> bool {
        let sent =
            self.x11.get_image(ImageFormat::Z_PIXMAP, self.root, x as i16, y as i16, 1, 1, !0);
        sent.unwrap().reply().unwrap().data[1] > 120
    }

    pub fn pump(&self) {
        while let Ok(Some(event)) = self.x11.poll_for_event() {
            self.keys.update(|keys| keys + usize::from(matches!(event, Event::KeyPress(_))));
        }
    }

    fn fake(&self, kind: u8, detail: u8, [x, y]: Size) {
        self.x11
            .xtest_fake_input(kind, detail, 0, self.root, x as i16, y as i16, 0)
            .unwrap()
            .check()
            .unwrap();
    }

    pub fn move_pointer(&self, to: Size) {
        self.fake(MOTION_NOTIFY_EVENT, 0, to);
    }

    pub fn button(&self, is_down: bool) {
        self.fake(if is_down { BUTTON_PRESS_EVENT } else { BUTTON_RELEASE_EVENT }, 1, [0; 2]);
    }

    pub fn right_click(&self) {
        self.fake(BUTTON_PRESS_EVENT, 3, [0; 2]);
        self.fake(BUTTON_RELEASE_EVENT, 3, [0; 2]);
    }

    pub fn press(&self, key: Key) {
        let code = match key {
            Key::Digit(digit) => 9 + digit,
            Key::Space => 65,
            Key::Enter => 36,
            Key::Tab => 23,
        };
        self.fake(KEY_PRESS_EVENT, code, [0; 2]);
        self.fake(KEY_RELEASE_EVENT, code, [0; 2]);
    }

    /// Open files and threads.
    pub fn resources(&self) -> usize {
        ["/proc/self/fd", "/proc/self/task"].iter().flat_map(std::fs::read_dir).flatten().count()
    }
}
