//! `IUnitInfo`: a unit for each group of parameters.

use super::component::Component;
use super::wide;
use crate::shared::parameters::number_of;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

/// From the name, so that it stays when groups are added.
pub(super) fn id_of(group: &str) -> UnitID {
    number_of(group) as UnitID
}

/// Methods for programs, of which there are none.
macro_rules! declined {
    ($($name:ident($($kind:ty),*);)*) => {$(
        unsafe fn $name(&self, $(_: $kind),*) -> tresult {
            kResultFalse
        }
    )*};
}

impl IUnitInfoTrait for Component {
    unsafe fn getUnitCount(&self) -> int32 {
        1 + self.instance.parameters.groups().len() as int32
    }

    unsafe fn getUnitInfo(&self, index: int32, info: *mut UnitInfo) -> tresult {
        let unit = |id, parent, name| UnitInfo {
            id,
            parentUnitId: parent,
            name: wide(name),
            programListId: kNoProgramListId,
        };
        let groups = self.instance.parameters.groups();
        let found = match (index as usize).checked_sub(1) {
            None => Some(unit(kRootUnitId, kNoParentUnitId, "Root")),
            Some(place) => {
                groups.get(place).map(|group| unit(id_of(&group.name), kRootUnitId, &group.name))
            }
        };
        // SAFETY: the host's contract.
        unsafe { super::reply(info, found) }
    }

    unsafe fn getProgramListCount(&self) -> int32 {
        0
    }

    unsafe fn getSelectedUnit(&self) -> UnitID {
        kRootUnitId
    }

    declined! {
        getProgramListInfo(int32, *mut ProgramListInfo);
        getProgramName(ProgramListID, int32, *mut String128);
        getProgramInfo(ProgramListID, int32, Vst::CString, *mut String128);
        hasProgramPitchNames(ProgramListID, int32);
        getProgramPitchName(ProgramListID, int32, int16, *mut String128);
        selectUnit(UnitID);
        getUnitByBus(MediaType, BusDirection, int32, int32, *mut UnitID);
        setUnitProgramData(int32, int32, *mut IBStream);
    }
}
