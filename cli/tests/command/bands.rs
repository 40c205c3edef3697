//! Frequency bands and ready-made matrices on the command line.

use crate::Folder;

#[test]
fn bands_are_flags_and_columns_of_every_render() {
    let folder = Folder::new();
    folder.write("dc.wav", &[vec![0.5; 4000]]);
    folder.run("encode dc.wav foa.wav --order 1");
    folder.write_text("bands.csv", "time,bands,crossover 1 (Hz),band order 1\n0,2,300 Hz,0\n");
    for (command, input, expected) in [
        ("encode --order 1", "dc.wav", &[500, 0, 0, 0][..]),
        ("shape", "foa.wav", &[500, 0, 0, 0]),
        ("beam --azimuth 180", "foa.wav", &[500]),
    ] {
        for bands in ["--bands 2 --crossover-1 300 --band-order-1 0", "--automation bands.csv"] {
            assert!(
                !folder
                    .run(&format!("{command} {input} out.wav {bands} --tail"))
                    .contains("warning")
            );
            let output = folder.read("out.wav");
            let settled: Vec<i32> =
                output.iter().map(|each| (1e3 * each[3999]).round() as i32).collect();
            assert_eq!(settled, expected, "{command}");
            assert!(output[0].len() > 4200 && output[0].last().unwrap().abs() < 1e-4);
        }
    }
    let said = folder.run("shape foa.wav out.wav --bands 2 --band-gain-3 6");
    assert!(said.contains("--band-gain-3 has no effect while --bands is 2"), "{said}");
}

#[test]
fn ready_made_matrix_brings_its_weights_unless_a_design_is_chosen() {
    let folder = Folder::new();
    folder.run("encode in.wav front.wav --order 2");
    let iem = |weights: &str| {
        let text = r#"{"Decoder": {"ExpectedInputNormalization": "sn3d", "Weights": "W",
            "Matrix": [[0.5, 0, 0, 0.5], [0.5, 0, 0, -0.5]]}}"#;
        text.replace("\"W\"", &format!("{weights:?}"))
    };
    let ambdec = "/dec/chan_mask 9\n/dec/freq_bands 1\n/dec/coeff_scale sn3d\nadd_spkr F 1 0 0\n\
        add_spkr B 1 180 0\n/matrix/{\norder_gain 1 0.5\nadd_row 0.5 0.5\nadd_row 0.5 -0.5\n/}";
    // Each design is that of the matrix's own first order.
    for (text, flags, expected) in [
        (iem("none"), "", [1000, 0]),
        (iem("maxrE"), "", [789, 211]),
        (iem("inPhase"), "", [667, 333]),
        (iem("inPhase"), " --design basic", [1000, 0]),
        (ambdec.to_owned(), "", [750, 250]),
    ] {
        folder.write_text("decoder.txt", &text);
        folder.run(&format!("decode front.wav out.wav --decoder decoder.txt{flags}"));
        assert_eq!(folder.gains("out.wav"), expected, "{text}{flags}");
    }
}

#[test]
fn plot_of_bands_names_its_crossovers_and_keeps_a_title_as_text() {
    let folder = Folder::new();
    let svg = folder.run("plot bands --bands 3 --crossover-2 1234 --band-order-1 0 --title a<b");
    assert!(["400", "1234", "a&lt;b"].iter().all(|text| svg.contains(&format!("\n{text}\n"))));
    assert_ne!(svg, folder.run("plot bands --bands 3 --crossover-2 1234 --title a<b"));
    assert!(folder.refusal("plot polar --bands 2").contains("is for `zonal plot bands`"));
    assert!(folder.refusal("plot bands --order 40").contains("--order"));
}
