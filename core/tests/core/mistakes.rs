//! The checked ways refuse what the plain ones take in silence, and say what kind of fault it is.

use zonal_core::dsp::{Processor, Setup};
use zonal_core::files::audio::Reader;
use zonal_core::files::preset::Preset;
use zonal_core::params::{Field, Output, Param, Product, Settings, Side};
use zonal_core::{Basis, ErrorKind, Result, Rotation, design};

fn kind<T>(result: Result<T>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

#[test]
fn product_has_its_parameters_and_no_others() {
    let everything: Vec<Param> = Product::ALL.into_iter().flat_map(Product::params).collect();
    for product in Product::ALL {
        let own = product.params();
        for &param in &everything {
            let result = Settings::new(product).try_set(param, param.default(product));
            let expected = (!own.contains(&param)).then_some(ErrorKind::NoSuchParameter);
            assert_eq!(kind(result), expected, "{product:?} {param:?}");
        }
    }
}

#[test]
fn refused_change_leaves_a_processor_as_it_was() {
    let settings = Settings::new(Product::Multi);
    let mut multi = Processor::new(settings.clone(), Setup::new(48_000.0, 2, 4).unwrap());
    for (param, value, expected) in [
        (Param::Source(64, Field::Gain), -6.0, ErrorKind::NoSuchParameter),
        (Param::Gain, 25.0, ErrorKind::OutOfRange),
        (Param::Source(0, Field::Azimuth), f64::NAN, ErrorKind::OutOfRange),
        (Param::Sources, 1.5, ErrorKind::Invalid),
    ] {
        assert_eq!(kind(multi.try_set(param, value)), Some(expected));
    }
    assert_eq!(*multi.settings(), settings);
    let last = Param::source(63, Field::Azimuth).unwrap();
    assert_eq!((multi.try_set(last, 450.0), multi.settings().get(last)), (Ok(true), 90.0));
    assert_eq!(kind(Param::source(64, Field::Azimuth)), Some(ErrorKind::OutOfRange));
}

#[test]
fn choices_are_set_by_their_own_types() {
    let mut settings = Settings::new(Product::Decoder);
    assert!(
        settings.choose(Output::Stereo) && settings.choose_design(Side::A, design::CAP).unwrap()
    );
    assert_eq!((settings.output(), settings.design(Side::A)), (Output::Stereo, design::CAP));
    let refused = settings.choose_design(Side::A, design::Design::APPROXIMATIONS[0]);
    assert_eq!(kind(refused), Some(ErrorKind::UnknownName));
}

#[test]
fn rotation_refuses_an_order_above_7_and_too_few_gains() {
    let turn = |basis, count| {
        kind(
            Rotation::from_degrees([90.0, 0.0, 0.0])
                .try_turn_harmonics(basis, &mut vec![1.0; count]),
        )
    };
    assert_eq!([turn(Basis::Spherical(7), 64), turn(Basis::Circular(40), 81)], [None; 2]);
    let refusals = [turn(Basis::Spherical(8), 81), turn(Basis::Spherical(2), 8)];
    assert_eq!(refusals, [Some(ErrorKind::OutOfRange); 2]);
}

#[test]
fn kind_outlasts_the_name_of_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("missing");
    let missing = Some(ErrorKind::Io(std::io::ErrorKind::NotFound));
    assert_eq!([kind(Preset::read(&path)), kind(Reader::open(&path))], [missing; 2]);
    assert_eq!(kind(Product::Panner.param_named("azimut")), Some(ErrorKind::UnknownName));
}
