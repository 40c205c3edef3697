//! `clap.gui`: the host's hold on the editor's window.

use super::pane::Pane;
use super::plugin::MainThread;
use crate::host::IS_X11;
use crate::host::timer::Timer;
use crate::host::window::{self, Waker, Window};
use clack_extensions::gui::{self, *};
use clack_plugin::prelude::PluginError;
use std::cell::RefCell;
use std::rc::Rc;
use std::thread::{self};

fn outcome(succeeded: bool, fault: &'static str) -> Result<(), PluginError> {
    if succeeded { Ok(()) } else { Err(PluginError::Message(fault)) }
}

impl MainThread<'_> {
    fn pane(&self) -> Result<Rc<Pane>, PluginError> {
        self.gui.pane().ok_or(PluginError::Message("there is no editor"))
    }
}

impl PluginGuiImpl for MainThread<'_> {
    fn is_api_supported(&self, configuration: GuiConfiguration) -> bool {
        self.get_preferred_api() == Some(configuration)
    }

    fn get_preferred_api(&self) -> Option<GuiConfiguration<'_>> {
        let api_type = GuiApiType::default_for_current_platform()?;
        Some(GuiConfiguration { api_type, is_floating: false })
    }

    fn create(&self, configuration: GuiConfiguration) -> Result<(), PluginError> {
        outcome(self.is_api_supported(configuration), "the editor needs another kind of window")?;
        outcome(self.gui.pane().is_none(), "there is an editor already")?;
        // X11 has no timer of its own, but there frames run on another thread, and may ask for a call.
        let host = self.link.host;
        let waker = IS_X11.then(|| Box::new(move || host.request_callback()) as Waker);
        let window = Window::new(self.instance.clone(), waker);
        let pane = Rc::new(Pane { window, link: self.link.clone(), timer: RefCell::default() });
        let ticked = Rc::downgrade(&pane);
        pane.timer.replace(Timer::start(None, window::TICK_MILLISECONDS, move || {
            if let Some(pane) = ticked.upgrade() {
                pane.tend();
            }
        }));
        *self.gui.0.lock() = Some((thread::current().id(), pane));
        Ok(())
    }

    fn destroy(&self) {
        self.gui.close();
        self.link.deliver();
    }

    fn set_scale(&self, scale: f64) -> Result<(), PluginError> {
        outcome(self.pane()?.window.set_scale(scale), "the screen's scale is used")
    }

    fn get_size(&self) -> Option<GuiSize> {
        let [width, height] = self.gui.pane()?.window.size();
        Some(GuiSize { width, height })
    }

    fn can_resize(&self) -> bool {
        true
    }

    fn get_resize_hints(&self) -> Option<GuiResizeHints> {
        Some(GuiResizeHints {
            can_resize_horizontally: true,
            can_resize_vertically: true,
            strategy: AspectRatioStrategy::Disregard,
        })
    }

    fn adjust_size(&self, GuiSize { width, height }: GuiSize) -> Option<GuiSize> {
        let [width, height] = self.gui.pane()?.window.constrain([width, height]);
        Some(GuiSize { width, height })
    }

    fn set_size(&self, GuiSize { width, height }: GuiSize) -> Result<(), PluginError> {
        outcome(width > 0 && height > 0, "a window cannot be empty")?;
        self.pane()?.window.set_size([width, height]);
        Ok(())
    }

    fn set_parent(&self, parent: gui::Window) -> Result<(), PluginError> {
        let is_native = Some(parent.api_type()) == GuiApiType::default_for_current_platform();
        // SAFETY: the host keeps the parent until `destroy`.
        let is_open = is_native && unsafe { self.pane()?.window.open(parent.as_generic_ptr()) };
        // CLAP's answer is void until there is a window.
        self.instance.host_menu.set_offered(is_open && self.link.has_menus());
        outcome(is_open, "the editor did not open")
    }

    fn set_transient(&self, _: gui::Window) -> Result<(), PluginError> {
        Err(PluginError::Message("the editor does not float"))
    }

    fn show(&self) -> Result<(), PluginError> {
        outcome(self.pane()?.window.set_visible(true), "the editor is not open")
    }

    fn hide(&self) -> Result<(), PluginError> {
        outcome(self.pane()?.window.set_visible(false), "the editor is not open")
    }
}
