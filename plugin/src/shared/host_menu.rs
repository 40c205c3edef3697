//! The editor's wish for the host's own menu of a parameter, on its way to the main thread.

use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use zonal_core::params::Param;

pub struct MenuWish {
    pub param: Param,
    /// As shares of the editor's width and height.
    pub place: [f32; 2],
}

#[derive(Default)]
pub struct HostMenu {
    is_offered: AtomicBool,
    wish: Mutex<Option<MenuWish>>,
}

impl HostMenu {
    pub fn set_offered(&self, is_offered: bool) {
        self.is_offered.store(is_offered, Relaxed);
    }

    /// Whether the host has such menus.
    pub fn is_offered(&self) -> bool {
        self.is_offered.load(Relaxed)
    }

    pub fn ask(&self, wish: MenuWish) {
        *self.wish.lock() = Some(wish);
    }

    pub fn take(&self) -> Option<MenuWish> {
        self.wish.lock().take()
    }
}
