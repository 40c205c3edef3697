//! A Panner's editor in either format, in a host that answers every call at once.

use crate::desktop::{Desktop, Size};
use anyhow::{Context, Result, ensure};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use std::cell::Cell;
use std::rc::Rc;
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};
use zonal_core::params::{Param, Product};
use zonal_testhost::vst3::{Host, pointer};
use zonal_testhost::{clap, vst3 as vst3_host};

pub trait Format {
    /// Opens the editor in the desktop's window. A host that has a `scale` names it after it has
    /// asked for the size, and still goes by that size.
    fn open(&mut self, scale: Option<f64>) -> Result<()>;
    fn close(&mut self) -> Result<()>;
    fn idle(&mut self) -> Result<()>;
    /// The last azimuth that the host has been told of.
    fn azimuth(&mut self) -> Result<Option<f64>>;
    fn automate_azimuth(&mut self, degrees: f64) -> Result<()>;
    /// Sets a size that the editor has not been asked about.
    fn impose_size(&mut self, size: Size) -> Result<()>;
    fn save(&mut self) -> Result<Vec<u8>>;
    fn has_asked_for_menu(&self) -> bool;
    /// Offers a letter or a virtual key, where the format can, and says whether it was taken.
    fn offer(&mut self, _letter: char, _code: i16) -> Option<bool> {
        None
    }
}

struct Frame {
    desktop: Rc<Desktop>,
    run_loop: ComWrapper<Host>,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        unsafe {
            self.desktop.resize([(*size).right as u32, (*size).bottom as u32]);
            ComRef::from_raw(view).map_or(kInvalidArgument, |view| view.onSize(size))
        }
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, _: *mut IEventHandler, _: FileDescriptor) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kNotImplemented
    }

    unsafe fn registerTimer(&self, timer: *mut ITimerHandler, interval: TimerInterval) -> tresult {
        unsafe { self.run_loop.registerTimer(timer, interval) }
    }

    unsafe fn unregisterTimer(&self, timer: *mut ITimerHandler) -> tresult {
        unsafe { self.run_loop.unregisterTimer(timer) }
    }
}

pub struct Vst3 {
    view: Option<ComPtr<IPlugView>>,
    plugin: vst3_host::Plugin,
    frame: ComWrapper<Frame>,
}

impl Vst3 {
    pub fn new(factory: &vst3_host::Factory, desktop: Rc<Desktop>) -> Result<Self> {
        let plugin = vst3_host::Plugin::new(factory, Product::Panner as usize)?;
        let frame = ComWrapper::new(Frame { desktop, run_loop: plugin.host.clone() });
        Ok(Self { view: None, plugin, frame })
    }

    /// How many gestures have begun and not ended.
    pub fn open_gestures(&self) -> isize {
        self.plugin.host.open_gestures.get()
    }

    /// Has the host close and release the editor from within the next edit that it is told of.
    pub fn close_within_next_edit(&mut self) {
        let view = Cell::new(self.view.take());
        self.plugin.host.on_edit.replace(Some(Box::new(move || {
            if let Some(view) = view.take() {
                unsafe { view.removed() };
            }
        })));
    }
}

impl Format for Vst3 {
    fn open(&mut self, scale: Option<f64>) -> Result<()> {
        use vst3::Steinberg::Vst::IEditControllerTrait;
        let desktop = &self.frame.desktop;
        let kind = if cfg!(windows) { c"HWND" } else { c"X11EmbedWindowID" };
        unsafe {
            let view = ComPtr::from_raw(self.plugin.controller.createView(c"editor".as_ptr()))
                .context("no view")?;
            let mut size = std::mem::zeroed();
            view.setFrame(pointer(&self.frame));
            view.getSize(&mut size);
            desktop.resize([size.right as u32, size.bottom as u32]);
            if let Some((scale, scaled)) = scale.zip(view.cast::<IPlugViewContentScaleSupport>()) {
                scaled.setContentScaleFactor(scale as f32);
            }
            ensure!(
                view.attached(desktop.handle(), kind.as_ptr()) == kResultOk,
                "the editor does not attach"
            );
            view.checkSizeConstraint(&mut size);
            view.onSize(&mut size);
            self.view = Some(view);
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        unsafe { self.view.take().context("it is not open")?.removed() };
        Ok(())
    }

    fn idle(&mut self) -> Result<()> {
        self.plugin.host.idle();
        Ok(())
    }

    fn azimuth(&mut self) -> Result<Option<f64>> {
        let edits = self.plugin.host.edits.take();
        let id = self.plugin.info(Param::Azimuth).id;
        Ok(edits
            .iter()
            .rfind(|edit| edit.0 == id)
            .map(|edit| Param::Azimuth.range().value_at(edit.1 as f32)))
    }

    fn automate_azimuth(&mut self, degrees: f64) -> Result<()> {
        self.plugin.process(&mut [], 0, &[(0, Param::Azimuth, degrees)], |run| run())
    }

    fn impose_size(&mut self, size: Size) -> Result<()> {
        let [right, bottom] = size.map(|length| length as i32);
        let view = self.view.as_ref().context("it is not open")?;
        unsafe {
            self.frame.resizeView(view.as_ptr(), &mut ViewRect { left: 0, top: 0, right, bottom })
        };
        Ok(())
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        self.plugin.save()
    }

    fn has_asked_for_menu(&self) -> bool {
        self.plugin.host.menu.get() == Some(self.plugin.info(Param::Azimuth).id)
    }

    fn offer(&mut self, letter: char, code: i16) -> Option<bool> {
        Some(unsafe { self.view.as_ref()?.onKeyDown(letter as char16, code, 0) } == kResultTrue)
    }
}

pub struct Clap {
    plugin: clap::Plugin,
    gui: PluginGui,
    desktop: Rc<Desktop>,
}

impl Clap {
    pub fn new(entry: &clap::PluginEntry, desktop: Rc<Desktop>) -> Result<Self> {
        let mut plugin = clap::Plugin::new(entry, Product::Panner)?;
        plugin.answer_at_once();
        Ok(Self { gui: plugin.extension()?, plugin, desktop })
    }
}

impl Format for Clap {
    fn open(&mut self, scale: Option<f64>) -> Result<()> {
        let api_type = GuiApiType::default_for_current_platform().context("no window system")?;
        self.plugin.instance.access_handler(|host| host.has_window.set(false));
        let handle = self.plugin.instance.plugin_handle();
        self.gui.create(&handle, GuiConfiguration { api_type, is_floating: false })?;
        let GuiSize { width, height } = self.gui.get_size(&handle).context("no size")?;
        self.desktop.resize([width, height]);
        if let Some(scale) = scale {
            self.gui.set_scale(&handle, scale)?;
        }
        self.plugin.instance.access_handler(|host| host.has_window.set(true));
        let handle = self.plugin.instance.plugin_handle();
        unsafe {
            self.gui.set_parent(&handle, Window::from_generic_ptr(api_type, self.desktop.handle()))
        }?;
        self.gui.set_size(&handle, GuiSize { width, height })?;
        Ok(self.gui.show(&handle)?)
    }

    fn close(&mut self) -> Result<()> {
        self.gui.destroy(&self.plugin.instance.plugin_handle());
        Ok(())
    }

    fn idle(&mut self) -> Result<()> {
        self.plugin.idle();
        if let Some(size) = self.plugin.take_window_size() {
            self.desktop.resize(size as Size);
        }
        Ok(())
    }

    fn azimuth(&mut self) -> Result<Option<f64>> {
        Ok(self.plugin.edits()?.iter().rfind(|edit| edit.0 == Param::Azimuth).map(|edit| edit.1))
    }

    fn automate_azimuth(&mut self, degrees: f64) -> Result<()> {
        self.plugin.activate((2, 16), 48_000.0, 64)?;
        self.plugin.render(&[[0.0; 64]], 64, &[(0, Param::Azimuth, degrees)])?;
        self.plugin.deactivate();
        Ok(())
    }

    fn has_asked_for_menu(&self) -> bool {
        self.plugin.has_asked_for_menu()
    }

    fn impose_size(&mut self, [width, height]: Size) -> Result<()> {
        self.desktop.resize([width, height]);
        Ok(self.gui.set_size(&self.plugin.instance.plugin_handle(), GuiSize { width, height })?)
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        self.plugin.save()
    }
}
