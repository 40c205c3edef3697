//! `IEditController`: the parameters as a host lists, prints and reads them, and the way to the view.

use super::component::Component;
use super::{view, wide};
use crate::host::window;
use crate::shared::parameters::Entry;
use std::sync::atomic::Ordering;
use vst3::ComRef;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsList, kIsWrapAround};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use zonal_core::params::Range;

impl Component {
    fn range(&self, id: ParamID) -> Option<Range> {
        self.instance.parameters.with_id(id).map(|entry| entry.param.range())
    }

    fn describe(&self, entry: &Entry) -> ParameterInfo {
        let param = entry.param;
        let range = entry.param.range();
        let (suffix, steps) = match range {
            Range::Continuous { .. } => (param.unit_suffix(), 0),
            _ => ("", entry.clap_span() as int32),
        };
        let list = if matches!(range, Range::Choice(_)) { kIsList } else { 0 };
        let wraps = if range.wraps() { kIsWrapAround } else { 0 };
        let automation = if param.is_automatable() { kCanAutomate } else { 0 };
        ParameterInfo {
            id: entry.id,
            title: wide(&param.name()),
            shortTitle: wide(&param.name()),
            units: wide(suffix),
            stepCount: steps,
            defaultNormalizedValue: range.position(self.instance.plugin.default_of(param)).into(),
            unitId: super::units::id_of(&param.group(self.instance.plugin.product())),
            flags: (automation | list | wraps) as int32,
        }
    }
}

impl IEditControllerTrait for Component {
    // The controller is the component, whose own state holds everything.
    unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> int32 {
        self.instance.parameters.entries().len() as int32
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        let entry = self.instance.parameters.entries().get(index as usize);
        // SAFETY: the host's contract.
        unsafe { super::reply(info, entry.map(|entry| self.describe(entry))) }
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        position: ParamValue,
        text: *mut String128,
    ) -> tresult {
        let range = if position.is_finite() { self.range(id) } else { None };
        let printed = range.map(|range| wide(&range.bare_text(range.value_at(position as f32))));
        // SAFETY: the host's contract.
        unsafe { super::reply(text, printed) }
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        position: *mut ParamValue,
    ) -> tresult {
        if text.is_null() {
            return kInvalidArgument;
        }
        let Some(entry) = self.instance.parameters.with_id(id) else {
            return kInvalidArgument;
        };
        let range = entry.param.range();
        // SAFETY: the host's contract, by which the text ends with a zero.
        let letters: Vec<TChar> =
            (0..).map(|at| unsafe { *text.add(at) }).take_while(|&letter| letter != 0).collect();
        let Ok(value) = entry.param.read(&String::from_utf16_lossy(&letters)) else {
            return kResultFalse;
        };
        // SAFETY: the host's contract.
        unsafe { super::reply(position, Some(range.position(range.limit(value)).into())) }
    }

    unsafe fn normalizedParamToPlain(&self, id: ParamID, position: ParamValue) -> ParamValue {
        self.range(id).map_or(position, |range| range.value_at(position as f32))
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, value: ParamValue) -> ParamValue {
        let whole = |range: Range| if range.is_continuous() { value } else { value.trunc() };
        self.range(id).map_or(value, |range| range.position(whole(range)).into())
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        let entry = self.instance.parameters.with_id(id);
        entry.map_or(0.0, |entry| entry.param.range().position(entry.value()).into())
    }

    unsafe fn setParamNormalized(&self, id: ParamID, position: ParamValue) -> tresult {
        let parameters = &self.instance.parameters;
        if !position.is_finite() {
            return kInvalidArgument;
        }
        let Some(entry) = parameters.with_id(id) else {
            return kInvalidArgument;
        };
        let echoes = &self.link.echoes;
        if echoes.is_on_controller(entry.place, position as f32, echoes.now()) {
            // A host with no timer passes a new `Output` on this way.
            self.link.review();
            return kResultOk;
        }
        entry.set_position(position);
        if self.is_processing.load(Ordering::Relaxed) {
            self.instance.changed_on_controller.announce(entry.place);
        } else {
            self.instance.parameters.changed.announce(entry.place);
        }
        self.instance.parameters.request_repaint();
        self.link.review();
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host's contract. Keeping the handler adds a reference.
        self.link
            .set_handler(unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, _name: FIDString) -> *mut IPlugView {
        if !window::can_open() {
            return std::ptr::null_mut();
        }
        view::create(self.instance.clone(), self.link.clone(), self.context.lock().clone())
    }
}
