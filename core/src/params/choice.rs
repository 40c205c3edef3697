//! Which parameter each list of choices belongs to.

use super::{Compensate, Hold, Input, Normalise, Output, Param};
use crate::Format;
use crate::decoder::Method;
use crate::layout::ChannelOrder;

/// An enum that lists the values of one parameter.
pub trait Choice: Copy {
    /// That parameter.
    const PARAM: Param;

    /// The parameter's value for this choice.
    fn value(self) -> f64;
}

macro_rules! choices_of {
    ($($name:ident),+) => {$(
        impl Choice for $name {
            const PARAM: Param = Param::$name;

            fn value(self) -> f64 {
                f64::from(self as u8)
            }
        }
    )+};
}

choices_of!(ChannelOrder, Compensate, Format, Hold, Input, Method, Normalise, Output);
