//! Which channels of a file are its Ambisonic stream, and in what format.

use super::job::Job;
use super::run::describe;
use anyhow::{Result, bail, ensure};
use zonal_core::files::audio::Reader;
use zonal_core::layout::Layout;
use zonal_core::params::{Param, Settings};
use zonal_core::{Basis, Format, MAX_CHANNELS};

/// The order at which `format` has just `count` channels.
pub fn order_of(format: Format, count: usize) -> Option<usize> {
    (0..count).find(|&order| format.basis(order).count() == count)
}

/// Whether `count` channels are a whole order and a head-locked pair.
pub fn ends_in_pair(format: Format, count: usize) -> bool {
    let fits = |count| order_of(format, count).is_some();
    count > 4 && !fits(count) && fits(count - 2) && !format.is_circular()
}

/// Four channels in FLAC or Ogg are far more often first order than the quad that they imply.
pub fn is_implied_quad(reader: &Reader) -> bool {
    reader.labels().are_loudspeakers_implied && reader.channels() == 4
}

/// The channels of a file that carry `format`, and those of a head-locked pair after them.
pub fn harmonics(reader: &Reader, format: Format) -> (Vec<usize>, Option<[usize; 2]>) {
    let mut channels = match &reader.labels().ambisonic_channels {
        Some(named) if reader.format() == Some(format) => named.clone(),
        _ => (0..reader.channels()).collect(),
    };
    let count = channels.len();
    let has_pair = ends_in_pair(format, count);
    let pair = if has_pair { channels.split_off(count - 2).try_into().ok() } else { None };
    (channels, pair)
}

impl Job<'_> {
    /// Takes the input's format from the file where it says one, and finds its order.
    pub fn ambisonic_input(&mut self, settings: &mut Settings) -> Result<Basis> {
        let format = self.take_format(settings)?;
        (self.channels, self.head_locked) = harmonics(&self.reader, format);
        let count = self.channels.len();
        let others = self.reader.channels() - count - self.head_locked.map_or(0, |pair| pair.len());
        if others > 0 {
            self.warn(format!("{others} of its channels are not Ambisonic, and are left out"));
        }

        let name = &self.name;
        let basis = format.bus_basis(count);
        let widest = format.bus_basis(MAX_CHANNELS);
        let (format_name, order) = (format.name(), basis.order());
        let is_order_given = self.was_asked(Param::Order) || self.was_asked(Param::InputOrder);
        if count > widest.count() {
            ensure!(
                is_order_given,
                "{name}: {count} channels are beyond {format_name} at its highest order, {order}. \
                 --order {order} takes the first {}",
                basis.count()
            );
            self.warn(format!("the channels above order {order} are left out"));
            self.channels.truncate(basis.count());
        } else if count != basis.count() {
            let (below, above) = (basis.count(), format.basis(order + 1).count());
            bail!(
                "{name}: {count} channels fit no order of {format_name}. The nearest counts are {below} and {above}"
            );
        }
        let pair = if self.head_locked.is_some() { " with head-locked stereo" } else { "" };
        self.extent = format!("order {order}{pair}");
        Ok(basis)
    }

    /// A flag comes first, then the file's label, and then a preset.
    fn take_format(&mut self, settings: &mut Settings) -> Result<Format> {
        let name = &self.name;
        let labels = self.reader.labels();
        let reason = match labels.format {
            _ if self.was_asked(Param::Format) => "as --format says".to_owned(),
            _ if let Some(place) = labels.capsules => bail!(
                "{name}: {place} says that these are a microphone's capsule signals (A-format). \
                 Convert them to B-format with its maker's converter, or give --format if that was done"
            ),
            Some((format, place)) => {
                settings.choose(format);
                format!("as {place} says")
            }
            None if let Some(content) = &labels.content => bail!(
                "{name}: this is {}, as its Zonal label says, and not Ambisonic. Give --format to read it so all the same",
                describe(content)
            ),
            None if settings.format() == Format::AmbiX => "as it names no format".to_owned(),
            None => "as the preset says".to_owned(),
        };
        let format = settings.format();
        let is_doubtful = self.reader.channels() > 2 && !is_implied_quad(&self.reader);
        if is_doubtful
            && !self.was_asked(Param::Format)
            && let Some((named, place)) = labels.loudspeakers.as_ref()
        {
            let room = Layout::of_channels(named)
                .map_or(String::new(), |layout| format!(" ({})", layout.name()));
            self.warn(format!(
                "{place} names loudspeakers{room}. Many programs write that on any channels, \
                 so they are taken as {}. If they do feed loudspeakers, use `zonal encode`",
                format.name()
            ));
        }
        self.reading = Some(format!("read as {}, {reason}", format.name()));
        Ok(format)
    }

    /// Says so if the file has a head-locked pair, for which `output` has no place.
    pub fn drop_head_locked(&mut self, output: &str) {
        if self.head_locked.take().is_some() {
            self.warn(format!(
                "its last two channels are head-locked stereo, which is left out of {output}"
            ));
        }
    }
}
