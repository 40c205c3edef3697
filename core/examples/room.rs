//! Decodes a source on the left for a 5.1 room, and prints what each loudspeaker gets.

use zonal_core::decoder::Room;
use zonal_core::dsp::{DecoderSet, Processor, Setup};
use zonal_core::head::Head;
use zonal_core::layout::Layout;
use zonal_core::params::{Output, Product, Settings};
use zonal_core::{Direction, Format, harmonics};

fn main() -> zonal_core::Result<()> {
    let mut gains = [0.0; 16];
    harmonics::spherical(Direction::from_degrees(30.0, 0.0), &mut gains);
    let stream = gains.map(|gain| [gain as f32]);

    let layout = Layout::built_in("5.1")?;
    let mut room = Room::new(layout.clone())?;
    let setup = Setup::new(48_000.0, stream.len(), room.channels())?;
    // This is the slow part, so it does not belong on an audio thread.
    let set = DecoderSet::new(&mut room, &Head::built_in(), setup, &[Format::AmbiX]);
    let mut settings = Settings::new(Product::Decoder);
    settings.choose(Output::Loudspeakers);
    let mut decoder = Processor::decoder(settings, setup, set, Default::default());

    let mut feeds = vec![[0.0]; room.channels()];
    decoder.process(&stream, &mut feeds);
    for loudspeaker in layout.real() {
        println!("{:5}°: {:6.3}", loudspeaker.azimuth, feeds[loudspeaker.channel][0]);
    }
    Ok(())
}
