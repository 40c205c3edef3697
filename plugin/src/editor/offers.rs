//! Listens to the input, notices a set-up that does not suit it, and offers the cure.

use super::analysis::Analysis;
use super::controls::Controls;
use super::spreading::places_for_new_sources;
use crate::history::Answer;
use crate::shared::level::FLOOR;
use crate::shared::meters::DIFFERENCE;
use zonal_core::params::{Choice, Input, Param, Product};
use zonal_core::{Format, MAX_CHANNELS};

/// For how many seconds of sound it listens before it judges.
const SECONDS: f32 = 1.0;
/// Two inputs that differ by less than this share of their level are one signal.
const SAME: f32 = 0.01;
/// In degrees: that of a pair of stereo loudspeakers.
const STEREO_WIDTH: f64 = 60.0;
/// Fewer changes of a period may be presets or undos, and not automation.
const FEWEST_STEPS: u32 = 8;
/// With this many samples, the powers of noise are within a tenth.
const FEWEST_SNAPSHOTS: usize = 256;

type Peaks = [f32; MAX_CHANNELS];

#[derive(PartialEq)]
pub(super) struct Offer {
    /// The parameter that it is about.
    pub subject: Param,
    pub finding: String,
    /// A hint has no cure, and no values.
    pub cure: String,
    pub values: Vec<(Param, f64)>,
}

impl Offer {
    fn new(finding: impl Into<String>, cure: impl Into<String>, param: Param, value: f64) -> Self {
        Self {
            subject: param,
            finding: finding.into(),
            cure: cure.into(),
            values: vec![(param, value)],
        }
    }

    fn hint(finding: impl Into<String>, subject: Param) -> Self {
        Self { subject, finding: finding.into(), cure: String::new(), values: Vec::new() }
    }

    /// A value that is neither the default nor an earlier offer's is deliberate. No click overrules
    /// it, so only the finding is left. `Diffuse` can do no harm, and is always offered.
    fn suited_to(self, controls: &Controls) -> Option<Self> {
        let value = controls.unmodulated.get(self.subject);
        let is_open = match controls.instance.answers.lock().get(&self.subject) {
            Some(Answer::Dismissed) => return None,
            Some(&Answer::Taken(taken)) if taken == value => true,
            _ => {
                value == controls.plugin().default_of(self.subject)
                    || self.subject == Param::Diffuse
            }
        };
        Some(if is_open { self } else { Self::hint(self.finding, self.subject) })
    }

    pub fn take(self, controls: &mut Controls) {
        controls.set_all(self.values);
        let taken = Answer::Taken(controls.unmodulated.get(self.subject));
        controls.instance.answers.lock().insert(self.subject, taken);
    }

    pub fn dismiss(&self, controls: &Controls) {
        controls.instance.answers.lock().insert(self.subject, Answer::Dismissed);
    }
}

/// The most urgent one.
pub(super) fn first(watch: &InputWatch, controls: &Controls, analysis: &Analysis) -> Option<Offer> {
    let all = [
        watch.hint(controls),
        watch.offer(controls),
        for_waves(controls),
        for_design(controls, analysis),
    ];
    all.into_iter().flatten().find_map(|offer| offer.suited_to(controls))
}

pub(super) struct InputWatch {
    peaks: Peaks,
    seconds: f32,
    /// The peaks of the last whole stretch, with the width that the input had then.
    judged: Option<(Peaks, usize)>,
    /// The power of the first channel and of the next three, over a number of snapshots.
    powers: ([f32; 2], usize),
    next_snapshot: usize,
    /// The second over the first, when they were last complete.
    balance: f32,
}

impl Default for InputWatch {
    fn default() -> Self {
        Self {
            peaks: [0.0; MAX_CHANNELS],
            seconds: 0.0,
            judged: None,
            powers: Default::default(),
            next_snapshot: 0,
            balance: f32::NAN,
        }
    }
}

impl InputWatch {
    pub fn listen(&mut self, peaks: &Peaks, controls: &Controls, context: &egui::Context) {
        if peaks.iter().all(|&peak| peak == 0.0) {
            return;
        }
        for (held, peak) in self.peaks.iter_mut().zip(peaks) {
            *held = held.max(*peak);
        }
        self.seconds += context.input(|input| input.unstable_dt).min(SECONDS / 2.0);
        if self.seconds >= SECONDS {
            self.judged = Some((self.peaks, controls.setup.inputs()));
            self.seconds = 0.0;
            self.peaks.fill(0.0);
        }
        let ([omni, dipoles], count) = &mut self.powers;
        for [w, y, z, x, ..] in controls.instance.meters.snapshots_since(&mut self.next_snapshot) {
            (*omni, *dipoles, *count) =
                (*omni + w * w, *dipoles + y * y + z * z + x * x, *count + 1);
        }
        if *count >= FEWEST_SNAPSHOTS {
            self.balance = *dipoles / *omni;
            self.powers = Default::default();
        }
        // A steady sound brings no frames by itself.
        let is_unjudged = self.balance.is_nan() && self.powers.1 > 0 && peaks[0] > 0.0;
        if is_unjudged || offer_for(peaks, controls) != self.offer(controls) {
            context.request_repaint_after_secs(SECONDS / 2.0);
        }
    }

    /// In AmbiX the three dipoles together have at most the power of W, and in FuMa twice that.
    /// Sources that cancel in W can do the same, so it is a hint with no click.
    fn hint(&self, controls: &Controls) -> Option<Offer> {
        let is_fuma =
            controls.settings.format() == Format::AmbiX && (1.6..2.4).contains(&self.balance);
        is_fuma.then(|| {
            Offer::hint("This stream looks like FuMa, and Format is AmbiX.", Param::Format)
        })
    }

    fn offer(&self, controls: &Controls) -> Option<Offer> {
        let (peaks, inputs) = self.judged.as_ref()?;
        if *inputs == controls.setup.inputs() { offer_for(peaks, controls) } else { None }
    }
}

/// A wave's place is the song's over its period, so late in a song a small change is many turns.
fn for_waves(controls: &Controls) -> Option<Offer> {
    let spins = controls.foreign_periods >= FEWEST_STEPS
        && controls.has_waves()
        && controls.get(Param::FreeWaves) == 0.0;
    spins.then(|| {
        Offer::new(
            "An automated period makes the wave race.",
            "Turn Free Waves on",
            Param::FreeWaves,
            1.0,
        )
    })
}

/// Order weights spread one signal, which reaches both ears alike.
fn for_design(controls: &Controls, analysis: &Analysis) -> Option<Offer> {
    let lacks_it = controls.has(Param::Diffuse) && controls.get(Param::Diffuse) == 0.0;
    (lacks_it && analysis.is_wide).then(|| {
        Offer::new("This wide pattern is heard as mono.", "Turn Diffuse up", Param::Diffuse, 100.0)
    })
}

fn offer_for(peaks: &Peaks, controls: &Controls) -> Option<Offer> {
    let inputs = &peaks[..controls.setup.inputs()];
    match controls.product() {
        Product::Panner => for_pair(peaks, controls),
        Product::Multi => for_sources(inputs, controls),
        _ if controls.has(Param::InputOrder) => for_stream(inputs, controls),
        _ => None,
    }
}

fn for_pair(peaks: &Peaks, controls: &Controls) -> Option<Offer> {
    let is_summed = controls.setup.inputs() == 2
        && controls.settings.input() == Input::Stereo
        && controls.get(Param::Width) == 0.0;
    if !is_summed || peaks[0].min(peaks[1]) < FLOOR || controls.setup.outputs() == 1 {
        return None;
    }
    Some(if peaks[DIFFERENCE] < SAME * peaks[0] {
        let finding = "Both inputs have the same signal, which is 6 dB too loud.";
        Offer::new(finding, "Take it as mono", Param::Input, Input::Mono.value())
    } else {
        Offer::new(
            "Left and right differ, and sound from one place.",
            "Spread them",
            Param::Width,
            STEREO_WIDTH,
        )
    })
}

fn for_sources(peaks: &[f32], controls: &Controls) -> Option<Offer> {
    let count = controls.settings.whole(Param::Sources);
    let wanted = 1 + peaks.iter().rposition(|&peak| peak > FLOOR)?;
    if wanted <= count {
        return None;
    }
    let finding = format!("Input {wanted} has sound, but Sources is {count}.");
    let mut offer =
        Offer::new(finding, format!("Set Sources to {wanted}"), Param::Sources, wanted as f64);
    offer.values.extend(places_for_new_sources(&controls.unmodulated, count..wanted));
    // The new sources must not take the sum past full scale, or past what it is already.
    let level = |count: usize| {
        peaks[..count].iter().map(|peak| f64::from(peak * peak)).sum::<f64>().log10() * 10.0
    };
    let gain = controls.unmodulated.get(Param::Gain);
    let excess = (level(wanted) + gain - (level(count) + gain).max(0.0)).round();
    if excess > 0.0 {
        offer.cure += &format!(", {excess} dB lower");
        offer.values.push((Param::Gain, gain - excess));
    }
    Some(offer)
}

fn for_stream(peaks: &[f32], controls: &Controls) -> Option<Offer> {
    let format = controls.settings.format();
    let bus = controls.setup.basis(controls.product(), format).order();
    // W alone is a signal of any order.
    let order = format.sounding_order(peaks).filter(|&order| order > 0)?.min(bus);
    let played = controls.basis().order();
    let value = if order == bus { 0.0 } else { order as f64 };
    (order != played).then(|| {
        let finding = format!("Order {order} is coming in, and is played as order {played}.");
        let cure = format!("Set Input Order to {}", Param::InputOrder.text(value));
        Offer::new(finding, cure, Param::InputOrder, value)
    })
}
