//! Keeps one click from making the sound dangerously loud. Automation and drags go past it.

use zonal_core::dsp::Setup;
use zonal_core::hold::{Drift, Powers};
use zonal_core::params::{Choice, Field, Hold, Normalise, Output, Param, Product, Settings};
use zonal_core::{DesignSection, Pattern, Shoebox};

/// In LU: the most that a `Normalise` may add when it comes back into effect.
const UNNOTICED: f64 = 3.0;
/// The most that any other click may add, which is heard as twice as loud.
const TOLERATED: f64 = 10.0;

/// What has to change along with an edit, and what to tell the user.
#[derive(Default)]
pub(super) struct Remedy {
    pub values: Vec<(Param, f64)>,
    pub notes: Vec<String>,
}

pub(super) fn remedy(before: &Settings, edit: &[(Param, f64)], setup: Setup) -> Remedy {
    let names = |wanted| edit.iter().any(|&(param, _)| param == wanted);
    let mut after = before.clone().with_all(edit.iter().copied());
    let mut remedy = Remedy::default();
    let was_hidden = before.hold() != Hold::Off || !is_weighted(before, setup);
    let added = rise(before, &after, setup);
    if was_hidden && !names(Param::Normalise) && added > UNNOTICED {
        let old = Param::Normalise.text(after.get(Param::Normalise));
        if after.choose(Normalise::Pressure) {
            remedy.values.push((Param::Normalise, Normalise::Pressure.value()));
            remedy.notes.push(format!(
                "Normalise is now Pressure, because {old} would have been {added:.0} LU louder."
            ));
        }
    }
    let added = rise(before, &after, setup).round();
    // Whoever sets Gain, as a saved preset does, has chosen the level.
    if added > TOLERATED && !names(Param::Gain) {
        remedy.values.push((Param::Gain, after.get(Param::Gain) - added));
        remedy
            .notes
            .push(format!("That adds {added} LU, so Gain has been turned down by as much."));
    }
    remedy
}

fn is_weighted(settings: &Settings, setup: Setup) -> bool {
    match settings.product() {
        _ if settings.plugin().has(Param::Focus) => false,
        Product::Decoder => settings.weighs(settings.output()),
        product => !setup.monitors(product) || setup.is_binaural(settings),
    }
}

/// In LU, for the listener who gets the most. Coming back up to the level of Basic does not count.
fn rise(before: &Settings, after: &Settings, setup: Setup) -> f64 {
    let listeners: &[Hold] = match (after.product(), after.output()) {
        (Product::Decoder, Output::Headphones) => &[Hold::Headphones],
        (Product::Decoder, _) => &[Hold::Loudspeakers],
        _ if setup.is_binaural(after) => &[Hold::Headphones],
        _ if after.hold() != Hold::Off => &[after.hold()],
        _ => &[Hold::Headphones, Hold::Loudspeakers],
    };
    // A Gain above 0 dB may be making up for a quiet design.
    let usual = -after.get(Param::Gain).max(0.0);
    let rise = |&listener: &Hold| {
        let [before, after] =
            [before, after].map(|each| with_hall(each, loudness(each, setup, listener)));
        after - before.max(usual)
    };
    listeners.iter().map(rise).fold(0.0, f64::max)
}

/// A loudness in LU, at the nearest source's range, and with the energy of the walls and the tail.
fn with_hall(settings: &Settings, direct: f64) -> f64 {
    let power = |param, unless: f64| {
        if settings.plugin().has(param) { settings.level(param).powi(2) } else { unless }
    };
    let sources =
        (0..settings.whole(Param::Sources) as u8).map(|source| Param::Source(source, Field::Range));
    let ranges = sources.chain([Param::Range]).filter(|&range| settings.plugin().has(range));
    let nearest = ranges.map(|range| settings.get(range)).reduce(f64::min).unwrap_or(1.0);
    let of_walls = match power(Param::Walls, 0.0) {
        0.0 => 0.0,
        power => power * reflected_energy(settings, nearest),
    };
    let direct = power(Param::Dry, 1.0) * 10f64.powf(direct / 10.0) / nearest.powi(2);
    10.0 * (direct + of_walls + power(Param::Reverb, 0.0)).log10()
}

/// For a source in front.
fn reflected_energy(settings: &Settings, range: f64) -> f64 {
    let (hall, source) = (Shoebox::new(settings.get(Param::Size)), [range, 0.0, 0.0]);
    let left = hall.reflectance(settings.get(Param::Decay)).powi(2);
    let energy = |(place, image): (usize, [f64; 3])| {
        left.powi(if place < Shoebox::FIRST_IMAGES { 1 } else { 2 })
            / image.iter().map(|part| part * part).sum::<f64>()
    };
    hall.giving_way_to(source).images(source).into_iter().enumerate().map(energy).sum()
}

/// In LU against Basic, without `Gain`: that of the loudest source in the loudest band.
fn loudness(settings: &Settings, setup: Setup, listener: Hold) -> f64 {
    if !is_weighted(settings, setup) {
        return 0.0;
    }
    let basis = setup.basis_for(settings);
    if settings.product() == Product::Beam {
        // A custom pattern can be loudest beside its axis.
        let peak = |section: &DesignSection| -> f64 {
            let pattern =
                Pattern::new(&section.weights(settings, 0.0)[..=basis.order()], basis.dimension());
            (0..=90).map(|step| pattern.at_degrees(2.0 * f64::from(step)).abs()).fold(0.0, f64::max)
        };
        let bands = DesignSection::of_each_band(settings, basis);
        return 20.0 * bands.iter().map(peak).fold(1.0, f64::max).log10();
    }
    if settings.plugin().has(Param::Array) && settings.get(Param::Order) > 1.0 {
        // The bass has a low order, which `Normalise` turns up the most.
        let bass = loudness(&settings.clone().with(Param::Order, 1.0), setup, listener);
        return bass.max(
            Drift::new(settings, basis, &Powers::typical(listener, basis), 0.0, 1.0).loudness,
        );
    }
    let sources = 0..settings.whole(Param::Sources).max(1) as u8;
    let offsets = sources.map(|source| settings.get(Param::Source(source, Field::Morph)));
    let ends = [f64::min, f64::max].map(|pick| offsets.clone().reduce(pick).unwrap_or(0.0));
    let powers = Powers::typical(listener, basis);
    let [first, last] =
        ends.map(|offset| Drift::new(settings, basis, &powers, offset, 1.0).loudness);
    let bands = &Param::BAND_GAINS[..if settings.bands() > 1 { settings.bands() } else { 0 }];
    first.max(last) + bands.iter().map(|&gain| settings.get(gain)).fold(0.0, f64::max)
}
