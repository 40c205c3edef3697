//! A Decoder's room and head. They change on other threads, never on the audio thread.

use parking_lot::Mutex;
use std::sync::Arc;
use zonal_core::decoder::{Method, Room};
use zonal_core::dsp::{DecoderHandle, DecoderSet, Processor, Setup};
use zonal_core::head::Head;
use zonal_core::params::{Param, Product, Settings};
use zonal_core::{Basis, Format};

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

    fn set(&mut self, Prepared { setup, basis, sharpness }: Prepared) -> DecoderSet {
        self.room.set_sharpness(sharpness);
        let head = self.head();
        DecoderSet::for_host(&mut self.room, &head, setup, basis)
    }
}

/// What the running processor's sets are built for.
#[derive(Clone, Copy)]
struct Prepared {
    setup: Setup,
    basis: Basis,
    sharpness: f64,
}

#[derive(Default)]
pub struct DecoderLoader {
    /// Held for the whole of a change, so that changes queue up.
    running: Mutex<Option<Prepared>>,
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
        let prepared = Prepared {
            setup,
            basis: setup.basis_for(&settings),
            sharpness: settings.get(Param::Sharpness),
        };
        let set = chosen.set(prepared);
        let handle = Arc::<DecoderHandle>::default();
        handle.set_test_channel(self.handle().test_channel());
        *running = Some(prepared);
        *self.chosen.lock() = Arc::new(chosen);
        *self.handle.lock() = handle.clone();
        Processor::decoder(settings, setup, set, handle)
    }

    /// Sends a new set if the settings ask for another `Sharpness`, or for a circular order that the
    /// running one lacks. While a room is being built, that is left to a later call. So is a
    /// `Sharpness` that `is_dragged`.
    pub fn prepare(&self, settings: &Settings, is_dragged: bool) {
        let Some(mut running) = self.running.try_lock() else { return };
        let Some(prepared) = running.as_mut() else { return };
        let basis = prepared.setup.basis_for(settings);
        let of_bus = prepared.setup.basis(Product::Decoder, settings.format());
        let sharpness =
            if is_dragged { prepared.sharpness } else { settings.get(Param::Sharpness) };
        if sharpness != prepared.sharpness
            || (basis.is_circular() && ![prepared.basis, of_bus].contains(&basis))
        {
            *prepared = Prepared { basis, sharpness, ..*prepared };
            let mut chosen = RoomAndHead::clone(&self.room_and_head());
            self.handle().send(chosen.set(*prepared));
            *self.chosen.lock() = Arc::new(chosen);
        }
    }

    pub fn stop(&self) {
        *self.running.lock() = None;
    }

    /// Builds what `change` makes of the room and head, and then calls `hand_over` with a function that
    /// sends it to the audio thread.
    pub fn change(
        &self,
        sharpness: f64,
        change: impl FnOnce(&mut RoomAndHead),
        hand_over: impl FnOnce(&mut dyn FnMut()),
    ) {
        let mut running = self.running.lock();
        let before = self.room_and_head();
        let mut chosen = RoomAndHead::clone(&before);
        change(&mut chosen);
        chosen.room.set_sharpness(sharpness);
        if chosen == *before {
            return hand_over(&mut || ());
        }
        if let Some(prepared) = running.as_mut() {
            prepared.sharpness = sharpness;
        }
        let mut set = running.map(|prepared| chosen.set(prepared));
        *self.chosen.lock() = Arc::new(chosen);
        hand_over(&mut || {
            if let Some(set) = set.take() {
                self.handle().send(set);
            }
        });
    }

    /// The room and head with the matrices of every format and of the `Input Order`, whether or not
    /// they have run yet.
    pub fn complete(&self, setup: Setup, settings: &Settings) -> Arc<RoomAndHead> {
        let _running = self.running.lock();
        let before = self.room_and_head();
        let mut chosen = RoomAndHead::clone(&self.room_and_head());
        chosen.room.set_sharpness(settings.get(Param::Sharpness));
        for format in Format::ALL {
            chosen.room.decoding(setup.basis(Product::Decoder, format), Method::Optimised);
        }
        chosen.room.decoding(setup.basis_for(settings), Method::Optimised);
        if chosen.room != before.room {
            *self.chosen.lock() = Arc::new(chosen);
        }
        self.room_and_head()
    }
}
