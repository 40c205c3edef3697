//! t-designs, and what they do for a sampled pattern.

use crate::definitions::polynomial;
use crate::{assert_near, refusal};
use zonal_core::design::{self, Tuning};
use zonal_core::layout::{Layout, Loudspeaker};
use zonal_core::metrics::Metrics;
use zonal_core::t_design::{DEFAULT_TOLERANCE_DEGREES, find, strength};
use zonal_core::{Dimension, Direction, Order};

pub fn t_design(t: usize, dimension: Dimension) -> Layout {
    Layout::from_directions("design", &find(t, dimension, 1, |_| ()).unwrap()).unwrap()
}

#[test]
fn regular_solids_have_their_known_strength_even_in_whole_degrees() {
    for (name, t) in [
        ("Tetrahedron", 2),
        ("Octahedron", 3),
        ("Cube", 3),
        ("Icosahedron", 5),
        ("Dodecahedron", 5),
    ] {
        let layout = Layout::built_in(name).unwrap();
        let rounded = layout
            .real()
            .map(|each| Direction::from_degrees(each.azimuth.round(), each.elevation.round()));
        assert_eq!(layout.strength(0.0), t, "{name}");
        assert_eq!(
            strength(&rounded.collect::<Vec<_>>(), Dimension::SPHERE, DEFAULT_TOLERANCE_DEGREES),
            t,
            "{name}"
        );
    }
}

#[test]
fn ring_of_l_points_has_strength_l_minus_1() {
    for points in 3..=64 {
        let ring = Layout::built_in(&format!("Ring {points}")).unwrap();
        assert_eq!(
            (ring.dimension(), ring.strength(DEFAULT_TOLERANCE_DEGREES)),
            (Dimension::CIRCLE, points - 1)
        );
    }
}

#[test]
fn found_designs_are_small_and_cancel_every_polynomial_up_to_t() {
    for t in [1, 2, 3, 6, 9, 12] {
        let points = t_design(t, Dimension::SPHERE).directions();
        assert!(points.len() <= t * t / 2 + t + 4);
        for n in 1..=t {
            let pairs = points.iter().flat_map(|a| {
                points.iter().map(move |b| polynomial(n, Dimension::SPHERE, a.cosine_to(*b)))
            });
            assert_near(pairs.sum::<f64>() / points.len().pow(2) as f64, 0.0, 1e-12, (t, n));
        }
    }
    assert_eq!(t_design(5, Dimension::SPHERE), t_design(5, Dimension::SPHERE));
    assert!(refusal(find(31, Dimension::SPHERE, 1, |_| ())).contains("limit"));
}

#[test]
fn sums_equal_the_continuous_measures_from_t_of_2n_plus_1_and_not_below() {
    for (order, dimension) in
        [(2, Dimension::SPHERE), (4, Dimension::SPHERE), (5, Dimension::CIRCLE)]
    {
        for design in [design::BASIC, design::MAX_RE, design::SUPERCARDIOID] {
            let weights = design.weights(Order::new(order).unwrap(), dimension, &Tuning::default());
            let continuous = Metrics::new(&weights, dimension);
            let summed = t_design(2 * order + 1, dimension).survey(&weights);
            let pairs = [
                (summed.p, continuous.p),
                (summed.e, continuous.e),
                (summed.r_v, continuous.r_v),
                (summed.r_e, continuous.r_e),
            ];
            for (extent, expected) in pairs {
                for value in [extent.min, extent.max] {
                    assert_near(value, expected, 1e-10, (order, design.key));
                }
            }
            let weaker = t_design(2 * order, dimension).survey(&weights);
            assert_near(weaker.e.max, continuous.e, 1e-10, "energy needs only 2N");
            assert!(weaker.r_e.max - weaker.r_e.min > 1e-5, "{} at {order}", design.key);
        }
    }
}

#[test]
fn each_fault_of_a_room_has_its_own_message() {
    let fault = |places: &[(f64, usize)]| {
        let loudspeakers = places
            .iter()
            .map(|&(azimuth, channel)| Loudspeaker::new(azimuth, 0.0, channel))
            .collect();
        refusal(Layout::new("room", loudspeakers, vec![]).unwrap().check_playable())
    };
    assert!(fault(&[(0.0, 0), (90.0, 0)]).contains("channel 1 is used twice"));
    assert!(
        fault(&(0..65).map(|channel| (5.0 * channel as f64, channel)).collect::<Vec<_>>())
            .contains("more than the 64 outputs")
    );
}

#[test]
fn survey_of_a_dome_keeps_to_what_it_covers() {
    let order = zonal_core::Order::new(2).unwrap();
    let weights = design::MAX_RE.weights(order, Dimension::SPHERE, &Tuning::default());
    for name in ["7.1.4", "5.1.4", "5.1", "22.2"] {
        let survey = Layout::built_in(name).unwrap().survey(&weights);
        assert!(
            survey.r_v.min > 0.0 && survey.r_v.max < 2.0 && survey.direction_error.max < 90.0,
            "{name}: {survey:?}"
        );
    }
}

/// The arrangements are those of VST3's `vstspeaker.h`, in which channels follow their bits.
#[test]
fn beds_come_in_both_orders_and_follow_both_arrangements_of_a_host() {
    use zonal_core::layout::ChannelOrder::{Auto, Itu, Wav};
    for (name, order, host, after_lfe, mask) in [
        ("7.1.2", Itu, 0, "Lss Rss Lrs Rrs Ltm Rtm", None),
        ("7.1.2", Wav, 0, "Lrs Rrs Lss Rss Ltm Rtm", Some(0x563f)),
        ("7.1.2", Auto, 0x563f, "Lrs Rrs Lss Rss Ltm Rtm", Some(0x563f)),
        ("7.1.2", Auto, 0x0300_063f, "Lrs Rrs Lss Rss Ltm Rtm", None),
        ("9.1.6", Auto, 0, "Lss Rss Lrs Rrs Lw Rw Ltf Rtf Ltm Rtm Ltr Rtr", None),
        ("9.1.6", Wav, 0, "Lrs Rrs Lw Rw Lss Rss Ltf Rtf Ltr Rtr Ltm Rtm", None),
        ("9.1.6", Auto, 0x0302_d6ff, "Lrs Rrs Lw Rw Lss Rss Ltf Rtf Ltr Rtr Ltm Rtm", None),
        (
            "9.1.6",
            Auto,
            0x1800_0000_0302_d63f,
            "Lrs Rrs Lss Rss Ltf Rtf Ltr Rtr Ltm Rtm Lw Rw",
            None,
        ),
    ] {
        let layout = Layout::built_in(name).unwrap();
        let surround = layout.surround(order, host).unwrap();
        assert_eq!((surround.labels[4..].join(" "), surround.mask), (after_lfe.to_owned(), mask));
        let ordered = layout.in_order(order, host);
        let above_left =
            ordered.real().find(|each| surround.labels[each.channel] == "Ltm").unwrap();
        assert_eq!((above_left.azimuth, above_left.elevation), (90.0, 30.0));
    }
}
