//! The view of the waves: ready-made motions, and a row for each wave.

use super::controls::Controls;
use super::theme;
use super::widgets::{
    Slider, button, caption, card, choice, columns, cut_top, hint, list_menu, switch, title,
};
use egui::{Align2, Button, Rect, Ui};
use zonal_core::params::{Choice, Hold, Mover, Param, Plugin, Wave, musical_periods, period_name};
use zonal_core::text::trimmed;

/// What it moves, its shape, and its depth, period and phase.
type Setting = (Param, Wave, [f64; 3]);

/// Each with its name and its tooltip.
const MOTIONS: [(&str, &str, &[Setting]); 6] = {
    use Param::{Azimuth, Distance, Elevation};
    use Wave::{Ramp, Random, Sine, Square, Triangle};
    [
        ("Orbit", "Circles round you", &[(Azimuth, Ramp, [180.0, 8.0, 0.0])]),
        ("Pendulum", "Swings from side to side", &[(Azimuth, Sine, [70.0, 4.0, 0.0])]),
        (
            "Over the head",
            "Circles over you and under you",
            &[(Elevation, Ramp, [180.0, 8.0, 0.0])],
        ),
        (
            "Figure of eight",
            "Swings sideways, and twice as fast up and down",
            &[(Azimuth, Sine, [80.0, 8.0, 0.0]), (Elevation, Sine, [30.0, 4.0, 0.0])],
        ),
        (
            "Wander",
            "Drifts at random, the same way on every pass",
            &[(Azimuth, Random, [150.0, 4.0, 0.0]), (Elevation, Random, [45.0, 3.0, 0.0])],
        ),
        // The side changes just as the source passes the centre.
        (
            "Fly through",
            "Passes through you, from one side to the other",
            &[(Distance, Triangle, [-1.0, 8.0, 0.0]), (Azimuth, Square, [90.0, 16.0, 315.0])],
        ),
    ]
};
const SHARES: [f32; 5] = [0.8, 1.1, 1.0, 1.0, 1.0];

fn movers(plugin: Plugin) -> impl Iterator<Item = Mover> {
    Mover::ALL.iter().copied().filter(move |mover| plugin.has(mover.wave))
}

/// `None` if the plugin lacks one of the waves. A Shaper's yaw stands in for the azimuth.
fn values_of(settings: &[Setting], plugin: Plugin) -> Option<Vec<(Param, f64)>> {
    let mut values = Vec::new();
    for &(target, wave, [depth, period, phase]) in settings {
        let is_yaw = plugin.has(Param::SceneYaw) && target == Param::Azimuth;
        let target = if is_yaw { Param::SceneYaw } else { target };
        let mover = movers(plugin).find(|mover| mover.target == target)?;
        values.extend([
            (mover.depth, depth),
            (mover.period, period),
            (mover.phase, phase),
            (mover.wave, wave.value()),
        ]);
    }
    values.push((Param::FreeWaves, 1.0));
    Some(values)
}

/// It takes the place of any other way through the room, and leaves the wave of Morph alone.
fn start(controls: &mut Controls, values: Vec<(Param, f64)>) {
    let is_unused = |mover: &Mover| {
        mover.target != Param::Morph && values.iter().all(|value| value.0 != mover.wave)
    };
    let off: Vec<_> = movers(controls.plugin())
        .filter(is_unused)
        .map(|mover| (mover.wave, Wave::Off.value()))
        .collect();
    controls.set_all(values.into_iter().chain(off));
}

/// From wherever Morph stands, it reaches both designs.
fn breathe(controls: &mut Controls) {
    let morph = controls.unmodulated.get(Param::Morph);
    let setting = (Param::Morph, Wave::Sine, [morph.max(100.0 - morph), 8.0, 0.0]);
    let mut values = values_of(&[setting], controls.plugin()).unwrap_or_default();
    if controls.unmodulated.hold() == Hold::Off {
        values.push((Param::Hold, Hold::Headphones.value()));
    }
    if controls.unmodulated.get(Param::Diffuse) == 0.0 {
        values.push((Param::Diffuse, 100.0));
    }
    values.push((Param::EvenMorph, 1.0));
    controls.set_all(values);
}

pub(super) fn show(ui: &mut Ui, rect: Rect, controls: &mut Controls) {
    let plugin = controls.plugin();
    let mut room = card(ui, rect);
    let [heading, free, sync] = columns(cut_top(&mut room, theme::ROW), [2.0, 1.0, 1.3]);
    title(ui, heading, "Motion in time with the song");
    switch(ui, free, controls, Param::FreeWaves, "Free Waves");
    choice(ui, sync, controls, Param::Sync);

    let rows = [(); 2].map(|()| columns(cut_top(&mut room, theme::ROW), [1.0; 4]));
    let mut places = rows.into_iter().flatten();
    let mut is_clicked = |ui: &mut Ui, name, tip| {
        places.next().is_some_and(|place| button(ui, place, Button::new(name), tip).clicked())
    };
    for (name, tip, settings) in MOTIONS {
        if let Some(values) = values_of(settings, plugin)
            && is_clicked(ui, name, tip)
        {
            start(controls, values);
        }
    }
    if is_clicked(
        ui,
        "Breathe",
        "Morphs from A to B and back, with Hold, Diffuse and Even Morph on",
    ) {
        breathe(controls);
    }
    if is_clicked(ui, "Stop all", "Turns every wave off") {
        controls.set_all(movers(plugin).map(|mover| (mover.wave, Wave::Off.value())));
    }

    cut_top(&mut room, 4.0);
    for (place, text) in columns(cut_top(&mut room, 12.0), SHARES)
        .into_iter()
        .zip(["", "Wave", "Depth", "Period", "Phase"])
    {
        caption(ui.painter(), place.center(), Align2::CENTER_CENTER, text);
    }
    for mover in movers(plugin) {
        row(ui, cut_top(&mut room, theme::ROW), controls, mover);
    }
    let advice = "A wave swings round the value that you set, which you can still drag and automate. \
                  Type a period as 1/8, 1/8. or 1/8T, or as 2 bars.";
    hint(ui, room, advice, theme::DIM);
}

fn row(ui: &mut Ui, rect: Rect, controls: &mut Controls, mover: Mover) {
    let [name, wave, depth, period, phase] = columns(rect, SHARES);
    title(ui, name, &mover.target.name());
    if let Some(value) = list_menu(ui, wave, controls, mover.wave) {
        controls.set(mover.wave, value);
    }
    if mover.shape(&controls.unmodulated) == Wave::Off {
        return;
    }
    Slider::new(mover.depth, "").marks(&[0.0]).show(ui, depth, controls);
    let in_seconds = |seconds| format!("{} s", trimmed(seconds, 3));
    let names = if controls.unmodulated.is_on(Param::Sync) { in_seconds } else { period_name };
    Slider::new(mover.period, "").marks(&musical_periods()).named(names).show(ui, period, controls);
    Slider::new(mover.phase, "").marks(&[90.0, 180.0, 270.0]).show(ui, phase, controls);
}
