//! Which channels of a file are its Ambisonic stream, and in what format.

use super::job::Job;
use anyhow::{Result, bail, ensure};
use zonal_core::params::{Param, Settings};
use zonal_core::{Basis, Format, MAX_CHANNELS};

impl Job<'_> {
    /// Takes the input's format from the file where it says one, and finds its order.
    pub fn ambisonic_input(&mut self, settings: &mut Settings) -> Result<Basis> {
        let format = self.take_format(settings)?;
        let name = self.input().display().to_string();
        let labels = self.reader.labels();
        let total = self.reader.channels();
        if self.reader.format() == Some(format)
            && let Some(named) = labels.ambisonic_channels.clone()
        {
            if named.len() < total {
                eprintln!(
                    "warning: {name}: {} of its channels are not Ambisonic, and are left out",
                    total - named.len()
                );
            }
            self.channels = named;
        }
        let count = self.channels.len();
        let fits = |count: usize| (0..count).any(|order| format.basis(order).count() == count);
        if count > 4 && !fits(count) && fits(count - 2) && !format.is_circular() {
            self.head_locked = self.channels.split_off(count - 2).try_into().ok();
        }

        let count = self.channels.len();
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
            eprintln!("warning: {name}: the channels above order {order} are left out");
            self.channels.truncate(basis.count());
        } else if count != basis.count() {
            let (below, above) = (basis.count(), format.basis(order + 1).count());
            bail!(
                "{name}: {count} channels fit no order of {format_name}. The nearest counts are {below} and {above}"
            );
        }
        Ok(basis)
    }

    /// A flag comes first, then the file's label, and then a preset.
    fn take_format(&mut self, settings: &mut Settings) -> Result<Format> {
        let name = self.input().display();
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
            None if settings.format() == Format::AmbiX => "as it names no format".to_owned(),
            None => "as the preset says".to_owned(),
        };
        let format = settings.format();
        let is_doubtful = !labels.are_loudspeakers_implied && self.channels.len() > 2;
        if is_doubtful
            && !self.was_asked(Param::Format)
            && let Some((_, place)) = labels.loudspeakers.as_ref()
        {
            eprintln!(
                "warning: {name}: {place} names loudspeakers. Many programs write that on any channels, \
                 so they are taken as {}. If they do feed loudspeakers, use `zonal encode`",
                format.name()
            );
        }
        self.reading = Some(format!("read as {}, {reason}", format.name()));
        Ok(format)
    }

    /// Says so if the file has a head-locked pair, for which `output` has no place.
    pub fn drop_head_locked(&mut self, output: &str) {
        if self.head_locked.take().is_some() {
            let name = self.input().display();
            eprintln!(
                "warning: {name}: its last two channels are head-locked stereo, which is left out of {output}"
            );
        }
    }
}
