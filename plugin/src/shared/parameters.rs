//! The values of an instance's parameters, which any thread can read and set.

use super::changed::ChangedParams;
use atomic_float::{AtomicF32, AtomicF64};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use zonal_core::params::{Param, Plugin, Range, Settings};

/// One parameter.
pub struct Entry {
    pub param: Param,
    /// The number that both formats know it by.
    pub id: u32,
    /// The text that the number is made from. An OSC pattern is tried on each.
    pub key: Box<str>,
    /// Its place in the list.
    pub place: usize,
    range: Range,
    /// In 32 bits, as hosts have it, so that a state sounds like the automation that set it.
    value: AtomicF32,
    /// A CLAP host's modulation, as a share of the range.
    offset: AtomicF64,
}

impl Entry {
    fn new(plugin: Plugin, place: usize, param: Param) -> Self {
        Self {
            param,
            id: number_of(&param.id()),
            key: param.id().into(),
            place,
            range: param.range(),
            value: AtomicF32::new(plugin.default_of(param) as f32),
            offset: AtomicF64::new(0.0),
        }
    }

    /// The value that sounds, with a CLAP host's modulation.
    #[inline]
    pub fn value(&self) -> f64 {
        self.modulated(self.unmodulated())
    }

    #[inline]
    fn modulated(&self, value: f64) -> f64 {
        let offset = self.offset.load(Ordering::Relaxed);
        if offset == 0.0 { value } else { self.shifted(value, offset) }
    }

    /// The value that is saved.
    #[inline]
    pub fn unmodulated(&self) -> f64 {
        self.range.widen(self.value.load(Ordering::Relaxed))
    }

    /// The value that sounds as `heard` under the present modulation, as far as there is one.
    pub fn value_for(&self, heard: f64) -> f64 {
        let offset = self.offset.load(Ordering::Relaxed);
        if offset == 0.0 { heard } else { self.shifted(heard, -offset) }
    }

    fn shifted(&self, value: f64, offset: f64) -> f64 {
        let position = f64::from(self.range.position(value)) + offset;
        self.range
            .value_at(if self.range.wraps() { position.rem_euclid(1.0) } else { position } as f32)
    }

    /// What a position of 1 is in CLAP, where stepped parameters count their steps.
    #[inline]
    pub fn clap_span(&self) -> f64 {
        let (min, max) = self.range.ends();
        if self.range.is_continuous() { 1.0 } else { max - min }
    }

    /// A value on CLAP's scale.
    pub fn clap_value(&self, value: f64) -> f64 {
        match self.range.is_continuous() {
            true => self.range.position(value).into(),
            false => value - self.range.ends().0,
        }
    }

    #[inline]
    pub fn set(&self, value: f64) {
        self.value.store(value as f32, Ordering::Relaxed);
    }

    /// Takes a host's position from 0 to 1, and ignores NaN and infinity.
    pub fn set_position(&self, position: f64) {
        self.take_position(position);
    }

    /// The same, and returns the new [`value`](Self::value), which is quicker than reading it back.
    #[inline]
    pub(crate) fn take_position(&self, position: f64) -> f64 {
        if !position.is_finite() {
            return self.value();
        }
        let value = self.range.value_at(position as f32);
        self.set(value);
        self.modulated(value)
    }

    /// The position of something on CLAP's scale.
    #[inline]
    pub(crate) fn clap_position(&self, value: f64) -> f64 {
        if self.range.is_continuous() { value } else { value / self.clap_span() }
    }

    /// Takes a CLAP host's offset on the position, and ignores NaN and infinity.
    pub fn modulate(&self, offset: f64) {
        if offset.is_finite() {
            self.offset.store(offset, Ordering::Relaxed);
        }
    }
}

/// Parameters that hosts list together.
pub struct Group {
    pub name: String,
    pub params: Vec<Param>,
}

/// The parameters of one instance.
pub struct Parameters {
    pub plugin: Plugin,
    pub changed: ChangedParams,
    /// Whether an open editor shows something old.
    needs_repaint: AtomicBool,
    /// Those that hosts list, and then the own weights.
    entries: Box<[Entry]>,
    listed: usize,
    /// Places in `entries`, hashed by id with linear probing: a lookup is due for every event.
    places: Box<[Option<u16>]>,
    /// Places in `entries`, by [`Param::index`].
    by_index: Box<[u16]>,
    groups: OnceLock<Vec<Group>>,
}

impl Parameters {
    pub fn new(plugin: Plugin) -> Self {
        let params = plugin.params();
        let listed = params.len();
        let params = params.into_iter().chain(Param::all_own_weights()).enumerate();
        let entries: Box<[Entry]> =
            params.map(|(place, param)| Entry::new(plugin, place, param)).collect();
        let mut places = vec![None; (4 * entries.len()).next_power_of_two()];
        let mut by_index = vec![0; Param::COUNT];
        for entry in &entries[..listed] {
            let free = slots(entry.id, places.len()).find(|&slot| places[slot].is_none());
            places[free.expect("the table is never full")] = Some(entry.place as u16);
        }
        for entry in &entries {
            by_index[entry.param.index()] = entry.place as u16;
        }
        Self {
            plugin,
            changed: ChangedParams::default(),
            needs_repaint: AtomicBool::new(false),
            entries,
            listed,
            places: places.into(),
            by_index: by_index.into(),
            groups: OnceLock::new(),
        }
    }

    /// Sets a value outside the audio callback, which picks it up with its next block.
    pub fn set(&self, param: Param, value: f64) {
        if value.is_finite()
            && let Some(entry) = self.entry(param)
        {
            entry.set(param.range().limit(value));
            self.changed.announce(entry.place);
            self.request_repaint();
        }
    }

    #[inline]
    pub fn request_repaint(&self) {
        self.needs_repaint.store(true, Ordering::Release);
    }

    pub fn take_repaint_request(&self) -> bool {
        self.needs_repaint.swap(false, Ordering::Acquire)
    }

    /// Those that hosts and OSC reach.
    pub fn entries(&self) -> &[Entry] {
        &self.entries[..self.listed]
    }

    /// With the own weights.
    pub fn all_entries(&self) -> &[Entry] {
        &self.entries
    }

    /// In the order of their first parameters.
    pub fn groups(&self) -> &[Group] {
        self.groups.get_or_init(|| {
            let mut groups: Vec<Group> = Vec::new();
            for &Entry { param, .. } in self.entries() {
                let name = param.group(self.plugin.product());
                match groups.iter_mut().find(|group| group.name == name) {
                    Some(group) => group.params.push(param),
                    None => groups.push(Group { name, params: vec![param] }),
                }
            }
            groups
        })
    }

    /// `None` for a parameter that the plugin lacks.
    pub fn entry(&self, param: Param) -> Option<&Entry> {
        let entry = self.entries.get(usize::from(self.by_index[param.index()]));
        entry.filter(|entry| entry.param == param)
    }

    #[inline]
    pub fn with_id(&self, id: u32) -> Option<&Entry> {
        let places = slots(id, self.places.len()).map_while(|slot| self.places[slot]);
        places.map(|place| &self.entries[usize::from(place)]).find(|entry| entry.id == id)
    }

    /// The value that sounds, or 0 for a parameter that the plugin lacks.
    pub fn value(&self, param: Param) -> f64 {
        self.entry(param).map_or(0.0, Entry::value)
    }

    /// The same, as it is saved.
    pub fn unmodulated(&self, param: Param) -> f64 {
        self.entry(param).map_or(0.0, Entry::unmodulated)
    }

    /// All values as they sound.
    pub fn settings(&self) -> Settings {
        self.collect(Entry::value)
    }

    /// All values as they are saved.
    pub fn unmodulated_settings(&self) -> Settings {
        self.collect(Entry::unmodulated)
    }

    fn collect(&self, value: fn(&Entry) -> f64) -> Settings {
        Settings::new(self.plugin)
            .with_all(self.entries.iter().map(|entry| (entry.param, value(entry))))
    }
}

/// The number that hosts know a name by. Projects store it.
pub fn number_of(id: &str) -> u32 {
    id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & !(1 << 31)
}

/// The slots to try for `id`, in a table whose size is a power of two.
#[inline]
fn slots(id: u32, size: usize) -> impl Iterator<Item = usize> {
    let first = (id.wrapping_mul(0x9e37_79b1) >> 16) as usize;
    (first..first + size).map(move |slot| slot & (size - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn value_that_a_position_returns_is_the_one_that_is_read_back() {
        for &plugin in Plugin::ALL {
            for entry in Parameters::new(plugin).entries() {
                for (step, offset) in (0..=360).flat_map(|step| [(step, 0.0), (step, 0.1)]) {
                    entry.modulate(offset);
                    let value = entry.take_position(f64::from(step) / 360.0);
                    assert_eq!(
                        [value, entry.take_position(f64::NAN)],
                        [entry.value(); 2],
                        "{}",
                        entry.key
                    );
                }
            }
        }
    }
}
