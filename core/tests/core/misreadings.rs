//! Files that could be taken for something else, in silence.

use crate::labels::{ixml, open, wav};
use crate::{assert_near, data, refusal};
use zonal_core::files::audio::{Content, Encoding, Reader, Spec, Writer};
use zonal_core::files::automation::Automation;
use zonal_core::files::layout::LayoutFile;
use zonal_core::layout::{Layout, SpeakerBit};
use zonal_core::params::Product;
use zonal_core::{Format, Result};

fn layout(text: &str) -> Result<(Layout, String)> {
    let (file, warnings) = LayoutFile::parse_with_warnings(text.as_bytes(), "room")?;
    Ok((file.into_layout()?, warnings.concat()))
}

fn automation(text: &str) -> Result<Automation> {
    Automation::parse(text.as_bytes(), Product::Shaper)
}

/// ITU-R BS.2094 gives each id an order and a degree, which are those of FuMa's letters here.
#[test]
fn adm_ids_of_fuma_are_in_acn_order_and_older_files_stay_as_they_were_meant() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fuma.wav");
    let mut spec = Spec::new(48_000.0, 16, Encoding::Float32);
    spec.content =
        Some(Content::Ambisonic { format: Format::FuMa, order: 3, has_head_locked: false });
    Writer::with_spec(&path, &spec).unwrap().finish().unwrap();
    let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
    let ids =
        text.split("AT_000402").skip(1).map(|rest| i32::from_str_radix(&rest[..2], 16).unwrap());
    let degrees = [&[0][..], &[1, -1, 0], &[0, 1, -1, 2, -2], &[0, 1, -1, 2, -2, 3, -3]];
    assert!(
        ids.eq((0..)
            .zip(degrees)
            .flat_map(|(n, each)| each.iter().map(move |m| n * n + n + m + 1)))
    );

    let released = Reader::open(&data("audio/fuma-with-ids-in-its-own-order.wav")).unwrap();
    assert_eq!(
        (released.format(), &released.labels().ambisonic_channels),
        (Some(Format::FuMa), &None)
    );
}

#[test]
fn ixml_is_read_up_to_its_end_or_gets_a_warning() {
    let (name, text) = ixml("W,X,Y,Z");
    let leftovers = [&text[..], b"ME></TRACK></BWFXML>\xff"].concat();
    assert_eq!(open(&wav(4, 0, &[(name, leftovers)])).unwrap().format(), Some(Format::FuMa));
    let cut = open(&wav(4, 0, &[(name, text[..90].to_vec())])).unwrap();
    assert!(cut.labels().warnings[0].contains("iXML chunk cannot be read"));
}

#[test]
fn mask_may_name_only_the_first_channels() {
    let placed = |name: &str, mask, channels| {
        let mut named: Vec<_> = SpeakerBit::of_mask(mask).map(Some).collect();
        named.resize(channels, None);
        let layout = Layout::built_in(name).unwrap().on_channels_of(&named)?;
        layout.real().find(|each| each.channel == 4).map(|each| each.azimuth)
    };
    assert_eq!([placed("7.1.2", 0x63f, 10), placed("7.1.4", 0x3f, 12)], [Some(135.0); 2]);
    assert_eq!(placed("7.1", 0x3, 8), None);
}

#[test]
fn flac_is_read_past_a_count_that_is_too_low_and_up_to_a_tag() {
    let whole = std::fs::read(data("tones.flac")).unwrap();
    let expected = open(&whole).unwrap().read_to_end().unwrap();
    let mut short = whole.clone();
    short[22..26].copy_from_slice(&100u32.to_be_bytes());
    for file in [short, [&whole[..], b"TAG", &[b' '; 125]].concat()] {
        assert!(expected[0].len() > 100 && open(&file).unwrap().read_to_end().unwrap() == expected);
    }
}

#[test]
fn names_that_contradict_the_axes_get_a_warning() {
    for text in [
        "label,azimuth,elevation\nL,-30,0\nR,30,0\nC,0,0",
        "Rear left,250,0\nRear right,110,0\nFront,0,0",
        "name,x,y,z\nFL,-1,2,0\nFR,1,2,0\nC,0,2,0",
    ] {
        assert!(layout(text).unwrap().1.contains("is not to the left of"), "{text}");
    }
    assert_eq!(
        layout("L,30,0\nR,330,0\nLrs,135,0\nRrs,-135,0\nRL,110,0\nRR,-110,0").unwrap().1,
        ""
    );
}

#[test]
fn row_numbers_are_no_angles_and_percent_starts_a_comment() {
    for text in ["1 45\n2 -45\n3 135", "0,30\n1,-30", "1 2 0\n2 0 2\n3 -2 0"] {
        assert!(refusal(layout(text)).contains("counts up"), "{text}");
    }
    let (room, _) = layout("% practice room, 2 m\n% az el\n45 0\n-45 0\n% rear\n180 0").unwrap();
    assert_eq!(room.real().map(|each| each.azimuth).collect::<Vec<_>>(), [45.0, -45.0, 180.0]);
}

#[test]
fn only_a_name_or_a_type_makes_an_lfe() {
    for (header, lfe_channels) in [
        ("name,azimuth,elevation,bass to", &[][..]),
        ("Box,azimuth,elevation,note", &[]),
        ("name,azimuth,elevation,Speaker type", &[0]),
    ] {
        let (room, said) = layout(&format!("{header}\nA,45,0,Sub L\nB,-45,0,\nC,180,0,")).unwrap();
        assert_eq!(
            (room.lfe_channels(), said.contains("only a name")),
            (lfe_channels, lfe_channels.is_empty())
        );
    }
}

#[test]
fn whole_times_far_past_the_sound_may_be_milliseconds() {
    let doubts = |text: &str, seconds| automation(text).unwrap().warning_for(seconds);
    assert!(doubts("timestamp,yaw\n0,0\n2000,90", 2.0).unwrap().contains("time (ms)"));
    assert_eq!(doubts("timestamp,yaw\n0,0\n2000,90", 1800.0), None);
    assert_eq!(doubts("time (s),yaw\n0,0\n2000,90", 2.0), None);
}

#[test]
fn slow_log_takes_the_short_way_and_a_doubtful_one_says_so() {
    let log = |seconds: f64| {
        let rows = (0..10u8).map(|row| {
            format!("{},{}\n", f64::from(row) * seconds, (351 + 2 * u16::from(row)) % 360)
        });
        automation(&format!("time,yaw\n{}", rows.collect::<String>())).unwrap()
    };
    assert_near(log(0.2).values_at(900, 1000.0).next().unwrap().1, 0.0, 1e-3, "at the seam");
    assert!(log(0.2).warnings().is_empty() && log(5.0).warnings()[0].contains("write 361"));
}

#[test]
fn unknown_column_is_passed_over_unless_it_is_nearly_a_parameter() {
    let read = automation("time,yaw,battery,accuracy\n0,10,88,3").unwrap();
    assert!(read.params().count() == 1 && read.warnings()[0].contains("\"battery\" and 1 more"));
    for near in ["yaw,pich", "yaw,Mroph", "yaw,roll angle", "yaw,azimuth", "battery"] {
        assert!(
            refusal(automation(&format!("time,{near}\n0,10"))).contains("there is no"),
            "{near}"
        );
    }
}
