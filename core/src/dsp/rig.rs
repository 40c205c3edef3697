//! A decoder's matrices and filters: built off the audio thread, and handed over without waiting.

use super::Setup;
use super::convolver::{Convolver, PARTITION};
use super::kernel::matrix::{Column, Matrix};
use crate::decoder::{Method, Room};
use crate::format::MAX_CHANNELS;
use crate::head::Head;
use crate::params::{Param, Product, Settings};
use crate::{Basis, Format};
use std::sync::atomic::{AtomicUsize, Ordering};
use try_lock::TryLock;

/// The delay of the headphone output, in samples.
pub const HEADPHONE_LATENCY: usize = PARTITION;

/// The parameters that choose a loudspeaker matrix.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Feeds {
    method: Method,
    compensates_level: bool,
}

impl Feeds {
    pub fn of(settings: &Settings) -> Self {
        Self {
            method: settings.method(),
            compensates_level: settings.is_on(Param::LevelCompensation),
        }
    }
}

/// What is needed for the formats that share one basis.
pub(super) struct Plan {
    basis: Basis,
    /// For each method, the gains from SN3D or SN2D harmonics to the output channels.
    matrices: Vec<Vec<Column>>,
    pub convolver: Convolver,
}

/// All that a Decoder needs for one room and one head, whatever its parameters are set to.
pub struct Rig {
    plans: Vec<Plan>,
    /// For each output, the gain that makes up for its distance.
    distance_gains: Column,
}

impl Rig {
    /// Builds the rig for each of `formats`. The room keeps the matrices that had to be optimised.
    pub fn new(room: &mut Room, head: &Head, setup: Setup, formats: &[Format]) -> Self {
        let mut plans: Vec<Plan> = Vec::new();
        for basis in formats.iter().map(|&format| setup.basis(Product::Decoder, format)) {
            if plans.iter().all(|plan| plan.basis != basis) {
                let matrices = Method::ALL
                    .iter()
                    .map(|&method| room.decoding(basis, method).columns())
                    .collect();
                plans.push(Plan {
                    basis,
                    matrices,
                    convolver: Convolver::new(&head.filters(basis, setup.rate), setup.unit),
                });
            }
        }
        let mut distance_gains = [1.0; MAX_CHANNELS];
        for (channel, gain) in room.layout().into_iter().flat_map(|layout| layout.distance_gains())
        {
            distance_gains.get_mut(channel).into_iter().for_each(|entry| *entry = gain as f32);
        }
        Self { plans, distance_gains }
    }

    pub(super) fn plan(&mut self, basis: Basis) -> Option<&mut Plan> {
        self.plans.iter_mut().find(|plan| plan.basis == basis)
    }

    /// Writes the loudspeaker matrix for `feeds`. It is silent for a format that was not built.
    pub(super) fn write_matrix(&mut self, basis: Basis, feeds: Feeds, matrix: &mut Matrix) {
        let levels =
            if feeds.compensates_level { self.distance_gains } else { [1.0; MAX_CHANNELS] };
        matrix.clear();
        let Some(plan) = self.plan(basis) else { return };
        for (input, gains) in plan.matrices[feeds.method as usize].iter().enumerate() {
            let column: Column = std::array::from_fn(|channel| gains[channel] * levels[channel]);
            matrix.set_column(input, &column);
        }
    }
}

/// Rigs on their way to the audio thread, and back to be freed.
pub(super) struct Exchange {
    pub incoming: Option<Box<Rig>>,
    /// One rig may be fading out when another is sent, so two can come back before the next.
    pub retired: [Option<Box<Rig>>; 2],
}

/// Reaches a running Decoder from another thread.
pub struct Remote {
    /// The audio thread only ever tries this lock, and goes on without it.
    pub(super) exchange: TryLock<Exchange>,
    test_channel: AtomicUsize,
}

impl Default for Remote {
    fn default() -> Self {
        let exchange = TryLock::new(Exchange { incoming: None, retired: [None, None] });
        Self { exchange, test_channel: AtomicUsize::new(usize::MAX) }
    }
}

impl Remote {
    /// Has the Decoder crossfade to `rig`, and frees the rigs that it has finished with.
    pub fn send(&self, rig: Rig) {
        let fresh = Exchange { incoming: Some(Box::new(rig)), retired: [None, None] };
        let stale = loop {
            match self.exchange.try_lock() {
                Some(mut exchange) => break std::mem::replace(&mut *exchange, fresh),
                None => std::thread::yield_now(),
            }
        };
        drop(stale);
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
