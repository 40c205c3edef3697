//! Control over OSC. A port's thread sets parameters as the editor does, and leaves a tracker's pose
//! where the audio thread finds it without waiting.

mod gestures;
mod inlet;
mod objects;
mod packet;
mod pattern;
mod port;
mod receiver;
mod tracker;

use crate::shared::outbox::Outbox;
use crate::shared::parameters::Parameters;
use inlet::Inlet;
use parking_lot::Mutex;
use port::Binding;
use std::sync::Arc;
use zonal_core::files::osc::OscSettings;

/// An instance's place on a port, which it leaves when it ends.
pub(crate) struct Osc {
    /// Held for the whole of a change, and never by a port's thread.
    binding: Mutex<Option<Binding>>,
    inlet: Arc<Inlet>,
}

impl Osc {
    pub fn new(parameters: Arc<Parameters>, outbox: Arc<Outbox>) -> Self {
        Self { binding: Mutex::new(None), inlet: Arc::new(Inlet::new(parameters, outbox)) }
    }

    /// Opens, moves or closes the port. One that was busy is tried again.
    pub fn configure(&self, settings: OscSettings) {
        let mut binding = self.binding.lock();
        let wanted = settings.is_on.then_some(Binding {
            port: settings.port,
            allows_other_machines: settings.allows_other_machines,
        });
        if *binding == wanted && self.fault().is_none() {
            return self.inlet.set_settings(settings);
        }
        if binding.take().is_some() {
            port::leave(&self.inlet);
        }
        self.inlet.forget_port();
        self.inlet.set_settings(settings);
        let fault = wanted.and_then(|wanted| port::join(&self.inlet, wanted).err());
        if fault.is_none() {
            *binding = wanted;
        }
        self.inlet.report(fault);
    }

    /// An object number of this instance that another one on its port answers to as well.
    pub fn shared_object(&self) -> Option<usize> {
        let own = self.is_on().then(|| self.objects())?;
        let others = port::objects_beside(&self.inlet);
        own.into_iter().find(|number| others.iter().any(|other| other.contains(number)))
    }

    /// Tries a port again that was busy.
    pub fn retry(&self) {
        if self.fault().is_some() {
            self.configure(self.settings());
        }
    }

    /// Frees the port. Afterwards the waker is not called.
    pub fn close(&self) {
        if self.binding.lock().take().is_some() {
            port::leave(&self.inlet);
        }
    }
}

impl std::ops::Deref for Osc {
    type Target = Inlet;

    fn deref(&self) -> &Inlet {
        &self.inlet
    }
}

impl Drop for Osc {
    fn drop(&mut self) {
        self.close();
    }
}
