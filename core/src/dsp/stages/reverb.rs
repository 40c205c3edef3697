//! `Reverb`: adds a hall's reflections and its tail to the harmonics that another stage writes.

use super::Rotate;
use super::switch::Switch;
use crate::dsp::block::Block;
use crate::dsp::kernel::matrix::Column;
use crate::dsp::kernel::rows::{add, add_product, fade, level_row};
use crate::dsp::reverb::{CHUNK, Focus, Hall, Network};
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::steady::Steady;
use crate::dsp::time::{Changes, Clock, WeightGlide};
use crate::dsp::weigher::{Weigher, scaled};
use crate::dsp::{ChannelSet, Frames, Setup, Time};
use crate::params::{Param, Settings};
use crate::{Basis, MAX_CHANNELS, MAX_DEGREES};
use fearless_simd::dispatch;

const GRID: Frames = Frames(CHUNK as u64);

pub(in crate::dsp) struct Reverb<S> {
    dry: S,
    /// Apart, so that it takes no room in the cache while it is off.
    tail: Box<Tail>,
    switch: Switch,
    is_active: bool,
}

struct Tail {
    setup: Setup,
    network: Network,
    hall: Hall,
    /// Where the hall is next looked at, while it changes.
    next_look: Time,
    /// The level is in the place of degree 0.
    level: (Weigher, WeightGlide),
    aim: Option<Aim>,
    /// The outputs, and the gain of each for an orthonormal harmonic.
    rows: ChannelSet,
    scales: Column,
    /// The input of the chunk under way, and the output that the last one gave, if any.
    input: [f32; CHUNK],
    chunk: Block,
    sounds: bool,
    /// Working memory, and the output of a span that is turned or dips.
    stream: Block,
}

/// What Zonal Reverb alone does: a pattern to the front, which is then turned.
struct Aim {
    weigher: Weigher,
    pattern: WeightGlide,
    focus: Focus,
    rotate: Rotate,
    is_turned: bool,
}

impl<S: Stage> Reverb<S> {
    pub fn new(dry: S, settings: &Settings, setup: Setup) -> Self {
        let weigher = || Weigher::new(Basis::Spherical(0), 1);
        let aim = settings.plugin().has(Param::Focus).then(|| {
            let mut weigher = weigher();
            weigher.bends_with_morph = true;
            let (focus, rotate) = (Focus::new(setup.unit), Rotate::to_direction(setup));
            Aim { weigher, pattern: WeightGlide::default(), focus, rotate, is_turned: false }
        });
        let [chunk, stream] = [(); 2].map(|()| Block::new(MAX_CHANNELS, CHUNK));
        let tail = Tail {
            setup,
            network: Network::new(setup.unit, setup.rate),
            hall: Hall::of(settings),
            next_look: Time::NEVER,
            level: (weigher(), WeightGlide::default()),
            aim,
            rows: ChannelSet::NONE,
            scales: [0.0; MAX_CHANNELS],
            input: [0.0; CHUNK],
            chunk,
            sounds: false,
            stream,
        };
        Self { dry, tail: Box::new(tail), switch: Switch::new(Param::Reverb, 0), is_active: false }
    }
}

impl Tail {
    #[inline(never)]
    fn start(&mut self, update: &mut Update) -> Time {
        let Update { routing, clock, .. } = *update;
        self.network.stop();
        (self.input, self.sounds) = ([0.0; CHUNK], false);
        if routing.is_stereo_pan {
            self.rows = ChannelSet::STEREO;
            self.scales.fill(std::f32::consts::FRAC_1_SQRT_2);
        } else {
            self.rows = ChannelSet::first(routing.basis.count());
            self.scales = std::array::from_fn(|row| {
                (routing.writes.scale(row) / routing.basis.orthonormal_scale(row)) as f32
            });
        }
        let next = self.update(&mut update.with(Changes::ALL, Clock { jumps: true, ..clock }));
        if let Some(aim) = &mut self.aim {
            aim.focus.start(routing.basis, aim.pattern.from);
        }
        next
    }

    #[inline(never)]
    fn update(&mut self, update: &mut Update) -> Time {
        let now = update.clock.now;
        // A chunk takes the hall as it is at its start, so a line is looked at on their grid.
        if update.changes.hall || self.next_look <= now {
            let timeline = &*update.timeline;
            self.hall = Hall::with(|param| timeline.value_at(param, now));
            let moves = Param::OF_HALL.iter().any(|&param| timeline.line(param).end > now);
            self.next_look = if moves { now.next().on_grid(GRID) } else { Time::NEVER };
        }
        let (weigher, level) = &mut self.level;
        if weigher.has_work(update) {
            weigher.steer_levels(std::slice::from_mut(level), update, |settings, at| {
                [(settings.level(Param::Reverb) * at.gain) as f32; MAX_DEGREES]
            });
        }
        let next = self.next_look.min(weigher.next_knot());
        let Some(aim) = &mut self.aim else { return next };
        if aim.weigher.has_work(update) {
            let pattern = std::slice::from_mut(&mut aim.pattern);
            aim.weigher.steer(pattern, update, &mut |request| {
                request.with_designs(|section, settings, _| scaled(&section.focused(settings), 1.0))
            });
        }
        next.min(aim.weigher.next_knot()).min(aim.rotate.update(update))
    }

    fn settle(&mut self, now: Time) -> Time {
        let Some(aim) = &mut self.aim else { return Time::NEVER };
        let status = aim.rotate.settle(now);
        aim.is_turned = !status.is_neutral;
        status.until
    }

    /// Works out the chunk that starts at `now`, from the input of the one before.
    fn next_chunk(&mut self, now: Time) {
        self.sounds =
            self.network.process(&self.hall, &self.input, &mut self.chunk, &mut self.stream);
        if let Some(aim) = self.aim.as_mut().filter(|_| self.sounds) {
            aim.focus.process(aim.pattern.at(now), &mut self.chunk, &mut self.stream);
        }
    }

    /// Takes what is sent in a span within one chunk, and adds the tail to the span's output.
    fn process(&mut self, send: &[f32], span: &mut Span) {
        let (unit, now) = (self.setup.unit, span.now);
        let mut place = CHUNK - (now.next().on_grid(GRID) - now).count();
        if place == 0 {
            self.next_chunk(now);
        }
        self.input[place..][..send.len()].copy_from_slice(send);
        if !self.sounds {
            return;
        }
        let is_changed = span.dip.is_some() || self.aim.as_ref().is_some_and(|aim| aim.is_turned);
        if is_changed {
            self.take_span(std::mem::take(&mut place), send.len());
            if let Some(aim) = self.aim.as_mut().filter(|aim| aim.is_turned) {
                aim.rotate.turn(now, &mut self.stream);
            }
            // A new routing does not wait for the tail.
            if let Some((levels, timing)) = span.dip {
                fade(unit, levels, &timing, now, self.rows, &mut self.stream);
            }
        }
        let tail = if is_changed { &self.stream } else { &self.chunk };
        let rows = tail.grid().into_iter().flatten().zip(self.scales).take(self.rows.len());
        dispatch!(unit.level(), simd => {
            let levels = level_row(simd, &self.level.1, now, span.output.frames());
            for (index, (row, scale)) in rows.enumerate() {
                add_product(simd, [&row[place..], &levels], scale, span.output.channel(index));
            }
        });
    }

    /// From `chunk` to `stream`.
    fn take_span(&mut self, place: usize, frames: usize) {
        if frames == CHUNK {
            std::mem::swap(&mut self.chunk, &mut self.stream);
        } else {
            (self.chunk.frames, self.stream.frames) = (CHUNK, frames);
            for row in self.rows.iter() {
                self.stream.row_mut(row)[..frames]
                    .copy_from_slice(&self.chunk.row(row)[place..][..frames]);
            }
        }
        self.stream.sounding = self.rows;
    }
}

impl<S: Stage> Stage for Reverb<S> {
    #[inline]
    fn update(&mut self, update: &mut Update) -> Time {
        let next = self.dry.update(update);
        match self.switch.follow(update) {
            None => next,
            Some(true) => next.min(self.tail.start(update)),
            Some(false) => next.min(self.tail.update(update)),
        }
    }

    #[inline]
    fn settle(&mut self, now: Time) -> Status {
        let status = self.dry.settle(now);
        let until = self.switch.until(now);
        self.is_active = until.is_some();
        until.map_or(status, |until| {
            Status::active_until(status.until.min(until).min(self.tail.settle(now)))
        })
    }

    #[inline]
    fn process(&mut self, span: &mut Span) {
        self.dry.process(span);
        if let Some(reflections) =
            span.reflections.as_deref().filter(|each| !each.sounding.is_empty())
        {
            dispatch!(self.tail.setup.unit.level(), _simd => {
                for row in reflections.sounding.iter() {
                    add(span.output.channel(row), reflections.row(row));
                }
            });
        }
        if let Some(send) = &span.send {
            let send = *send;
            self.tail.process(&send[..span.input.frames], span);
        }
    }

    fn wanted_inputs(&self) -> ChannelSet {
        self.dry.wanted_inputs()
    }

    fn steady(&self) -> Option<Steady> {
        if self.is_active { None } else { self.dry.steady() }
    }

    fn tail(&self) -> usize {
        self.dry.tail()
    }

    fn reverberation(&self) -> usize {
        if self.is_active { self.tail.hall.tail(self.tail.setup.rate) } else { 0 }
    }
}
