//! XML in any letter case. A document type is refused, so no entity is ever expanded.

use crate::error::refuse;
use crate::{Error, Result, text};
use roxmltree::{Document, Node, ParsingOptions};

const MAX_NODES: u32 = 200_000;
/// The parser takes a stack frame for each level.
const MAX_DEPTH: usize = 64;

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    check_depth(text)?;
    let options = ParsingOptions { allow_dtd: false, nodes_limit: MAX_NODES, ..Default::default() };
    Document::parse_with_options(text.trim_start(), options).map_err(|error| match error {
        roxmltree::Error::DtdDetected => Error::new("XML with a DOCTYPE is not read"),
        roxmltree::Error::NodesLimitReached => {
            Error::new(format!("the XML has more than the limit of {MAX_NODES} nodes"))
        }
        error => Error::new(error).at("this is not valid XML"),
    })
}

/// Follows the tags, and passes over comments, literal text and quotes, which could hide some.
fn check_depth(mut text: &str) -> Result<()> {
    const OPAQUE: [(&str, &str); 3] = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
    let mut depth = 0usize;
    while let Some((_, tag)) = text.split_once('<') {
        let opaque = OPAQUE.iter().find_map(|(start, end)| Some((tag.strip_prefix(start)?, end)));
        if let Some((inside, end)) = opaque {
            text = inside.split_once(end).map_or("", |(_, rest)| rest);
            continue;
        }
        let mut quote = None;
        let ends_tag = |letter: char| {
            if quote.is_none_or(|open| open == letter) && ['"', '\''].contains(&letter) {
                quote = quote.xor(Some(letter));
            }
            quote.is_none() && letter == '>'
        };
        let (inside, rest) = tag.split_once(ends_tag).unwrap_or((tag, ""));
        depth = match inside.starts_with('/') {
            true => depth.saturating_sub(1),
            false => depth + usize::from(!inside.ends_with('/')),
        };
        if depth > MAX_DEPTH {
            refuse!("the XML is nested deeper than the limit of {MAX_DEPTH}");
        }
        text = rest;
    }
    Ok(())
}

pub(super) fn is_named(node: Node, name: &str) -> bool {
    node.tag_name().name().eq_ignore_ascii_case(name)
}

pub(super) fn children<'a, 'text>(
    node: Node<'a, 'text>,
    name: &str,
) -> impl Iterator<Item = Node<'a, 'text>> {
    node.children().filter(move |child| is_named(*child, name))
}

pub(super) fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|each| each.name().eq_ignore_ascii_case(name)).map(|each| each.value())
}

/// An attribute that may be missing. `true` and `false` are 1 and 0.
pub(super) fn number(node: Node, name: &str) -> Result<Option<f64>> {
    let read = |value: &str| {
        let switch = || crate::params::Range::Switch.read(value).ok();
        text::number(value, &[]).or_else(switch).ok_or_else(|| {
            Error::new(format!("{name} \"{}\" is not a number", text::excerpt(value)))
        })
    };
    attribute(node, name).map(read).transpose()
}

/// Puts the line of `node` in front of any error.
pub(super) fn at_line<T>(node: Node, result: Result<T>) -> Result<T> {
    result.map_err(|error| {
        error.at(format!("line {}", node.document().text_pos_at(node.range().start).row))
    })
}
