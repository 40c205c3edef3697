//! Names that programs were released against.

#[doc(hidden)]
pub type Rig = super::DecoderSet;
#[doc(hidden)]
pub type Remote = super::DecoderHandle;
