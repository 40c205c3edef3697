//! Where the incoming sound comes from: the power of a Max-rE beam in every direction.

use super::{Detail, Grid, Kind, Projection};
use crate::editor::controls::Controls;
use crate::editor::memo::Memo;
use crate::editor::theme;
use crate::shared::level::METER_FRAME;
use egui::Ui;
use zonal_core::design::{self, Tuning};
use zonal_core::{Basis, MAX_CHANNELS, Rotation};

const SMOOTHING_SECONDS: f32 = 0.25;
/// The map spans this much below its strongest direction.
const RANGE_DB: f32 = 18.0;
/// Below -70 dBFS the map fades out.
const QUIET_POWER: f32 = 1e-7;
/// A smaller change of a shade is not seen.
const LEAST_CHANGE: f32 = 0.004;

#[derive(Default)]
pub(in crate::editor) struct Incoming {
    /// For each harmonic, its gain into the beam of every direction.
    beams: Memo<(Basis, Kind), Vec<Vec<f32>>>,
    power: Vec<f32>,
    /// What is on the screen, from 0 to 1.
    shades: Vec<f32>,
    next_snapshot: usize,
    /// Whether it stays dark enough for thin lines on top.
    pub is_backdrop: bool,
}

impl Incoming {
    pub fn paint(&mut self, ui: &Ui, view: &Projection, controls: &Controls) {
        self.paint_turned(ui, view, controls, Rotation::default());
    }

    /// The sound where `rotation` takes it.
    pub fn paint_turned(
        &mut self,
        ui: &Ui,
        view: &Projection,
        controls: &Controls,
        rotation: Rotation,
    ) {
        let grid = Grid::of(view.kind, Detail::Coarse);
        let basis = controls.basis();
        let format = controls.settings.format();
        let keep = (-ui.input(|input| input.unstable_dt) / SMOOTHING_SECONDS).exp();
        self.power.resize(grid.directions.len(), 0.0);
        for power in self.power.iter_mut() {
            *power *= keep;
        }

        let mut snapshots = controls.instance.meters.snapshots_since(&mut self.next_snapshot);
        let share = (1.0 - keep) / snapshots.len() as f32;
        snapshots.retain(|samples| {
            samples.iter().all(|sample| sample.abs() < 1e6)
                && samples.iter().any(|&sample| sample != 0.0)
        });
        let is_fading = snapshots.is_empty();
        for snapshot in snapshots {
            let mut heard = vec![0.0; self.power.len()];
            let mut harmonics: [f64; MAX_CHANNELS] = std::array::from_fn(|index| {
                f64::from(snapshot[format.channel(index)]) / format.scale(index)
            });
            if rotation != Rotation::default() {
                rotation.turn_harmonics(basis, &mut harmonics);
            }
            let beams = self.beams.get((basis, view.kind), |_| beams(grid, basis));
            for (gains, sample) in beams.iter().zip(harmonics.map(|sample| sample as f32)) {
                for (sum, gain) in heard.iter_mut().zip(gains) {
                    *sum += gain * sample;
                }
            }
            for (power, heard) in self.power.iter_mut().zip(heard) {
                *power += share * heard * heard;
            }
        }

        let peak = self.power.iter().copied().fold(0.0, f32::max);
        let is_dark = peak <= QUIET_POWER / 100.0;
        if is_dark {
            self.power.fill(0.0);
        }
        let mut moves = is_fading && !is_dark;
        self.shades.resize(self.power.len(), 0.0);
        for (shade, power) in self.shades.iter_mut().zip(&self.power) {
            let new = (1.0 + 10.0 * (power / peak.max(QUIET_POWER)).log10() / RANGE_DB).max(0.0);
            moves |= (std::mem::replace(shade, new) - new).abs() > LEAST_CHANGE;
        }
        if moves {
            ui.ctx().request_repaint_after(METER_FRAME);
        }
        let brightest = if self.is_backdrop { 0.6 } else { 1.0 };
        let colours: Vec<_> =
            self.shades.iter().map(|shade| theme::heat(brightest * shade)).collect();
        grid.paint(ui.painter(), view, &colours);
    }
}

fn beams(grid: &Grid, basis: Basis) -> Vec<Vec<f32>> {
    let order = zonal_core::Order::new(basis.order()).expect("a bus has a low order");
    let weights = design::MAX_RE.weights(order, basis.dimension(), &Tuning::default());
    let on_axis = weights.pattern(basis.dimension()).at_cosine(1.0);
    let mut beams = vec![Vec::new(); basis.count()];
    let mut gains = [0.0; MAX_CHANNELS];
    for &direction in &grid.directions {
        basis.evaluate(direction, &mut gains);
        for (index, gain) in gains.iter().enumerate().take(basis.count()) {
            let degree = basis.degree(index);
            let weight = basis.multiplicity(degree) * weights.as_slice()[degree] / on_axis;
            beams[index].push((gain * weight) as f32);
        }
    }
    beams
}
