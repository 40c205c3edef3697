//! A decoder's matrices and filters: built off the audio thread, and handed over without waiting.

use super::Setup;
use super::convolver::Convolver;
use super::kernel::matrix::{Column, Matrix};
use crate::decoder::{Method, Room};
use crate::head::Head;
use crate::params::{Param, Product, Settings};
use crate::{Basis, Format, MAX_CHANNELS};
use std::sync::atomic::{AtomicUsize, Ordering};
use try_lock::TryLock;

/// The parameters that choose a loudspeaker matrix.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct MatrixChoice {
    method: Method,
    compensates_level: bool,
}

impl MatrixChoice {
    pub fn of(settings: &Settings) -> Self {
        Self {
            method: settings.method(),
            compensates_level: settings.is_on(Param::LevelCompensation),
        }
    }
}

/// The decoders for the formats that share one basis.
struct Decoders {
    basis: Basis,
    /// For each method, the gains from SN3D or SN2D harmonics to the output channels.
    matrices: Vec<Vec<Column>>,
    convolver: Convolver,
}

/// All that a Decoder needs for one room and one head, whatever its parameters are set to.
pub struct DecoderSet {
    decoders: Vec<Decoders>,
    /// For each output, the gain that makes up for its distance.
    distance_gains: Column,
}

impl DecoderSet {
    /// Builds the set for each of `formats`. The room keeps the matrices that had to be optimised.
    pub fn new(room: &mut Room, head: &Head, setup: Setup, formats: &[Format]) -> Self {
        let mut decoders: Vec<Decoders> = Vec::new();
        for basis in formats.iter().map(|&format| setup.basis(Product::Decoder, format)) {
            if decoders.iter().all(|known| known.basis != basis) {
                let matrices = Method::ALL
                    .iter()
                    .map(|&method| room.decoding(basis, method).columns())
                    .collect();
                let convolver = Convolver::new(&head.filters(basis, setup.rate), setup.unit);
                decoders.push(Decoders { basis, matrices, convolver });
            }
        }
        let mut distance_gains = [1.0; MAX_CHANNELS];
        for (channel, gain) in room.layout().into_iter().flat_map(|layout| layout.distance_gains())
        {
            if let Some(entry) = distance_gains.get_mut(channel) {
                *entry = gain as f32;
            }
        }
        Self { decoders, distance_gains }
    }

    fn of_basis(&mut self, basis: Basis) -> Option<&mut Decoders> {
        self.decoders.iter_mut().find(|decoders| decoders.basis == basis)
    }

    pub(super) fn convolver(&mut self, basis: Basis) -> Option<&mut Convolver> {
        Some(&mut self.of_basis(basis)?.convolver)
    }

    /// Writes a loudspeaker matrix. It is silent for a format that was not built.
    pub(super) fn write_matrix(&mut self, basis: Basis, choice: MatrixChoice, matrix: &mut Matrix) {
        let levels =
            if choice.compensates_level { self.distance_gains } else { [1.0; MAX_CHANNELS] };
        matrix.clear();
        let Some(decoders) = self.of_basis(basis) else { return };
        for (input, gains) in decoders.matrices[choice.method as usize].iter().enumerate() {
            let column: Column = std::array::from_fn(|channel| gains[channel] * levels[channel]);
            matrix.set_column(input, &column);
        }
    }
}

/// Sets on their way to the audio thread, and back to be freed.
#[derive(Default)]
struct Exchange {
    incoming: Option<Box<DecoderSet>>,
    /// One set may be fading out when another is sent, so two can come back before the next.
    retired: [Option<Box<DecoderSet>>; 2],
}

/// Reaches a running Decoder from another thread.
pub struct DecoderHandle {
    /// The audio thread only ever tries this lock, and goes on without it.
    exchange: TryLock<Exchange>,
    test_channel: AtomicUsize,
}

impl Default for DecoderHandle {
    fn default() -> Self {
        Self { exchange: TryLock::default(), test_channel: AtomicUsize::new(usize::MAX) }
    }
}

impl DecoderHandle {
    /// Has the Decoder crossfade to `set`, and frees the sets that it has finished with.
    pub fn send(&self, set: DecoderSet) {
        let fresh = Exchange { incoming: Some(Box::new(set)), ..Exchange::default() };
        let stale = loop {
            match self.exchange.try_lock() {
                Some(mut exchange) => break std::mem::replace(&mut *exchange, fresh),
                None => std::thread::yield_now(),
            }
        };
        drop(stale);
    }

    /// The audio thread's side. Takes `finished` away to be freed, and only then gives a new set.
    pub(super) fn exchange(
        &self,
        finished: &mut Option<Box<DecoderSet>>,
    ) -> Option<Box<DecoderSet>> {
        let mut exchange = self.exchange.try_lock()?;
        if let Some(room) = exchange.retired.iter_mut().find(|slot| slot.is_none()) {
            *room = finished.take();
        }
        exchange.incoming.take_if(|_| finished.is_none())
    }

    /// Plays noise on one output, counted from 0, or on none.
    pub fn set_test_channel(&self, channel: Option<usize>) {
        self.test_channel.store(channel.unwrap_or(usize::MAX), Ordering::Relaxed);
    }

    /// The output that plays test noise.
    pub fn test_channel(&self) -> Option<usize> {
        Some(self.test_channel.load(Ordering::Relaxed)).filter(|&channel| channel < MAX_CHANNELS)
    }
}
