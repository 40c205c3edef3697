//! A decoder's matrices and filters: built off the audio thread, and handed over without waiting.

use super::alignment::Alignment;
use super::convolver::Convolver;
use super::dual_band::DualBand;
use crate::decoder::{Decoding, Imported, Method, Room};
use crate::dsp::ChannelSet;
use crate::dsp::Setup;
use crate::dsp::kernel::matrix::{Column, Matrix};
use crate::dsp::routing::Routing;
use crate::head::Head;
use crate::hold::Powers;
use crate::layout::ChannelOrder;
use crate::params::{Param, Product, Settings};
use crate::{Basis, Format, MAX_CHANNELS};
use std::sync::atomic::{AtomicUsize, Ordering};
use try_lock::TryLock;

/// The parameters that choose a loudspeaker matrix.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::dsp) struct MatrixChoice {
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

/// One of the matrices of a decoder. Only a dual-band one has the second.
#[derive(Clone, Copy)]
pub(super) enum Band {
    Main,
    Low,
}

/// The decoders for the formats that share one basis.
struct Decoders {
    basis: Basis,
    /// For each method, the gains from SN3D or SN2D harmonics to the output channels.
    matrices: Vec<Vec<Column>>,
    /// Those of a dual-band decoder's bass.
    low_matrix: Vec<Column>,
    convolver: Convolver,
    head_powers: Powers,
}

impl Decoders {
    fn new(
        basis: Basis,
        head: &Head,
        setup: Setup,
        decoding: impl FnMut(Method) -> Decoding,
    ) -> Self {
        let decodings = Method::ALL.map(decoding);
        let matrices = decodings.iter().map(Decoding::columns).collect();
        let low_matrix = decodings[0].low_band().map_or(Vec::new(), |low| low.columns());
        let convolver = Convolver::new(&head.filters(basis, setup.rate), setup.unit);
        Self { basis, matrices, low_matrix, convolver, head_powers: Powers::of_head(head, basis) }
    }
}

/// All that a Decoder needs for one room and one head, whatever its parameters are set to.
pub struct DecoderSet {
    decoders: Vec<Decoders>,
    /// For each output, the gain that makes up for its distance.
    distance_gains: Column,
    /// Each subwoofer's channel, with its share of the bass.
    subwoofers: Vec<(usize, f32)>,
    /// For each channel order, the output of each of the room's channels that it may move.
    outputs: Vec<Vec<usize>>,
    pub(super) alignment: Alignment,
    pub(super) dual_band: Option<DualBand>,
}

impl DecoderSet {
    /// Builds the set for each of `formats`, at the order of the bus. The room keeps the matrices
    /// that had to be optimised.
    pub fn new(room: &mut Room, head: &Head, setup: Setup, formats: &[Format]) -> Self {
        let mut decoders: Vec<Decoders> = Vec::new();
        for basis in formats.iter().map(|&format| setup.basis(Product::Decoder, format)) {
            if decoders.iter().all(|known| known.basis != basis) {
                decoders
                    .push(Decoders::new(basis, head, setup, |method| room.decoding(basis, method)));
            }
        }
        let mut distance_gains = [1.0; MAX_CHANNELS];
        for (channel, gain) in room.layout().into_iter().flat_map(|layout| layout.distance_gains())
        {
            if let Some(entry) = distance_gains.get_mut(channel) {
                *entry = gain as f32;
            }
        }
        let crossover = room.imported().and_then(Imported::crossover);
        let outputs = |&order| {
            room.surround(order, setup.host_speakers()).map_or(Vec::new(), |each| each.outputs)
        };
        Self {
            decoders,
            dual_band: crossover.map(|crossover| DualBand::new(crossover, setup.rate)),
            distance_gains,
            subwoofers: room.subwoofer_shares(),
            outputs: ChannelOrder::ALL.iter().map(outputs).collect(),
            alignment: Alignment::new(room, setup),
        }
    }

    /// Builds the set for every format and for every spherical `Input Order`. Of the 31 circular
    /// orders it has the `wanted` one, and plays any other with the next higher one that it has.
    pub fn for_host(room: &mut Room, head: &Head, setup: Setup, wanted: Basis) -> Self {
        let mut set = Self::new(room, head, setup, &Format::ALL);
        let highest = setup.basis(Product::Decoder, Format::AmbiX).order();
        for basis in (1..highest).map(Basis::Spherical).chain([wanted]) {
            if set.decoders.iter().all(|known| known.basis != basis) {
                let decoding = |method| room.spare_decoding(basis, method);
                set.decoders.push(Decoders::new(basis, head, setup, decoding));
            }
        }
        set
    }

    /// Those of `basis`, or else of the next higher order.
    fn of_basis(&mut self, basis: Basis) -> Option<&mut Decoders> {
        let holds = |each: &&mut Decoders| {
            each.basis.is_circular() == basis.is_circular() && each.basis.order() >= basis.order()
        };
        self.decoders.iter_mut().filter(holds).min_by_key(|each| each.basis.order())
    }

    pub(super) fn convolver(&mut self, basis: Basis) -> Option<&mut Convolver> {
        self.of_basis(basis).map(|each| &mut each.convolver)
    }

    pub(super) fn head_powers(&mut self, basis: Basis) -> Option<Powers> {
        self.of_basis(basis).map(|each| each.head_powers.cut_to(basis))
    }

    /// Writes a loudspeaker matrix, which is silent for a format that was not built. Subwoofers
    /// share the sum of the others' gains from W. Returns each subwoofer.
    pub(super) fn write_matrix(
        &mut self,
        routing: Routing,
        choice: MatrixChoice,
        band: Band,
        matrix: &mut Matrix,
    ) -> ChannelSet {
        let levels =
            if choice.compensates_level { self.distance_gains } else { [1.0; MAX_CHANNELS] };
        let moved = &self.outputs[routing.channel_order as usize];
        let outputs: [usize; MAX_CHANNELS] =
            std::array::from_fn(|channel| moved.get(channel).copied().unwrap_or(channel));
        matrix.clear();
        let Some(decoders) = self.of_basis(routing.basis) else { return ChannelSet::NONE };
        let columns = match band {
            Band::Main => &decoders.matrices[choice.method as usize],
            Band::Low => &decoders.low_matrix,
        };
        for (input, gains) in columns.iter().enumerate() {
            let mut column = [0.0; MAX_CHANNELS];
            for (channel, &output) in outputs.iter().enumerate() {
                column[output] = gains[channel] * levels[channel];
            }
            matrix.set_column(input, &column);
        }
        let pressure: f32 = (0..MAX_CHANNELS).map(|output| matrix.get(output, 0)).sum();
        let mut subwoofers = ChannelSet::NONE;
        for &(channel, share) in &self.subwoofers {
            matrix.set(outputs[channel], 0, share * pressure);
            subwoofers.insert(outputs[channel]);
        }
        subwoofers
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
    pub(in crate::dsp) fn exchange(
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
