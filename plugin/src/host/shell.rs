//! The one nice-plug plugin type. It lends an instance's parameters and editor to a wrapper.

use super::window::Window;
use crate::Instance;
use nice_plug::prelude::*;
use std::cell::RefCell;
use std::sync::Arc;

/// Passes the outbox on to the host. It is called on the host's main thread.
pub(super) type Courier = Arc<dyn Fn() + Send + Sync>;

pub(super) struct Shell {
    instance: Arc<Instance>,
    courier: Courier,
}

thread_local! {
    /// A wrapper makes its plugin with `Default`, so this is the only way to hand it one.
    static NEXT: RefCell<Option<Shell>> = const { RefCell::new(None) };
}

impl Shell {
    /// Runs `wrap`, whose wrapper gets `instance`.
    pub fn lend<T>(instance: &Arc<Instance>, courier: Courier, wrap: impl FnOnce() -> T) -> T {
        nice_plug::wrapper::setup_logger::<Self>();
        NEXT.set(Some(Self { instance: instance.clone(), courier }));
        wrap()
    }
}

impl Default for Shell {
    fn default() -> Self {
        NEXT.take().expect("wrappers are made inside Shell::lend")
    }
}

// Hosts get names, ids and buses from the adapters, and never see those given here.
impl Plugin for Shell {
    const NAME: &'static str = super::VENDOR;
    const VENDOR: &'static str = super::VENDOR;
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = super::VERSION;
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[];
    const INPUT_EVENT_CAPACITY: usize = 1;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.instance.parameters.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Some(Window::new(self.instance.clone(), self.courier.clone()))
    }

    fn process(
        &mut self,
        _: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        ProcessStatus::Error("the adapters send audio to the instance, and never to the wrapper")
    }
}

impl ClapPlugin for Shell {
    const CLAP_ID: &'static str = "audio.zonal";
    const CLAP_DESCRIPTION: Option<&'static str> = None;
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[ClapFeature::AudioEffect];
}

impl Vst3Plugin for Shell {
    const VST3_CLASS_ID: [u8; 16] = [0; 16];
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[Vst3SubCategory::Fx];
}
