//! Mixing in the scene: mute, gain, morph, solo, and several sources at once.

use crate::TURN;
use crate::harness::{EditorHarness, track};
use egui::{Event, Modifiers};
use zonal_core::params::{Field, Param, Product};
use zonal_plugin::{Edit, Instance};
use zonal_testhost::vst3;

fn scene() -> EditorHarness {
    let mut decoder = EditorHarness::new(Product::Decoder, 16);
    decoder.page("Scene");
    decoder
}

fn edits(instance: &Instance) -> Vec<(Param, Edit)> {
    std::iter::from_fn(|| instance.take_edit()).collect()
}

/// W, once every fade is over, for 1 on the first input and 0.25 on the second.
fn heard(instance: &Instance) -> f32 {
    const FRAMES: usize = 4800;
    let inputs = [[1.0f32; FRAMES], [0.25; FRAMES]];
    let mut outputs = vec![[0.0f32; FRAMES]; 16];
    let sinks: Vec<_> = outputs.iter_mut().map(|channel| channel.as_mut_ptr()).collect();
    // SAFETY: every channel has that many frames, and nothing else uses them meanwhile.
    unsafe {
        instance.audio().render(&inputs.each_ref().map(|each| each.as_ptr()), &sinks, 0..FRAMES)
    };
    outputs[0][FRAMES - 1]
}

#[test]
fn mute_gain_and_morph_are_gestures_of_the_sources_own_plugin() {
    let _turn = TURN.lock();
    let voice = track(Product::Panner, "Voice", &[]);
    let drums = track(Product::Multi, "Drums", &[]);
    let mut decoder = scene();
    let of_second = [Field::Gain, Field::Morph, Field::Mute].map(|field| Param::Source(1, field));
    for (name, instance, params, left) in [
        ("Voice", &voice, [Param::Gain, Param::Morph, Param::Mute], 0.0),
        ("Drums 2", &drums, of_second, 1.0),
    ] {
        decoder.click(&format!("Gain of {name}")).enter("-6");
        let morph = format!("Morph of {name}");
        decoder.wheel(&morph, 1.0).wheel(&morph, 1.0).pause().click(&format!("Mute of {name}"));
        let told = edits(instance);
        let gestures = params.map(|param| EditorHarness::gesture(&told, param));
        assert_eq!(gestures, [vec![-6.0], vec![5.0, 10.0], vec![1.0]]);
        assert_eq!(heard(instance), left);
    }
    assert!(decoder.edits().is_empty());
    assert!(decoder.click("Gain of Voice").enter("loud").fault().contains("not a number"));
    decoder.click("Undo");
    assert!(heard(&drums) > 1.1);
}

#[test]
fn solo_is_heard_but_is_no_edit_is_not_saved_and_ends_with_its_editor() {
    let _turn = TURN.lock();
    let voice = track(Product::Panner, "Voice", &[]);
    let drums = track(Product::Multi, "Drums", &[]);
    let mut decoder = scene();
    let saved =
        |decoder: &EditorHarness| [&voice, &drums, &decoder.instance].map(|each| each.save());
    let before = saved(&decoder);
    let both = || [heard(&voice), heard(&drums)];
    assert_eq!(both(), [1.25, 1.25]);
    decoder.click("Solo of Drums 2");
    assert_eq!(both(), [0.0, 0.25]);
    // Automation cannot lift it.
    voice.set(Param::Mute, 0.0);
    let late = track(Product::Panner, "Late", &[]);
    assert_eq!([heard(&voice), heard(&late)], [0.0; 2]);
    decoder.settle().click("Solo of Voice");
    assert_eq!(both(), [1.25, 0.25]);
    assert!(saved(&decoder) == before && edits(&voice).is_empty() && edits(&drums).is_empty());
    decoder.click("End solo").click("Solo of Late");
    assert_eq!(both(), [0.0; 2]);
    drop(late);
    assert!(both() == [1.25; 2] && !decoder.settle().says("End solo"));
    decoder.click("Solo of Voice");
    assert_eq!(both(), [1.25, 0.0]);
    let EditorHarness { harness, instance: _open_in_the_host, .. } = decoder;
    drop(harness);
    assert_eq!(both(), [1.25; 2]);
}

#[test]
fn bounce_ignores_a_solo_from_its_first_sample() {
    let _turn = TURN.lock();
    // SAFETY: the factory comes with a reference of its own.
    let factory = unsafe { ::vst3::ComPtr::from_raw(zonal_plugin::host::vst3::factory()) }.unwrap();
    let mut panner = vst3::Plugin::start(&factory, Product::Panner, (1, 4), 48_000.0).unwrap();
    let _voice = track(Product::Panner, "Voice", &[]);
    let mut decoder = scene();
    let play =
        |panner: &mut vst3::Plugin| panner.render(&[[1.0; 4000]], 100, &[]).unwrap().remove(0);
    play(&mut panner);
    decoder.click("Solo of Voice");
    let fade = play(&mut panner);
    assert!(
        fade[0] > 0.99 && fade[3999] == 0.0 && fade.windows(2).all(|pair| pair[0] - pair[1] < 0.01)
    );
    panner.is_offline = true;
    assert_eq!(play(&mut panner), [1.0; 4000]);
    panner.is_offline = false;
    assert_eq!(play(&mut panner)[3999], 0.0);
}

#[test]
fn sources_in_a_frame_or_clicked_with_ctrl_move_together_in_one_step() {
    let _turn = TURN.lock();
    let tracks = [("A", 90.0), ("B", 45.0), ("C", -135.0)]
        .map(|(name, azimuth)| track(Product::Panner, name, &[(Param::Azimuth, azimuth)]));
    let azimuths = || tracks.each_ref().map(|each| each.settings().get(Param::Azimuth).round());
    let mut decoder = scene();
    let [from, to] = [(0.6, 0.3), (0.1, -0.3)].map(|(left, up)| decoder.on("Map view", left, up));
    decoder.drag(&[from, from.lerp(to, 0.5), to]).pause().drag_round(45.0, 15.0).pause();
    assert_eq!(azimuths(), [60.0, 15.0, -135.0]);
    assert_eq!(EditorHarness::gesture(&edits(&tracks[0]), Param::Azimuth).len(), 2);
    decoder.send(Event::ModifiersChanged(Modifiers::CTRL));
    for azimuth in [15.0, -135.0] {
        decoder.drag(&[decoder.on_horizon(azimuth)]).pause();
    }
    decoder.send(Event::ModifiersChanged(Modifiers::NONE)).drag_round(60.0, 0.0).pause();
    assert_eq!(azimuths(), [0.0, 15.0, 165.0]);
    decoder.click("Undo");
    assert_eq!(azimuths(), [60.0, 15.0, -135.0]);
    decoder.drag(&[decoder.on_horizon(60.0)]).pause().drag_round(60.0, 90.0);
    assert_eq!(azimuths(), [90.0, 15.0, -135.0]);
}
