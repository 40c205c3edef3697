//! `clap.params`: the parameters as a host lists, prints and reads them.

use super::plugin::MainThread;
use super::process::AudioThread;
use clack_extensions::params::*;
use clack_plugin::prelude::*;
use std::ffi::CStr;
use std::fmt::{self, Write};
use zonal_core::params::{Param, Range};

fn flags(param: Param) -> ParamInfoFlags {
    let mut flags = match param.range() {
        range if range.wraps() => ParamInfoFlags::IS_PERIODIC,
        Range::Continuous { .. } => ParamInfoFlags::empty(),
        Range::Choice(_) => ParamInfoFlags::IS_STEPPED | ParamInfoFlags::IS_ENUM,
        Range::Count(_) | Range::Switch => ParamInfoFlags::IS_STEPPED,
    };
    if param.is_automatable() {
        flags |= ParamInfoFlags::IS_AUTOMATABLE | ParamInfoFlags::IS_MODULATABLE;
    }
    flags
}

impl PluginMainThreadParams for MainThread<'_> {
    fn count(&self) -> u32 {
        self.instance.parameters.entries().len() as u32
    }

    fn get_info(&self, index: u32, writer: &mut ParamInfoWriter) {
        let Some(entry) = self.instance.parameters.entries().get(index as usize) else { return };
        let plugin = self.instance.plugin;
        writer.set(&ParamInfo {
            id: ClapId::new(entry.id),
            flags: flags(entry.param),
            cookie: Default::default(),
            name: entry.param.name().as_bytes(),
            module: entry.param.group(plugin.product()).as_bytes(),
            min_value: 0.0,
            max_value: entry.clap_span(),
            default_value: entry.clap_value(plugin.default_of(entry.param)),
        });
    }

    fn get_value(&self, id: ClapId) -> Option<f64> {
        let entry = self.instance.parameters.with_id(id.get())?;
        Some(entry.clap_value(entry.unmodulated()))
    }

    fn value_to_text(
        &self,
        id: ClapId,
        value: f64,
        writer: &mut ParamDisplayWriter,
    ) -> fmt::Result {
        let entry = self.instance.parameters.with_id(id.get()).ok_or(fmt::Error)?;
        if !value.is_finite() {
            return Err(fmt::Error);
        }
        let position = entry.clap_position(value) as f32;
        let text = entry.param.text(entry.param.range().value_at(position));
        writer.write_str(&text[..text.floor_char_boundary(writer.remaining_len())])
    }

    fn text_to_value(&self, id: ClapId, text: &CStr) -> Option<f64> {
        let entry = self.instance.parameters.with_id(id.get())?;
        let value = entry.param.read(text.to_str().ok()?).ok()?;
        Some(entry.clap_value(entry.param.range().limit(value)))
    }

    fn flush(&self, input: &InputEvents, output: &mut OutputEvents) {
        self.shared.flush(input, output);
    }
}

impl PluginAudioProcessorParams for AudioThread<'_> {
    fn flush(&mut self, input: &InputEvents, output: &mut OutputEvents) {
        self.shared.flush(input, output);
    }
}
