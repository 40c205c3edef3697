//! A Decoder's room and head. They change on other threads, never on the audio thread.

use parking_lot::Mutex;
use std::sync::Arc;
use zonal_core::Format;
use zonal_core::decoder::{Method, Room};
use zonal_core::dsp::{Processor, Remote, Rig, Setup};
use zonal_core::head::Head;
use zonal_core::params::{Product, Settings};

/// What a Decoder plays to.
#[derive(Clone, Default, PartialEq)]
pub struct Venue {
    pub room: Room,
    /// `None` for the built-in head.
    pub head: Option<Arc<Head>>,
}

impl Venue {
    pub fn head(&self) -> Arc<Head> {
        self.head.clone().unwrap_or_else(Head::built_in)
    }

    fn rig(&mut self, setup: Setup) -> Rig {
        let head = self.head();
        Rig::new(&mut self.room, &head, setup, &Format::ALL)
    }
}

#[derive(Default)]
pub struct Listening {
    /// The running processor's setup. Held for the whole of a change, so that changes queue up.
    running: Mutex<Option<Setup>>,
    /// These two are held for moments only, so the editor never waits for an optimiser.
    venue: Mutex<Arc<Venue>>,
    remote: Mutex<Arc<Remote>>,
}

impl Listening {
    pub fn venue(&self) -> Arc<Venue> {
        self.venue.lock().clone()
    }

    pub fn remote(&self) -> Arc<Remote> {
        self.remote.lock().clone()
    }

    /// A processor that is ready to sound.
    pub fn start(&self, settings: Settings, setup: Setup) -> Processor {
        let mut running = self.running.lock();
        let mut venue = Venue::clone(&self.venue());
        let (rig, remote) = (venue.rig(setup), Arc::<Remote>::default());
        (*running, *self.venue.lock(), *self.remote.lock()) =
            (Some(setup), Arc::new(venue), remote.clone());
        Processor::decoder(settings, setup, rig, remote)
    }

    pub fn stop(&self) {
        *self.running.lock() = None;
    }

    /// Builds what `change` makes of the venue, and then calls `hand_over` with a function that
    /// sends it to the audio thread.
    pub fn change(
        &self,
        change: impl FnOnce(&mut Venue),
        hand_over: impl FnOnce(&mut dyn FnMut()),
    ) {
        let running = self.running.lock();
        let before = self.venue();
        let mut venue = Venue::clone(&before);
        change(&mut venue);
        if venue == *before {
            return hand_over(&mut || ());
        }
        let mut rig = running.map(|setup| venue.rig(setup));
        *self.venue.lock() = Arc::new(venue);
        hand_over(&mut || rig.take().into_iter().for_each(|rig| self.remote().send(rig)));
    }

    /// The venue with every matrix that `setup` can play, whether or not it has run yet.
    pub fn complete(&self, setup: Setup) -> Arc<Venue> {
        let _running = self.running.lock();
        let (before, mut venue) = (self.venue(), Venue::clone(&self.venue()));
        for format in Format::ALL {
            venue.room.decoding(setup.basis(Product::Decoder, format), Method::Optimised);
        }
        if venue.room != before.room {
            *self.venue.lock() = Arc::new(venue);
        }
        self.venue()
    }
}
