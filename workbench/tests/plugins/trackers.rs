//! Head trackers into a Decoder in a host, over 127.0.0.1.

use crate::allocator::linked_vst3;
use crate::osc::{Sender, ending, scene};
use crate::{RATE, assert_same, bundled};
use clack_extensions::render::{PluginRender, RenderMode};
use serde_json::{Value, json};
use zonal_core::Rotation;
use zonal_core::params::{Param, Product, Settings};
use zonal_testhost::clap::Plugin;
use zonal_testhost::vst3;

#[test]
fn every_dialect_gives_the_pose_of_its_own_program_within_30_ms() {
    // Half of 60 degrees about z, and of 40 about y, where it lowers the nose.
    let (about_z, about_y) = ([0.866_025_4, 0.0, 0.0, 0.5], [0.939_692_6, 0.0, 0.342_020_1, 0.0]);
    type Messages<'a> = &'a [(&'a str, &'a [f32])];
    let cases: [(Value, Messages, [f64; 3]); _] = [
        (json!({}), &[("/adm/lis/ypr", &[30.0, 20.0, 10.0])], [30.0, 20.0, 10.0]),
        (json!({}), &[("/ypr", &[30.0, 20.0, 10.0])], [30.0, -20.0, 10.0]),
        (
            json!({}),
            &[("/roll", &[10.0]), ("/yaw", &[30.0]), ("/pitch", &[20.0])],
            [30.0, -20.0, 10.0],
        ),
        (json!({}), &[("/orientation", &[30.0, 20.0, 10.0])], [-30.0, 20.0, 10.0]),
        (json!({}), &[("/quaternion", &about_y), ("/quaternion", &[0.0; 4])], [0.0, -40.0, 0.0]),
        (json!({}), &[("/SceneRotator/ypr", &[0.0, 20.0, 0.0])], [0.0, 20.0, 0.0]),
        (
            json!({}),
            &[("/SceneRotator/yaw", &[90.0]), ("/SceneRotator/roll", &[30.0])],
            [-90.0, 30.0, 0.0],
        ),
        (json!({}), &[("/SceneRotator/quaternions", &about_z)], [-60.0, 0.0, 0.0]),
        (
            json!({}),
            &[
                ("/SceneRotator/qw", &[0.0]),
                ("/SceneRotator/qz", &[3.0]),
                ("/SceneRotator/qw", &[3.0]),
            ],
            [-90.0, 0.0, 0.0],
        ),
        (json!({ "flip_yaw": true }), &[("/yaw", &[30.0])], [-30.0, 0.0, 0.0]),
        (json!({ "flip_pitch": true }), &[("/quaternion", &about_y)], [0.0, 40.0, 0.0]),
        (json!({ "flip_roll": true }), &[("/roll", &[30.0])], [0.0, 0.0, -30.0]),
        (
            json!({ "invert": true }),
            &[("/SceneRotator/ypr", &[30.0, 20.0, 10.0])],
            [30.0, -20.0, 10.0],
        ),
    ];
    for (osc, messages, pose) in cases {
        let sender = Sender::new();
        let mut tracked = sender.plugin(Product::Decoder, osc);
        tracked.render(&scene(), 128, &[]).unwrap();
        for (address, values) in messages {
            sender.send(address, values);
        }
        assert_eq!(sender.values(&mut tracked, ["head_yaw"]), [0.0]);
        let mut fixed = Plugin::start(&bundled(), Product::Decoder, (4, 4), RATE).unwrap();
        let angles: Vec<_> = Param::HEAD_ANGLES
            .into_iter()
            .zip(pose)
            .map(|(param, angle)| (0, param, angle))
            .collect();
        let expected = ending(fixed.render(&scene(), 128, &angles).unwrap());
        assert_same(
            &ending(tracked.render(&scene(), 128, &[]).unwrap()),
            &expected,
            1e-5,
            messages,
        );
    }
}

#[test]
fn bounce_is_the_same_with_and_without_a_tracker_in_both_formats() {
    let [tracked, untracked] = [50.0, 0.0].map(|yaw| {
        let sender = Sender::new();
        let mut clap = sender.plugin(Product::Decoder, json!({}));
        let other = Sender::new();
        let mut vst3 = vst3::Plugin::start(&linked_vst3(), Product::Decoder, (4, 4), RATE).unwrap();
        vst3.load(&other.state(Product::Decoder, json!({}))).unwrap();
        let turn = |clap: &mut Plugin, vst3: &vst3::Plugin, degrees: f32| {
            sender.send("/yaw", &[degrees]);
            other.send("/yaw", &[degrees]);
            sender.flush("/zonal", &mut || clap.save().unwrap());
            other.flush("/zonal", &mut || vst3.save().unwrap());
        };
        let mut play = |is_offline: bool, degrees| {
            turn(&mut clap, &vst3, degrees);
            let mode = if is_offline { RenderMode::Offline } else { RenderMode::Realtime };
            let render = clap.extension::<PluginRender>().unwrap();
            render.set(&clap.instance.plugin_handle(), mode).unwrap();
            vst3.is_offline = is_offline;
            // Silence lets what was played before ring out, but gives a pose no time to leave.
            let sound = scene().map(|channel| [vec![0.0; 512], channel, vec![0.0; 608]].concat());
            [clap.render(&sound, 128, &[]).unwrap(), vst3.render(&sound, 128, &[]).unwrap()]
        };
        [play(false, yaw), play(true, -yaw), play(false, yaw)]
    });
    assert!(tracked[1] == untracked[1]);
    for (live, format) in [0, 2].into_iter().flat_map(|live| [(live, 0), (live, 1)]) {
        assert!(tracked[live][format] != untracked[live][format]);
    }
}

#[test]
fn sensor_that_is_worn_askew_is_recentred_by_osc_and_stays_so_in_a_saved_project() {
    let sender = Sender::new();
    let heading = Rotation::from_degrees([65.0, 0.0, 0.0]);
    let tilt = Rotation::from_degrees([0.0, 20.0, -10.0]);
    let read = |plugin: &mut Plugin, head: [f64; 3]| {
        let reading = heading.after(Rotation::from_degrees(head)).after(tilt);
        sender.send("/quaternion", &reading.quaternion().map(|part| part as f32));
        sender.flush("/zonal", &mut || plugin.save().unwrap());
    };
    let assert_heard = |plugin: &mut Plugin, head: [f64; 3]| {
        let turned =
            Settings::new(Product::Decoder).with_all(Param::HEAD_ANGLES.into_iter().zip(head));
        let [heard, expected] = [plugin, &mut crate::start(&turned, (4, 4))].map(|plugin| {
            plugin.render(&[[0.0; 9600]; 4], 128, &[]).unwrap();
            plugin.render(&scene(), 128, &[]).unwrap();
            ending(plugin.render(&scene(), 128, &[]).unwrap())
        });
        assert_same(&heard, &expected, 1e-4, "");
    };
    let mut first = sender.plugin(Product::Decoder, json!({}));
    read(&mut first, [0.0; 3]);
    sender.send("/zonal/recentre", &[]);
    for head in [[150.0, 0.0, 0.0], [-40.0, 30.0, 15.0]] {
        read(&mut first, head);
        assert_heard(&mut first, head);
    }

    let saved = first.save().unwrap();
    drop(first);
    let mut reopened = Plugin::start(&bundled(), Product::Decoder, (4, 4), RATE).unwrap();
    reopened.load(&saved).unwrap();
    assert_heard(&mut reopened, [0.0; 3]);
    read(&mut reopened, [150.0, 0.0, 0.0]);
    assert_heard(&mut reopened, [150.0, 0.0, 0.0]);
}
