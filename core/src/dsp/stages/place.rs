//! `Range`, `Doppler` and `Walls`. The reverb's send lies within: it is delayed, and keeps its level.

use super::ReverbSend;
use super::send::SendGains;
use super::switch::Switch;
use crate::Shoebox;
use crate::dsp::block::{Aligned, Block, SHORT_SPAN};
use crate::dsp::kernel::rows::add_glided;
use crate::dsp::place::{Source, Spot, longest_way};
use crate::dsp::rings::Rings;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::{Line, Reading, Timeline, Timing};
use crate::dsp::{ChannelSet, Frames, Setup, Time, VectorUnit};
use crate::params::{Field, Input, Param, Product, Settings};
use fearless_simd::{dispatch, prelude::*};

const GRID: Frames = Frames(SHORT_SPAN as u64);

pub(in crate::dsp) struct Place {
    unit: VectorUnit,
    send: ReverbSend,
    sends: bool,
    walls: SendGains,
    sources: Vec<Source>,
    rings: Rings,
    /// Working memory for one source.
    reflections: Box<Aligned<[[f32; SHORT_SPAN]; Shoebox::IMAGES]>>,
    /// Each source that is not at its neutral spot.
    active: ChannelSet,
    /// For each source, how its sound fades into the delay line when it becomes active.
    onsets: Vec<Timing>,
    /// The places are looked at on a grid, which does not depend on where blocks end.
    next_look: Time,
    has_walls: bool,
}

/// A source's spot, whether it has stepped there from `before`, and whether it is on the move.
fn spot_of(
    source: usize,
    timeline: &Timeline,
    now: Time,
    has_walls: bool,
    before: &Spot,
) -> (Spot, bool, bool) {
    let choices = timeline.choices();
    let field = |field| Param::Source(source as u8, field);
    let still = Line::default();
    let is_multi = choices.product() == Product::Multi;
    let range = if is_multi { field(Field::Range) } else { Param::Range };
    let mut spot = Spot {
        range: timeline.value_at(range, now),
        has_doppler: choices.is_on(Param::Doppler),
        ..Spot::NEUTRAL
    };
    let range = timeline.line(range);
    let (mut is_step, mut moves) =
        (range.distance == 0.0 && spot.range != before.range, range.end > now);
    if has_walls {
        let side = if choices.input() == Input::Stereo { 0.5 - source as f64 } else { 0.0 };
        let lines = match is_multi {
            true => [
                timeline.line(field(Field::Azimuth)),
                timeline.line(field(Field::Elevation)),
                still,
                still,
            ],
            false => {
                let [azimuth, elevation, roll, width] =
                    [Param::Azimuth, Param::Elevation, Param::Roll, Param::Width]
                        .map(|param| timeline.line(param));
                [azimuth, elevation, roll, width.times(side)]
            }
        };
        let of_hall = [Param::Size, Param::Decay, Param::TrebleDecay];
        let [size, decay, treble] = of_hall.map(|param| timeline.value_at(param, now));
        spot = Spot {
            has_walls,
            angles: lines.map(|line| line.at(now)),
            size,
            decays: [decay, decay * treble],
            ..spot
        };
        is_step |= (0..4)
            .any(|axis| lines[axis].distance == 0.0 && spot.angles[axis] != before.angles[axis]);
        is_step |= spot.decays != before.decays;
        moves |= lines
            .into_iter()
            .chain(of_hall.map(|param| timeline.line(param)))
            .any(|line| line.end > now);
    }
    (spot, is_step, moves)
}

impl Place {
    pub fn new(settings: &Settings, setup: Setup) -> Self {
        let level = |settings: &Settings, at: Reading| settings.level(Param::Walls) * at.gain;
        let walls = SendGains::new(
            Switch::new(Param::Walls, longest_way(setup.rate)),
            level,
            settings,
            setup,
        );
        let (sources, rings) = Source::several(walls.gains.len(), setup.rate);
        Self {
            unit: setup.unit,
            send: ReverbSend::new(settings, setup),
            sends: false,
            walls,
            onsets: vec![Timing::default(); sources.len()],
            sources,
            rings,
            reflections: Box::new(Aligned([[0.0; _]; _])),
            active: ChannelSet::NONE,
            next_look: Time::NEVER,
            has_walls: false,
        }
    }

    #[inline(never)]
    fn look(&mut self, update: &Update) {
        let Update { ref timeline, routing, clock, .. } = *update;
        let (now, is_pair) = (clock.now, self.sources.len() > 1);
        let is_due = now >= self.next_look;
        self.has_walls = now < self.walls.switch.rests_from();
        let mut goes_on = !is_due && !clock.jumps;
        for (index, source) in self.sources.iter_mut().enumerate() {
            let (mut spot, is_step, moves) =
                spot_of(index, timeline, now, self.has_walls, source.spot());
            if !is_pair && timeline.choices().product() == Product::Panner {
                spot.angles[3] = 0.0;
            }
            let was_active = self.active.contains(index);
            if clock.jumps || (clock.is_instant() && source.is_silent()) {
                source.jump_to(spot, routing);
                self.onsets[index] = Timing::default();
            } else if is_due {
                source.look(spot, is_step, routing, &mut self.rings);
                if !was_active {
                    source.forget();
                    self.onsets[index] = Timing::new(now, clock.samples(0.02));
                }
            }
            self.active.remove(index);
            self.active.insert_if(index, source.is_moving() || *source.spot() != Spot::NEUTRAL);
            goes_on |= moves || source.is_moving();
        }
        self.next_look = match goes_on {
            true if is_due => now.next().on_grid(GRID),
            true => now.on_grid(GRID),
            false => Time::NEVER,
        };
    }

    #[inline(always)]
    fn delay<S: Simd>(&mut self, simd: S, since: usize, span: &mut Span) -> ChannelSet {
        let (frames, mut working) = (span.input.frames, ChannelSet::NONE);
        let mut kept = [0.0; SHORT_SPAN];
        for index in self.active.iter() {
            let source = &mut self.sources[index];
            if !source.hear(span.input.sounding.contains(index), frames, &mut self.rings) {
                continue;
            }
            working.insert(index);
            let row = span.input.row_mut(index);
            kept[..frames].copy_from_slice(&row[..frames]);
            if self.onsets[index].end() > span.now {
                for (at, sample) in kept.iter_mut().enumerate() {
                    *sample *= self.onsets[index].progress(span.now + Frames::of(at)) as f32;
                }
            }
            source.delay(simd, since, &kept[..frames], row, &mut self.rings);
        }
        working
    }

    #[inline(always)]
    fn reach<S: Simd>(
        &mut self,
        simd: S,
        since: usize,
        working: ChannelSet,
        input: &mut Block,
        now: Time,
        sum: &mut Block,
    ) {
        let (frames, padded) = (input.frames, input.padded());
        sum.frames = frames;
        if self.has_walls {
            sum.rows_mut().for_each(|row| row.fill(0.0));
        }
        let mut heard = [0.0; SHORT_SPAN];
        for index in working.iter() {
            let (source, row) = (&mut self.sources[index], input.row_mut(index));
            source.pass_air(simd, (since, frames), row, &mut heard);
            let gain = &self.walls.gains[index];
            let is_sent = gain.timing.is_moving(now) || gain.target[0] != 0.0;
            if self.has_walls && source.has_reflections(is_sent, frames) {
                let mut sent = [0.0; SHORT_SPAN];
                add_glided(simd, (gain, 1.0), now, &heard, &mut sent[..padded]);
                let rows = source.reflect(
                    simd,
                    since,
                    &sent[..frames],
                    &mut self.rings,
                    (&mut self.reflections.0, sum),
                );
                sum.sounding |= ChannelSet::first(rows);
            }
        }
    }
}

impl Stage for Place {
    #[inline]
    fn update(&mut self, update: &mut Update) -> Time {
        let next = self.send.update(update).min(self.walls.update(update));
        let Update { changes, clock, .. } = *update;
        let walls_rest_from = self.walls.switch.rests_from();
        let has_walls = clock.now < walls_rest_from;
        let has_changed = changes.hall
            || has_walls != self.has_walls
            || (has_walls && !changes.directions.is_empty());
        if has_changed && !clock.is_instant() {
            self.has_walls = has_walls;
            self.next_look = self.next_look.min(clock.now.on_grid(GRID));
        }
        if clock.now >= self.next_look || (has_changed && clock.is_instant()) {
            self.look(update);
        }
        next.min(self.next_look).min(if has_walls { walls_rest_from } else { Time::NEVER })
    }

    #[inline]
    fn settle(&mut self, now: Time) -> Status {
        let status = self.send.settle(now);
        self.sends = !status.is_neutral;
        if self.active.is_empty() {
            status
        } else {
            Status::active_until(status.until.min(now.next().on_grid(GRID)))
        }
    }

    fn process(&mut self, span: &mut Span) {
        let since = SHORT_SPAN - (span.now.next().on_grid(GRID) - span.now).count();
        let working = dispatch!(self.unit.level(), simd => self.delay(simd, since, span));
        span.input.sounding |= working;
        if self.sends {
            self.send.process(span);
        }
        if let Some(sum) = span.reflections.as_deref_mut().filter(|_| !working.is_empty()) {
            dispatch!(self.unit.level(), simd => self.reach(simd, since, working, span.input, span.now, sum));
        }
    }

    /// A muted source goes on into its lines, so that it comes back with no gap.
    fn wanted_inputs(&self) -> ChannelSet {
        self.active
    }

    fn tail(&self) -> usize {
        self.active.iter().map(|index| self.sources[index].tail()).max().unwrap_or(0)
    }
}
