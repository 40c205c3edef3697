//! A Decoder's room and head. They change on other threads, never on the audio thread.

use parking_lot::Mutex;
use std::sync::Arc;
use zonal_core::Format;
use zonal_core::decoder::{Method, Room};
use zonal_core::dsp::{DecoderHandle, DecoderSet, Processor, Setup};
use zonal_core::head::Head;
use zonal_core::params::{Product, Settings};

/// What a Decoder plays to.
#[derive(Clone, Default, PartialEq)]
pub struct RoomAndHead {
    pub room: Room,
    /// `None` for the built-in head.
    pub head: Option<Arc<Head>>,
}

impl RoomAndHead {
    pub fn head(&self) -> Arc<Head> {
        self.head.clone().unwrap_or_else(Head::built_in)
    }

    fn set(&mut self, setup: Setup) -> DecoderSet {
        let head = self.head();
        DecoderSet::new(&mut self.room, &head, setup, &Format::ALL)
    }
}

#[derive(Default)]
pub struct DecoderLoader {
    /// The running processor's setup. Held for the whole of a change, so that changes queue up.
    running: Mutex<Option<Setup>>,
    /// These two are held for moments only, so the editor never waits for an optimiser.
    chosen: Mutex<Arc<RoomAndHead>>,
    handle: Mutex<Arc<DecoderHandle>>,
}

impl DecoderLoader {
    pub fn room_and_head(&self) -> Arc<RoomAndHead> {
        self.chosen.lock().clone()
    }

    pub fn handle(&self) -> Arc<DecoderHandle> {
        self.handle.lock().clone()
    }

    /// A processor that is ready to sound.
    pub fn start(&self, settings: Settings, setup: Setup) -> Processor {
        let mut running = self.running.lock();
        let mut chosen = RoomAndHead::clone(&self.room_and_head());
        let set = chosen.set(setup);
        let handle = Arc::<DecoderHandle>::default();
        *running = Some(setup);
        *self.chosen.lock() = Arc::new(chosen);
        *self.handle.lock() = handle.clone();
        Processor::decoder(settings, setup, set, handle)
    }

    pub fn stop(&self) {
        *self.running.lock() = None;
    }

    /// Builds what `change` makes of the room and head, and then calls `hand_over` with a function that
    /// sends it to the audio thread.
    pub fn change(
        &self,
        change: impl FnOnce(&mut RoomAndHead),
        hand_over: impl FnOnce(&mut dyn FnMut()),
    ) {
        let running = self.running.lock();
        let before = self.room_and_head();
        let mut chosen = RoomAndHead::clone(&before);
        change(&mut chosen);
        if chosen == *before {
            return hand_over(&mut || ());
        }
        let mut set = running.map(|setup| chosen.set(setup));
        *self.chosen.lock() = Arc::new(chosen);
        hand_over(&mut || {
            if let Some(set) = set.take() {
                self.handle().send(set);
            }
        });
    }

    /// The room and head with every matrix that `setup` can play, whether or not it has run yet.
    pub fn complete(&self, setup: Setup) -> Arc<RoomAndHead> {
        let _running = self.running.lock();
        let before = self.room_and_head();
        let mut chosen = RoomAndHead::clone(&self.room_and_head());
        for format in Format::ALL {
            chosen.room.decoding(setup.basis(Product::Decoder, format), Method::Optimised);
        }
        if chosen.room != before.room {
            *self.chosen.lock() = Arc::new(chosen);
        }
        self.room_and_head()
    }
}
