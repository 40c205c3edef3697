//! The editor's hold on the parameters: their values for this frame, and gestures that change them.

use super::guard;
use crate::Instance;
use crate::scene::Member;
use egui::Context;
use std::sync::Arc;
use zonal_core::dsp::Setup;
use zonal_core::params::{Input, Mover, Param, Plugin, Product, Settings, SongTime, Wave};
use zonal_core::{Basis, Direction, Error};

const WHEEL_PAUSE_SECONDS: f64 = 0.4;

/// Something to tell the user.
#[derive(Debug, Clone, PartialEq)]
pub enum Notice {
    /// Goes away by itself.
    Done(String),
    /// Stays until it is dismissed.
    Fault(String),
}

pub(super) struct Controls {
    /// The one whose editor this is.
    pub instance: Arc<Instance>,
    /// The one whose parameters these are. On a map of the scene that is another.
    pub member: Arc<Member>,
    /// The values as they sound, which is what the pictures show.
    pub settings: Settings,
    /// The values without waves or a host's modulation, which is what the controls change.
    pub unmodulated: Settings,
    pub setup: Setup,
    pub notice: Option<Notice>,
    /// Where the waves are.
    pub song_time: SongTime,
    /// How often something other than this editor has changed the period of a wave that is on.
    pub foreign_periods: u32,
    /// Until when the gestures stay open with no button down.
    lingers_until: f64,
}

impl Controls {
    pub fn new(instance: Arc<Instance>, member: Arc<Member>) -> Self {
        let settings = member.parameters.settings();
        let mut controls = Self {
            unmodulated: settings.clone(),
            settings,
            setup: instance.setup(),
            instance,
            member,
            notice: None,
            song_time: SongTime::default(),
            foreign_periods: 0,
            lingers_until: 0.0,
        };
        controls.refresh();
        controls
    }

    /// Takes over what the host has changed.
    pub fn refresh(&mut self) {
        let is_moved = |mover: &Mover| {
            let period = || self.member.parameters.value(mover.period) / self.get(mover.period);
            mover.shape(&self.settings) != Wave::Off && (period() - 1.0).abs() > 1e-4
        };
        self.foreign_periods =
            self.foreign_periods.saturating_add(Mover::ALL.iter().any(is_moved).into());
        let entries = self.member.parameters.all_entries();
        for entry in entries {
            let pairs =
                [(&mut self.settings, entry.value()), (&mut self.unmodulated, entry.unmodulated())];
            for (settings, value) in pairs {
                // Setting is the slower, and the scene reads every plugin in every frame.
                if settings.get(entry.param) != value {
                    settings.set(entry.param, value);
                }
            }
        }
        self.song_time = self.member.song_time();
        if self.has_waves() {
            for entry in entries {
                self.settings.set(entry.param, self.heard_at(entry.param, self.song_time));
            }
        }
        let setup = match self.is_own() {
            true => self.instance.setup(),
            false => self.member.setup.lock().unwrap_or(self.setup),
        };
        self.setup = setup.with_output_of(&self.settings);
    }

    pub fn has_waves(&self) -> bool {
        Mover::ALL.iter().any(|mover| mover.shape(&self.settings) != Wave::Off)
    }

    /// The value that a wave moves round.
    pub fn centre(&self, param: Param) -> f64 {
        self.member.parameters.value(param)
    }

    /// The value as it will sound at `time`.
    pub fn heard_at(&self, param: Param, time: SongTime) -> f64 {
        let offset = Mover::of(param).map_or(0.0, |mover| {
            if !self.settings.is_on(Param::FreeWaves) {
                return mover.offset(&self.settings, time);
            }
            // The place in the song at which a wave that is not free would have come as far.
            let own = self.member.periods_of(mover) * self.settings.get(mover.period);
            let ahead = [time.beats - self.song_time.beats, time.seconds - self.song_time.seconds];
            mover.offset(&self.settings, SongTime::new(own + ahead[0], own + ahead[1]))
        });
        param.range().limit(self.centre(param) + offset)
    }

    pub fn plugin(&self) -> Plugin {
        self.settings.plugin()
    }

    pub fn has(&self, param: Param) -> bool {
        self.plugin().has(param)
    }

    pub fn product(&self) -> Product {
        self.settings.product()
    }

    pub fn basis(&self) -> Basis {
        self.setup.basis_for(&self.settings)
    }

    /// Whether an encoder pans between two loudspeakers.
    pub fn is_stereo_pan(&self) -> bool {
        self.setup.monitors(self.product()) && !self.setup.is_binaural(&self.settings)
    }

    pub fn is_stereo_input(&self) -> bool {
        self.setup.inputs() > 1 && self.settings.input() == Input::Stereo
    }

    /// The direction of a Panner's source, or those of its left and its right channel.
    pub fn channel_directions(&self) -> Vec<Direction> {
        let [azimuth, elevation, width, roll] =
            [Param::Azimuth, Param::Elevation, Param::Width, Param::Roll]
                .map(|param| self.get(param));
        let shares: &[f64] =
            if self.is_stereo_input() && width != 0.0 { &[0.5, -0.5] } else { &[0.0] };
        shares
            .iter()
            .map(|share| Direction::beside(azimuth, elevation, roll, share * width))
            .collect()
    }

    /// Whether a Decoder's output passes the design by.
    pub fn is_design_off(&self) -> bool {
        self.has(Param::Output) && !self.settings.weighs(self.settings.output())
    }

    /// The value as it sounds.
    pub fn get(&self, param: Param) -> f64 {
        self.settings.get(param)
    }

    /// Changes a value within a gesture that lasts until [`release`](Self::release).
    pub fn drag(&mut self, param: Param, value: f64) {
        if !self.unmodulated.set(param, value) {
            return;
        }
        self.instance.drag(&self.member, param, self.unmodulated.get(param));
        self.settings.set(param, self.heard_at(param, self.song_time));
    }

    /// [`drag`](Self::drag), so that `heard` is the centre under the present modulation.
    pub fn drag_heard(&mut self, param: Param, heard: f64) {
        let entry = self.member.parameters.entry(param);
        self.drag(param, entry.map_or(heard, |entry| entry.value_for(heard)));
    }

    /// Keeps the gestures open for the wheel's next notch, so that one turn is one edit.
    pub fn linger(&mut self, context: &Context) {
        self.lingers_until = context.input(|input| input.time) + WHEEL_PAUSE_SECONDS;
    }

    /// Takes what `other`, which edits a member of the scene, has to tell, and its turn of the wheel.
    pub fn take_over_from(&mut self, other: &mut Self) {
        self.notice = other.notice.take().or(self.notice.take());
        self.lingers_until = self.lingers_until.max(std::mem::take(&mut other.lingers_until));
    }

    /// Whether these are the parameters of the editor's own plugin.
    pub fn is_own(&self) -> bool {
        Arc::ptr_eq(&self.member, &self.instance.member)
    }

    /// Ends the gestures that neither a button nor the wheel keeps going.
    pub fn release_if_idle(&mut self, context: &Context) {
        let (now, is_down) = context.input(|input| (input.time, input.pointer.primary_down()));
        if now < self.lingers_until {
            context.request_repaint_after_secs((self.lingers_until - now) as f32);
        } else if !is_down {
            self.release();
        }
    }

    pub fn release(&mut self) {
        self.lingers_until = 0.0;
        self.instance.end_gestures();
    }

    /// Changes values in gestures that overlap, so that hosts can undo them as one. What keeps them
    /// from being dangerously loud comes first.
    pub fn set_all(&mut self, values: impl IntoIterator<Item = (Param, f64)>) {
        let values: Vec<_> = values.into_iter().collect();
        let remedy = guard::remedy(&self.unmodulated, &values, self.setup);
        self.instance.clone().together(|| {
            for (param, value) in remedy.values.into_iter().chain(values) {
                self.drag(param, value);
            }
        });
        self.release();
        if !remedy.notes.is_empty() {
            self.notice = Some(Notice::Fault(remedy.notes.join(" ")));
        }
    }

    pub fn set(&mut self, param: Param, value: f64) {
        self.set_all([(param, value)]);
    }

    pub fn reset(&mut self, params: &[Param]) {
        let plugin = self.plugin();
        self.set_all(params.iter().map(|&param| (param, plugin.default_of(param))));
    }

    /// Shows the message of a success, or the cause of a failure.
    pub fn report(&mut self, outcome: Result<String, Error>) {
        self.notice =
            Some(outcome.map_or_else(|error| Notice::Fault(error.to_string()), Notice::Done));
    }

    /// Shows the message of a success. With warnings, it stays until it is dismissed.
    pub fn report_with(&mut self, message: String, warnings: &[String]) {
        self.notice = Some(match warnings {
            [] => Notice::Done(message),
            _ => Notice::Fault(format!("{message}\n{}", warnings.join("\n"))),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Widths;

    #[test]
    fn no_block_hears_half_of_an_edit() {
        let instance = Instance::new(Product::Panner, Widths { inputs: 1, outputs: 4 });
        instance.activate(48_000.0).unwrap();
        let angles = [Param::Azimuth, Param::Width, Param::Roll, Param::Elevation];
        let mut controls = Controls::new(instance.clone(), instance.member.clone());
        std::thread::scope(|scope| {
            let editor = scope.spawn(move || {
                for round in 0..500 {
                    controls.set_all(angles.map(|angle| (angle, f64::from(round % 2 * 45))));
                }
            });
            while !editor.is_finished() {
                drop(instance.audio());
                let running = instance.running.try_lock().unwrap();
                let heard =
                    angles.map(|angle| running.as_ref().unwrap().processor.settings().get(angle));
                assert_eq!(heard, [heard[0]; 4]);
            }
        });
    }
}
