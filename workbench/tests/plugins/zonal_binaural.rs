//! Zonal Binaural, as a row of the table.

use crate::{BUNDLES, RATE, assert_same, bundled, noise, start};
use zonal_core::files::preset::Preset;
use zonal_core::params::{Param, Plugin, Product, Settings};
use zonal_testhost::{clap, vst3};

#[test]
fn new_one_sounds_like_a_panner_that_is_set_up_for_headphones_in_both_formats() {
    let typed = [
        ("Binaural", "On"),
        ("Width", "60"),
        ("Hold", "Headphones"),
        ("Diffuse", "100"),
        ("Even Morph", "On"),
        ("Design B", "Cap"),
        ("Angle B", "360"),
        ("Reverb", "-15"),
        ("Decay", "0.5 s"),
        ("Size", "6 m"),
    ];
    let values = typed.map(|(name, text)| {
        let param = Product::Panner.param_named(name).unwrap();
        (param, param.parse(text).unwrap())
    });
    let sound = noise(&mut fastrand::Rng::with_seed(1), 2, 2000);
    let morph = [(0, Param::Morph, 75.0)];
    let mut panner = clap::Plugin::new(&bundled(), Product::Panner).unwrap();
    panner.load(&state_of(Settings::new(Product::Panner).with_all(values))).unwrap();
    panner.activate((2, 2), RATE, 2000).unwrap();
    let expected = panner.render(&sound, 2000, &morph).unwrap();

    let mut as_clap = clap::Plugin::start(&bundled(), Plugin::Binaural, (2, 2), RATE).unwrap();
    assert_eq!((as_clap.latency().unwrap(), as_clap.wants_restart()), (128, false));
    assert_same(&as_clap.render(&sound, 2000, &morph).unwrap(), &expected, 1e-6, "CLAP");
    let factory = vst3::load(&BUNDLES.vst3).unwrap();
    let mut as_vst3 = vst3::Plugin::start(&factory, Plugin::Binaural, (2, 2), RATE).unwrap();
    assert_same(&as_vst3.render(&sound, 2000, &morph).unwrap(), &expected, 1e-6, "VST3");
    assert!(vst3::Plugin::start(&factory, Plugin::Binaural, (2, 16), RATE).is_err());
}

fn state_of(settings: Settings) -> Vec<u8> {
    zonal_core::files::state::State { settings, window: None, room: None, head: None }.to_bytes()
}

#[test]
fn it_has_two_outputs_alone_and_hides_what_those_cannot_use() {
    let mut plugin = clap::Plugin::new(&bundled(), Plugin::Binaural).unwrap();
    let widths: Vec<_> = plugin.configs().unwrap().iter().map(|config| config.widths).collect();
    assert_eq!(widths, [(2, 2), (1, 2)]);
    let mut hidden = Product::Panner.params();
    hidden.retain(|&param| !Plugin::Binaural.has(param));
    assert_eq!(hidden, [Param::Compensate, Param::Format]);
}

#[test]
fn its_state_is_its_own_and_its_presets_are_shared_with_the_panner() {
    let settings = Settings::new(Plugin::Binaural).with(Param::Azimuth, 45.0);
    let state = start(&settings, (2, 2)).save().unwrap();
    assert!(clap::Plugin::new(&bundled(), Product::Panner).unwrap().load(&state).is_err());
    let mut other = clap::Plugin::new(&bundled(), Plugin::Binaural).unwrap();
    other.load(&state).unwrap();
    assert_eq!(other.save().unwrap(), state);

    let of_panner =
        Settings::new(Product::Panner).with(Param::Compensate, 2.0).with(Param::Roll, 9.0);
    let loaded = settings.with_all(Preset::new("", &of_panner).values_for(Plugin::Binaural));
    assert_eq!([Param::Compensate, Param::Roll].map(|param| loaded.get(param)), [0.0, 9.0]);
}
