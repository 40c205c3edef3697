//! Callers may match and build these types in full, so they can take no new variant or field.
//! `cargo xtask compatibility` checks the rest.

use zonal_core::decoder::Method;
use zonal_core::design::Setting;
use zonal_core::dsp::{Processor, Remote, Rig, Setup};
use zonal_core::files::audio::{Container, Encoding, Written};
use zonal_core::files::layout::LayoutFile;
use zonal_core::files::preset::Preset;
use zonal_core::files::state::State;
use zonal_core::head::{Head, Measurement};
use zonal_core::layout::{Extent, Loudspeaker};
use zonal_core::params::{Output, Pair, Param, Product, Range, Settings, Side, Unit};
use zonal_core::{Basis, Format};

/// Fails to compile if the patterns leave out a variant or a field.
macro_rules! whole {
    ($($kind:ident: $pattern:pat,)*) => {$(
        const _: fn($kind) = |value| match value {
            $pattern => {}
        };
    )*};
}

whole! {
    Basis: Basis::Spherical(_) | Basis::Circular(_),
    Container: Container::Wav | Container::Amb | Container::Caf,
    Encoding: Encoding::Unsigned8 | Encoding::Integer(_) | Encoding::Float32 | Encoding::Float64,
    Format: Format::AmbiX | Format::N3d | Format::FuMa | Format::CircularSn2d | Format::CircularN2d,
    Method: Method::Sampling | Method::ModeMatching | Method::EnergyPreserving | Method::AllRad | Method::Optimised,
    Output: Output::Headphones | Output::Stereo | Output::Loudspeakers,
    Pair: Pair::Xy | Pair::Blumlein | Pair::MidSide,
    Product: Product::Panner | Product::Multi | Product::Shaper | Product::Beam | Product::Decoder,
    Range: Range::Continuous { min: _, max: _, skew: _, unit: _ } | Range::Count(_) | Range::Choice(_) | Range::Switch,
    Setting: Setting::Angle | Setting::Flatness | Setting::Sidelobes | Setting::Cutoff | Setting::Steepness,
    Side: Side::A | Side::B,
    Unit: Unit::None | Unit::Degrees | Unit::Bearing | Unit::Decibels | Unit::Percent,
    Extent: Extent { min: _, mean: _, max: _ },
    LayoutFile: LayoutFile { layout: _, decoder: _ },
    Loudspeaker: Loudspeaker { azimuth: _, elevation: _, radius: _, gain: _, channel: _, is_imaginary: _ },
    Measurement: Measurement { direction: _, ears: _, delays: _ },
    Preset: Preset { name: _, product: _, values: _ },
    State: State { settings: _, window: _, room: _, head: _ },
    Written: Written { frames: _, peak: _, clipped: _ },
}

#[test]
fn decoder_is_built_under_its_released_names() {
    let setup = Setup::new(48_000.0, 1, 2).unwrap();
    let rig = Rig::new(&mut Default::default(), &Head::built_in(), setup, &[Format::AmbiX]);
    let settings = Settings::new(Product::Decoder).with(Param::Output, 1.0);
    let mut stereo = [[0.0]; 2];
    Processor::decoder(settings, setup, rig, Remote::default().into())
        .process(&[[1.0]], &mut stereo);
    assert_eq!(stereo, [[0.5]; 2]);
}

/// Hosts that list group by group would else give released parameters other places.
#[test]
fn parameters_of_a_group_stand_together() {
    for product in zonal_core::params::Product::ALL {
        let mut groups: Vec<String> =
            product.params().into_iter().map(|param| param.group(product)).collect();
        groups.dedup();
        let distinct: std::collections::HashSet<&String> = groups.iter().collect();
        assert_eq!(distinct.len(), groups.len(), "{product:?}: {groups:?}");
    }
}
