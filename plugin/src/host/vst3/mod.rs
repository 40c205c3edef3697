//! The VST3 entry points and factory.
//!
//! Every `unsafe` block in this adapter relies on the same contract: the host passes pointers that
//! are null or valid for the call.

// The bindings give enum constants another integer type on Windows.
#![allow(clippy::unnecessary_cast)]

/// Methods of one interface that go to `self.stock` as they are.
macro_rules! forward {
    ($interface:ident; $(fn $name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $name(&self, $($argument: $kind),*) -> $result {
            // SAFETY: the host's contract is the wrapper's too.
            unsafe { $interface::$name(&self.stock, $($argument),*) }
        }
    )*};
}

mod component;
mod controller;
mod link;
mod processor;
mod queues;
mod timer;
mod view;

use crate::Widths;
use component::Component;
use nice_plug::wrapper::vst3::PluginInfo;
use std::ffi::c_void;
use std::sync::LazyLock;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};
use zonal_core::MAX_CHANNELS;
use zonal_core::params::Product;

/// A product with a default width. Hosts that never negotiate reach order 7 by the wide class.
struct Variant {
    product: Product,
    channels: usize,
    id: [u8; 16],
    name: String,
}

static VARIANTS: LazyLock<Vec<Variant>> = LazyLock::new(|| {
    let variant = |product: Product, channels: usize| {
        let mut id = [0; 16];
        id.copy_from_slice(format!("Zonal.{:_<8}{channels}", product.key()).as_bytes());
        if cfg!(windows) {
            // There an id is a GUID, whose first three fields are little-endian.
            [0..4, 4..6, 6..8].into_iter().for_each(|field| id[field].reverse());
        }
        let width = if channels == Widths::DEFAULT { "" } else { " (64 channels)" };
        Variant { product, channels, id, name: format!("{}{width}", product.name()) }
    };
    let all = |channels| Product::ALL.map(|product| variant(product, channels));
    [Widths::DEFAULT, MAX_CHANNELS].into_iter().flat_map(all).collect()
});

/// Stores what `describe` makes of one class.
///
/// # Safety
///
/// `place` must be null or valid for writing.
unsafe fn describe<T>(index: int32, place: *mut T, describe: fn(&PluginInfo) -> T) -> tresult {
    let Some(variant) = VARIANTS.get(index as usize).filter(|_| !place.is_null()) else {
        return kInvalidArgument;
    };
    let info = PluginInfo {
        cid: &variant.id,
        name: &variant.name,
        subcategories: "Fx|Spatial|Ambisonics".to_owned(),
        vendor: super::VENDOR,
        version: super::VERSION,
        url: "",
        email: "",
    };
    // SAFETY: the caller's promise.
    unsafe { place.write(describe(&info)) };
    kResultOk
}

struct Factory;

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host's contract.
        unsafe { describe(0, info, PluginInfo::create_factory_info) }
    }

    unsafe fn countClasses(&self) -> int32 {
        VARIANTS.len() as int32
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host's contract.
        unsafe { describe(index, info, PluginInfo::create_class_info) }
    }

    unsafe fn createInstance(
        &self,
        id: FIDString,
        iid: FIDString,
        out: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: the host's contract, by which both ids have 16 bytes.
        unsafe {
            let id = id.cast::<[u8; 16]>().as_ref().filter(|_| !iid.is_null() && !out.is_null());
            let Some(variant) = VARIANTS.iter().find(|variant| Some(&variant.id) == id) else {
                return kInvalidArgument;
            };
            let component = ComWrapper::new(Component::new(variant.product, variant.channels));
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
        unsafe { describe(index, info, PluginInfo::create_class_info_2) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host's contract.
        unsafe { describe(index, info, PluginInfo::create_class_info_unicode) }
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
