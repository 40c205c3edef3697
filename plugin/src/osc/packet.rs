//! From a datagram to its messages, within fixed limits. Time tags are ignored.

use rosc::{OscMessage, OscPacket, OscType};

/// In bytes.
pub(super) const LONGEST_PACKET: usize = 16 << 10;
const LONGEST_MESSAGE: usize = 512;
/// How many bundles may lie within each other.
const DEEPEST: usize = 8;

const BUNDLE: &[u8] = b"#bundle\0";
const TIME_TAG_BYTES: usize = 8;

/// `None` if any part is malformed, or beyond a limit.
pub(super) fn messages(packet: &[u8]) -> Option<Vec<OscMessage>> {
    let mut messages = Vec::new();
    (packet.len() <= LONGEST_PACKET).then(|| unpack(packet, DEEPEST, &mut messages))??;
    Some(messages)
}

/// The crate would follow bundles to any depth, so it gets single messages only.
fn unpack(element: &[u8], depth_left: usize, messages: &mut Vec<OscMessage>) -> Option<()> {
    let Some(bundle) = element.strip_prefix(BUNDLE) else {
        let message =
            Some(element).filter(|each| each.starts_with(b"/") && each.len() <= LONGEST_MESSAGE)?;
        let (_, OscPacket::Message(message)) = rosc::decoder::decode_udp(message).ok()? else {
            return None;
        };
        messages.push(message);
        return Some(());
    };
    let depth_left = depth_left.checked_sub(1)?;
    let mut rest = bundle.get(TIME_TAG_BYTES..)?;
    while !rest.is_empty() {
        let (size, elements) = rest.split_first_chunk()?;
        let (first, others) = elements.split_at_checked(u32::from_be_bytes(*size) as usize)?;
        unpack(first, depth_left, messages)?;
        rest = others;
    }
    Some(())
}

/// The arguments, if they are exactly that many finite numbers.
pub(super) fn numbers<const COUNT: usize>(arguments: &[OscType]) -> Option<[f64; COUNT]> {
    let number = |argument: &OscType| match *argument {
        OscType::Float(value) => Some(f64::from(value)),
        OscType::Double(value) => Some(value),
        OscType::Int(value) => Some(value.into()),
        OscType::Long(value) => Some(value as f64),
        OscType::Bool(value) => Some(value.into()),
        _ => None,
    };
    let finite = arguments.iter().map(|each| number(each).filter(|value| value.is_finite()));
    finite.collect::<Option<Vec<f64>>>()?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message(args: Vec<OscType>) -> Vec<u8> {
        rosc::encoder::encode(&OscPacket::Message(OscMessage { addr: "/ypr".into(), args }))
            .unwrap()
    }

    fn bundle(elements: &[Vec<u8>]) -> Vec<u8> {
        let sized =
            |element: &Vec<u8>| [&(element.len() as u32).to_be_bytes(), &element[..]].concat();
        [BUNDLE.to_vec(), vec![0; 8]]
            .into_iter()
            .chain(elements.iter().map(sized))
            .flatten()
            .collect()
    }

    #[test]
    fn bundles_are_read_up_to_their_limits_and_dropped_whole_beyond_them() {
        let one = message(vec![OscType::Int(1)]);
        let nested = |depth| (0..depth).fold(one.clone(), |inner, _| bundle(&[inner]));
        assert_eq!(
            [8, 9, 700].map(|depth| messages(&nested(depth)).is_some()),
            [true, false, false]
        );
        assert_eq!(messages(&bundle(&vec![one.clone(); 800])).unwrap().len(), 800);
        assert!(messages(&bundle(&vec![one.clone(); 900])).is_none());
        assert!(messages(&bundle(&[one.clone(), one[..9].to_vec()])).is_none());
        assert!(messages(&message(vec![OscType::Blob(vec![0; 600])])).is_none());
    }

    #[test]
    fn no_mutation_of_a_packet_panics() {
        let array = OscType::Array(rosc::OscArray { content: vec![OscType::Char('a')] });
        let kinds = vec![1f32.into(), "text".into(), array, OscType::Blob(vec![1; 5]), 2f64.into()];
        let sound = bundle(&[message(kinds), bundle(&[message(vec![])])]);
        let mut random = fastrand::Rng::with_seed(1);
        let mut survivors = 0;
        for _ in 0..100_000 {
            let mut packet = sound[random.choice([0, 20]).unwrap()..].to_vec();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(..packet.len());
                packet[at] = random.choice(b"\0\x01\x04\xff\xc3[],sbfcthrmT").copied().unwrap();
            }
            packet.truncate(random.usize(..3 * packet.len()));
            survivors += usize::from(messages(&packet).is_some());
        }
        assert!((1000..99_000).contains(&survivors), "{survivors}");
    }
}
