//! What cannot be told to anyone else.

use std::io::Write;

/// Where a host cannot be told why something failed, the cause goes to standard error.
pub(crate) fn logged<T>(result: Result<T, impl std::fmt::Display>) -> Option<T> {
    // `eprintln` would panic in a host that has closed it.
    result.inspect_err(|error| drop(writeln!(std::io::stderr(), "Zonal: {error}"))).ok()
}
