use super::Design;

/// a_n = 1: the narrowest main lobe and the highest directivity. Zotter, "Basic/maximum-DI weights".
pub const BASIC: Design = Design {
    name: "Basic",
    key: "basic",
    purpose: "Plain Ambisonics: the narrowest lobe",
    settings: &[],
    solve: |_, _, weights| weights.fill(1.0),
};
