//! From a microphone's capsules to harmonics, with the design in each band.
//!
//! While settings move, they are looked at on a grid, and each set of filters is crossfaded to the next.

use crate::dsp::block::{Block, LANES, SHORT_SPAN};
use crate::dsp::io::{Outputs, Table};
use crate::dsp::kernel::matrix::Matrix;
use crate::dsp::kernel::radial::Group;
use crate::dsp::radial::RadialDesign;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::Timing;
use crate::dsp::{ChannelSet, Frames, Setup, Time};
use crate::microphone::{Array, ArrayBands};
use crate::params::{ArrayModel, Param, Settings};
use crate::{Basis, Direction, MAX_CHANNELS};
use fearless_simd::dispatch;

const GRID_SECONDS: f64 = 0.01;

pub(in crate::dsp) struct Capsules {
    setup: Setup,
    /// For each [`ArrayModel`], unless it is missing or has more capsules than there are inputs.
    arrays: Vec<Option<Array>>,
    /// The parameters that the filters depend on.
    params: Vec<Param>,
    capsules: ChannelSet,
    rows: ChannelSet,
    encoder: Matrix,
    bands: ArrayBands,
    design: RadialDesign,
    groups: Vec<Group>,
    grid: Frames,
    next_look: Time,
    crossfade: Timing,
    /// For how many samples it goes on without input, and how many of those are left.
    tail: usize,
    ringing: usize,
    stream: Block,
    table: Table,
}

/// The spherical harmonic that a row is taken from, and its gain. A circle has those of the horizon.
fn taken_from(basis: Basis, row: usize) -> (usize, f64) {
    if !basis.is_circular() {
        return (row, 1.0);
    }
    let (n, mut in_front) = (basis.degree(row), [0.0; MAX_CHANNELS]);
    Basis::Spherical(n).evaluate(Direction::from_degrees(0.0, 0.0), &mut in_front);
    (if row % 2 == 1 { n * n } else { n * n + 2 * n }, in_front[n * n + 2 * n].recip())
}

impl Capsules {
    pub fn new(settings: &Settings, setup: Setup, own: Option<Array>) -> Self {
        let array = |&model| {
            Array::built_in(model)
                .or(own.as_ref())
                .filter(|array| array.check_fits(setup.inputs).is_ok())
                .cloned()
        };
        let is_later = |param: &Param| *param == Param::Gain || Param::SCENE_ANGLES.contains(param);
        let design = RadialDesign::new(setup.rate);
        Self {
            setup,
            arrays: ArrayModel::ALL.iter().map(array).collect(),
            params: settings.plugin().all_params().filter(|param| !is_later(param)).collect(),
            capsules: ChannelSet::NONE,
            rows: ChannelSet::NONE,
            encoder: Matrix::default(),
            bands: ArrayBands::default(),
            groups: vec![Group::new(design.length()); MAX_CHANNELS / LANES],
            design,
            grid: Frames::of(((GRID_SECONDS * setup.rate) as usize).next_multiple_of(SHORT_SPAN)),
            next_look: Time::NEVER,
            crossfade: Timing::default(),
            tail: 0,
            ringing: 0,
            stream: Block::new(MAX_CHANNELS, SHORT_SPAN),
            table: Table::default(),
        }
    }

    fn start(&mut self, update: &Update) {
        let (basis, [model, mounting]) =
            (update.routing.basis, update.routing.array.map(usize::from));
        self.encoder.clear();
        (self.rows, self.capsules) = (ChannelSet::first(basis.count()), ChannelSet::NONE);
        (self.bands, self.tail, self.ringing) = (ArrayBands::default(), 0, 0);
        let Some(array) = &self.arrays[model] else { return };
        self.capsules = ChannelSet::first(array.capsules().len());
        for row in 0..basis.count() {
            let (harmonic, scale) = taken_from(basis, row);
            for (capsule, gain) in array.model.encoders[mounting].row(harmonic).iter().enumerate() {
                self.encoder.set(row, capsule, (scale * gain) as f32);
            }
        }
    }

    #[inline(never)]
    fn look(&mut self, update: &mut Update) {
        let Update { ref mut timeline, routing, clock, .. } = *update;
        let moves = self.params.iter().any(|&param| timeline.line(param).end > clock.now);
        self.next_look = if moves { clock.now.next().on_grid(self.grid) } else { Time::NEVER };
        let Some(array) = &self.arrays[usize::from(routing.array[0])] else { return };
        let bands = ArrayBands::new(
            array,
            timeline.read(clock.now, ChannelSet::NONE),
            routing.basis,
            self.setup.rate,
        );
        let before = std::mem::replace(&mut self.bands, bands);
        if bands == before {
            return;
        }
        if bands.x_per_hertz != before.x_per_hertz {
            self.design.fit(array, &bands);
        }
        for (group, first_row) in
            self.groups.iter_mut().zip((0..routing.basis.count()).step_by(LANES))
        {
            std::mem::swap(&mut group.old, &mut group.new);
            group.new.rungs =
                if bands.is_near(&before) { group.old.rungs } else { Default::default() };
            self.design.tune((array, &bands), routing.basis, first_row, &mut group.new);
        }
        self.crossfade =
            if clock.jumps { Timing::default() } else { Timing::new(clock.now, self.grid) };
        let tail = self.design.tail(&bands);
        if self.ringing > 0 {
            self.ringing += tail.saturating_sub(self.tail);
        }
        self.tail = tail;
    }
}

impl Stage for Capsules {
    fn update(&mut self, update: &mut Update) -> Time {
        let now = update.clock.now;
        if update.clock.jumps {
            self.start(update);
            self.next_look = now;
        } else if !update.changes.weights.is_empty() {
            // No look comes before the last one's crossfade is over.
            self.next_look = self.next_look.min(now.on_grid(self.grid).max(self.crossfade.end()));
        }
        if self.next_look <= now {
            self.look(update);
        }
        self.next_look
    }

    fn settle(&mut self, now: Time) -> Status {
        Status::active_until(self.crossfade.settles_after(now).unwrap_or(Time::NEVER))
    }

    fn process(&mut self, span: &mut Span) {
        let (unit, frames) = (self.setup.unit, span.input.frames);
        let sounding = span.input.sounding & self.capsules;
        self.stream.frames = frames;
        self.encoder.multiply(
            unit,
            self.rows,
            sounding,
            span.input,
            Outputs::of_block(&mut self.stream, &mut self.table),
        );
        std::mem::swap(span.input, &mut self.stream);
        (span.loaded, span.input.sounding) = (self.rows, ChannelSet::NONE);
        if self.ringing == 0 {
            if sounding.is_empty() {
                return;
            }
            self.groups.iter_mut().for_each(Group::clear);
        }
        self.ringing =
            if sounding.is_empty() { self.ringing.saturating_sub(frames) } else { self.tail };
        span.input.sounding = self.rows;
        let shares = self.crossfade.settles_after(span.now).map(|_| -> [f32; SHORT_SPAN] {
            std::array::from_fn(|at| {
                1.0 - self.crossfade.progress(span.now + Frames::of(at)) as f32
            })
        });
        dispatch!(unit.level(), simd => {
            for (group, first_row) in self.groups.iter_mut().zip((0..self.rows.len()).step_by(LANES)) {
                group.filter(simd, (first_row, self.rows), shares.as_ref().map(|each| &each[..]), span.input);
            }
        });
    }

    fn wanted_inputs(&self) -> ChannelSet {
        self.capsules
    }

    fn tail(&self) -> usize {
        self.tail
    }
}
