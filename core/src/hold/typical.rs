//! The decoders that an encoder or a Shaper counts on, since it cannot know which one follows.
//!
//! Designing them takes seconds, so their powers are kept in a table. For each basis and each of its
//! degrees it has a row of 32-bit floats: the head's spectrum, and then the rooms' one power.

use super::{POINTS, Powers};
use crate::decoder::Room;
use crate::head::Head;
use crate::layout::Layout;
use crate::params::{Hold, Product, Settings};
use crate::{Basis, DesignSection, MAX_CHANNELS, MAX_DEGREES};

static TABLE: &[u8] = include_bytes!("../../assets/hold.powers");
const ROW: usize = POINTS + 1;
const ROOMS: [&str; 3] = ["7.1.4", "22.2", "Dodecahedron"];

fn bases() -> impl Iterator<Item = Basis> {
    (0..MAX_CHANNELS.isqrt()).map(Basis::Spherical).chain((0..MAX_DEGREES).map(Basis::Circular))
}

impl Powers {
    /// Those of the built-in head, or the mean of three rooms with height that a new Decoder plays
    /// with its own weights. Never allocates.
    pub fn typical(listener: Hold, basis: Basis) -> Self {
        let earlier = bases().take_while(|&each| each != basis).map(|each| each.order() + 1);
        let rows = TABLE.as_chunks::<4>().0.as_chunks::<ROW>().0.iter().skip(earlier.sum());
        let mut powers = Self::silent(basis);
        for (spectrum, row) in powers.of_degree.iter_mut().zip(rows.take(basis.order() + 1)) {
            let column = |point| if listener == Hold::Headphones { point } else { POINTS };
            *spectrum = std::array::from_fn(|point| f32::from_le_bytes(row[column(point)]));
        }
        powers
    }
}

fn derive_rows(basis: Basis) -> Vec<f32> {
    let decoder = Settings::new(Product::Decoder);
    let weights = DesignSection::new(&decoder, basis).weights(&decoder, 0.0);
    let of_room = |name| {
        let mut room = Layout::built_in(name).and_then(Room::new).expect("it is built in");
        Powers::of_decoding(&room.decoding(basis, decoder.method()))
    };
    let rooms = ROOMS.map(of_room);
    let head = Powers::of_head(&Head::built_in(), basis);
    let mut rows = Vec::new();
    for (degree, weight) in weights.into_iter().enumerate().take(basis.order() + 1) {
        let sum: f32 = rooms.iter().map(|room| room.of_degree[degree][0]).sum();
        rows.extend(head.of_degree[degree]);
        rows.push((weight * weight) as f32 * sum / ROOMS.len() as f32);
    }
    rows
}

/// Works the table out anew.
pub fn derive_table() -> Vec<u8> {
    bases().flat_map(derive_rows).flat_map(f32::to_le_bytes).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn table_holds_the_head_and_the_decoders_of_today() {
        for basis in [Basis::Spherical(1), Basis::Spherical(3), Basis::Circular(2)] {
            let [head, rooms] =
                [Hold::Headphones, Hold::Loudspeakers].map(|each| Powers::typical(each, basis));
            for (degree, row) in derive_rows(basis).chunks(ROW).enumerate() {
                let kept = head.of_degree[degree].iter().chain(&rooms.of_degree[degree][..1]);
                for (kept, derived) in kept.zip(row) {
                    assert!((kept / derived - 1.0).abs() < 0.02, "run cargo xtask assets");
                }
            }
        }
    }
}
