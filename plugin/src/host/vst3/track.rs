//! `IInfoListener`: the name and the colour of the track.

use super::component::Component;
use vst3::ComRef;
use vst3::Steinberg::Vst::ChannelContext::{IInfoListenerTrait, kChannelColorKey, kChannelNameKey};
use vst3::Steinberg::Vst::{IAttributeList, IAttributeListTrait};
use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};
use zonal_core::files::tags::Tag;

impl IInfoListenerTrait for Component {
    unsafe fn setChannelContextInfos(&self, list: *mut IAttributeList) -> tresult {
        // SAFETY: the host's contract.
        let Some(list) = (unsafe { ComRef::from_raw(list) }) else { return kInvalidArgument };
        // The size is in bytes, but some hosts take it for letters. There is room for either.
        let mut letters = [0; 512];
        let mut argb = 0;
        // SAFETY: both places are valid, and as large as the host is told.
        let [has_name, has_colour] = unsafe {
            [
                list.getString(kChannelNameKey, letters.as_mut_ptr(), letters.len() as u32),
                list.getInt(kChannelColorKey, &mut argb),
            ]
        }
        .map(|result| result == kResultOk);
        let old = self.instance.member.track.lock().clone();
        let name = letters.split(|&letter| letter == 0).next().unwrap_or_default();
        let name = if has_name { String::from_utf16_lossy(name) } else { old.name };
        let [.., red, green, blue] = argb.to_be_bytes();
        let colour =
            if has_colour { (argb != 0).then_some([red, green, blue]) } else { old.colour };
        self.instance.set_track(Tag::new(&name, colour));
        kResultOk
    }
}
