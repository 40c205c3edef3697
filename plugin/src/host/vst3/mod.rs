//! The VST3 entry points and factory.
//!
//! Every `unsafe` block in this adapter relies on the same contract: the host passes pointers that
//! are null or valid for the call.

// The bindings give enum constants another integer type on Windows.
#![allow(clippy::unnecessary_cast)]

mod component;
mod controller;
#[cfg(all(unix, not(target_os = "macos")))]
mod doorbell;
mod echoes;
mod keys;
mod link;
mod processor;
mod queues;
mod raw;
mod strokes;
mod track;
mod units;
mod view;

use super::{VENDOR, VERSION};
use crate::buses::Variant;
use component::Component;
use raw::{c_array, write_text};
use std::ffi::c_void;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

const CATEGORY: &str = "Audio Module Class";
const SUBCATEGORIES: &str = "Fx|Spatial|Ambisonics";
const SDK_VERSION: &str = "VST 3.7.9";
const CARDINALITY: int32 = PClassInfo_::ClassCardinality_::kManyInstances as int32;
const CLASS_FLAGS: uint32 = Vst::ComponentFlags_::kSimpleModeSupported as uint32;

fn class_id(variant: Variant) -> TUID {
    let mut id = [0; 16];
    id.copy_from_slice(
        format!("Zonal.{:_<8.8}{}", variant.plugin.key(), variant.channels).as_bytes(),
    );
    if cfg!(windows) {
        // There an id is a GUID, whose first three fields are little-endian.
        for field in [0..4, 4..6, 6..8] {
            id[field].reverse();
        }
    }
    id.map(|byte| byte as _)
}

fn wide<const ROOM: usize>(text: &str) -> [char16; ROOM] {
    let mut letters = [0; ROOM];
    write_text(&mut letters, text.encode_utf16());
    letters
}

/// Stores `answer`, if there is one and somewhere to put it.
///
/// # Safety
///
/// `place` must be null or valid for writing.
unsafe fn reply<T>(place: *mut T, answer: Option<T>) -> tresult {
    // SAFETY: the caller's promise.
    if unsafe { raw::reply(place, answer) } { kResultOk } else { kInvalidArgument }
}

/// The two longer descriptions of a class differ only in how they hold text.
macro_rules! class_info {
    ($kind:ident, $index:ident, $text:ident) => {
        Variant::all().nth($index as usize).map(|variant| $kind {
            cid: class_id(variant),
            cardinality: CARDINALITY,
            category: c_array(CATEGORY),
            name: $text(&variant.name()),
            classFlags: CLASS_FLAGS,
            subCategories: c_array(SUBCATEGORIES),
            vendor: $text(VENDOR),
            version: $text(VERSION),
            sdkVersion: $text(SDK_VERSION),
        })
    };
}

struct Factory;

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        let flags = PFactoryInfo_::FactoryFlags_::kUnicode as int32;
        let factory =
            PFactoryInfo { vendor: c_array(VENDOR), url: c_array(""), email: c_array(""), flags };
        // SAFETY: the host's contract.
        unsafe { reply(info, Some(factory)) }
    }

    unsafe fn countClasses(&self) -> int32 {
        Variant::all().count() as int32
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        let describe = |variant: Variant| PClassInfo {
            cid: class_id(variant),
            cardinality: CARDINALITY,
            category: c_array(CATEGORY),
            name: c_array(&variant.name()),
        };
        // SAFETY: the host's contract.
        unsafe { reply(info, Variant::all().nth(index as usize).map(describe)) }
    }

    unsafe fn createInstance(
        &self,
        id: FIDString,
        iid: FIDString,
        out: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: the host's contract, by which both ids have 16 bytes.
        unsafe {
            if iid.is_null() || out.is_null() {
                return kInvalidArgument;
            }
            let id = id.cast::<TUID>().as_ref();
            let Some(variant) = Variant::all().find(|&variant| Some(&class_id(variant)) == id)
            else {
                return kInvalidArgument;
            };
            let component = ComWrapper::new(Component::new(variant.plugin, variant.widths()));
            // The query adds the host's reference, and ours ends with this block.
            component.as_com_ref::<FUnknown>().map_or(kNoInterface, |unknown| {
                ((*(*unknown.as_ptr()).vtbl).queryInterface)(unknown.as_ptr(), iid.cast(), out)
            })
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host's contract.
        unsafe { reply(info, class_info!(PClassInfo2, index, c_array)) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host's contract.
        unsafe { reply(info, class_info!(PClassInfoW, index, wide)) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}

/// A new reference to the factory.
#[unsafe(export_name = "GetPluginFactory")]
pub extern "system" fn factory() -> *mut IPluginFactory {
    let factory = ComWrapper::new(Factory).to_com_ptr::<IPluginFactory>();
    factory.map_or(std::ptr::null_mut(), |factory| factory.into_raw())
}

#[cfg_attr(windows, unsafe(export_name = "InitDll"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(all(unix, not(target_os = "macos")), unsafe(export_name = "ModuleEntry"))]
extern "system" fn enter() -> bool {
    true
}

#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(all(unix, not(target_os = "macos")), unsafe(export_name = "ModuleExit"))]
extern "system" fn leave() -> bool {
    true
}

fn outcome(succeeded: bool) -> tresult {
    if succeeded { kResultOk } else { kResultFalse }
}
