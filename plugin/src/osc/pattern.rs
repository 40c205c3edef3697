//! OSC 1.0's patterns within one part of an address: `?`, `*`, `[a-z]`, `[!a-z]` and `{this,that}`.
//!
//! The crate's matcher never goes back, so its `{1,12}` misses 12. This one follows every way at
//! once, and no pattern can make it slow.

pub(super) fn is_pattern(part: &str) -> bool {
    part.contains(['?', '*', '[', '{'])
}

/// Letter case does not count. A pattern that is not closed matches nothing.
pub(super) fn matches(pattern: &str, name: &str) -> bool {
    let name = name.as_bytes();
    // Most names fail by their last letter, which costs far less to see.
    if let Some(last) = pattern.bytes().last().filter(u8::is_ascii_alphanumeric)
        && !name.last().is_some_and(|own| own.eq_ignore_ascii_case(&last))
    {
        return false;
    }
    // A bit for each place in the name that the pattern so far can reach.
    let mut places: u64 = 1;
    let mut rest = pattern.as_bytes();
    while !rest.is_empty() && places != 0 && name.len() < 64 {
        let closer = match rest[0] {
            b'[' => b']',
            b'{' => b'}',
            other => other,
        };
        let Some(end) = rest.iter().position(|&letter| letter == closer) else { return false };
        let (token, after) = rest.split_at(end + 1);
        let reached = (0..=name.len()).filter(|place| places >> place & 1 == 1);
        places = reached.fold(0, |next, place| next | lengths(token, &name[place..]) << place);
        rest = after;
    }
    rest.is_empty() && places.checked_shr(name.len() as u32) == Some(1)
}

/// A bit for each number of letters that `token` can take from the start of `name`.
fn lengths(token: &[u8], name: &[u8]) -> u64 {
    let literal = |text: &[u8]| {
        let starts = name.get(..text.len()).is_some_and(|start| start.eq_ignore_ascii_case(text));
        if starts { 1 << text.len() } else { 0 }
    };
    let one_if = |holds: &dyn Fn(u8) -> bool| {
        u64::from(name.first().is_some_and(|&letter| holds(letter))) << 1
    };
    match token {
        b"*" => u64::MAX >> (63 - name.len()),
        b"?" => one_if(&|_| true),
        [b'[', b'!', list @ .., b']'] => one_if(&|letter| !is_listed(list, letter)),
        [b'[', list @ .., b']'] => one_if(&|letter| is_listed(list, letter)),
        [b'{', choices @ .., b'}'] => {
            choices.split(|&letter| letter == b',').fold(0, |all, choice| all | literal(choice))
        }
        _ => literal(token),
    }
}

fn is_listed(list: &[u8], letter: u8) -> bool {
    let spans = |low: &u8, high: &u8| {
        [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()]
            .iter()
            .any(|each| (low..=high).contains(&each))
    };
    match list {
        [] => false,
        [low, b'-', high, rest @ ..] => spans(low, high) || is_listed(rest, letter),
        [only, rest @ ..] => spans(only, only) || is_listed(rest, letter),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_pick_the_numbers_that_the_standard_says() {
        let picked = |pattern: &str| -> Vec<u8> {
            (1..=22).filter(|number: &u8| matches(pattern, &number.to_string())).collect()
        };
        assert_eq!(picked("{1,12}"), [1, 12]);
        assert_eq!(picked("[2-47]"), [2, 3, 4, 7]);
        assert_eq!(picked("2[!0]"), [21, 22]);
        assert_eq!(picked("?2"), [12, 22]);
        assert_eq!(picked("*1"), [1, 11, 21]);
        assert_eq!(picked("{,1}{5}*"), [5, 15]);
        for broken in ["", "[1", "{1", "[9-1]", "1]", "[]"] {
            assert!(picked(broken).is_empty(), "{broken}");
        }
        assert!(
            matches("Band_*_[1-]", "band_gain_1") && !matches(&"*a".repeat(200), &"a".repeat(40))
        );
    }

    #[test]
    fn no_pattern_panics_and_a_star_in_any_place_loses_no_match() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let name: String = (0..random.usize(..70)).map(|_| random.char('a'..='b')).collect();
            let pattern: String = (0..random.usize(..12))
                .flat_map(|_| random.choice("ab?*[]{},!-é".chars().collect::<Vec<_>>()))
                .collect();
            assert!(!matches(&pattern, &name) || matches(&format!("*{pattern}"), &name));
            let (start, end) = name.split_at(random.usize(..=name.len()));
            assert_eq!(matches(&format!("{start}*{end}"), &name), name.len() < 64);
        }
    }
}
