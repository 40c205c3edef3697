//! The stages that the chains are made of, one in each file.

mod beam;
mod binaural;
mod capsules;
mod convert;
mod decode;
mod diffuse;
mod encode;
mod equalise;
mod padding;
mod part;
mod place;
mod reverb;
mod rotate;
mod send;
mod switch;
mod test_noise;
mod to_sn3d;
mod weigh;

pub(super) use beam::Beams;
pub(super) use binaural::Binaural;
pub(super) use capsules::Capsules;
pub(super) use convert::Convert;
pub(super) use decode::Decode;
pub(super) use diffuse::Diffuse;
pub(super) use encode::Encode;
pub(super) use equalise::Equalise;
pub(super) use padding::Padding;
pub(super) use place::Place;
pub(super) use reverb::Reverb;
pub(super) use rotate::Rotate;
pub(super) use send::ReverbSend;
pub(super) use test_noise::TestNoise;
pub(super) use to_sn3d::ToSn3d;
pub(super) use weigh::Weigh;
