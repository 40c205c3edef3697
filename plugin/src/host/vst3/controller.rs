//! `IEditController`: the wrapper describes and prints the parameters, and makes the view.

use super::component::Component;
use std::sync::atomic::Ordering;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComRef};
use zonal_core::params::Range;

impl IEditControllerTrait for Component {
    forward! {
        IEditControllerTrait;
        fn setComponentState(state: *mut IBStream) -> tresult;
        fn setState(state: *mut IBStream) -> tresult;
        fn getState(state: *mut IBStream) -> tresult;
        fn getParameterCount() -> int32;
        fn getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        fn getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        fn normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        fn plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        fn getParamNormalized(id: ParamID) -> ParamValue;
    }

    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        // SAFETY: the host's contract. The wrapper returns a new reference, or null.
        let view = unsafe { ComPtr::from_raw(self.stock.createView(name)) };
        view.map_or(
            std::ptr::null_mut(),
            if crate::host::IS_X11 { super::view::wrap } else { ComPtr::into_raw },
        )
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // The wrapper's own check lets the index one past the end through.
        let Some(entry) = self.instance.parameters.entries().get(index as usize) else {
            return kInvalidArgument;
        };
        // SAFETY: the host's contract. The wrapper succeeds only if it has filled `info`.
        unsafe {
            let result = self.stock.getParameterInfo(index, info);
            let range = entry.param.range();
            if result == kResultOk && matches!(range, Range::Choice(_)) {
                (*info).flags |= ParameterInfo_::ParameterFlags_::kIsList as int32;
            }
            if result == kResultOk && range.wraps() {
                (*info).flags |= ParameterInfo_::ParameterFlags_::kIsWrapAround as int32;
            }
            result
        }
    }

    unsafe fn setParamNormalized(&self, id: ParamID, position: ParamValue) -> tresult {
        let parameters = &self.instance.parameters;
        let Some(entry) = parameters.with_id(id).filter(|_| position.is_finite()) else {
            return kInvalidArgument;
        };
        entry.set_position(position);
        if self.is_processing.load(Ordering::Relaxed) {
            self.instance.shown.announce(entry);
        } else {
            self.instance.unheard.announce(entry);
        }
        self.instance.repaint.request_repaint();
        self.link.review_latency();
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host's contract. Keeping the handler adds a reference.
        self.link
            .set_handler(unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr()));
        kResultOk
    }
}
