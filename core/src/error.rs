//! The one error type of the crate.

use std::fmt;

/// What sort of fault an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A number is outside its limits.
    OutOfRange,
    /// A name is none of the choices.
    UnknownName,
    /// The product has no such parameter.
    NoSuchParameter,
    /// The system could not read or write a file.
    Io(std::io::ErrorKind),
    /// Any other input that makes no sense, such as a damaged file.
    Invalid,
}

/// Why an input was refused, in words for the person who supplied it.
///
/// ```
/// use zonal_core::{ErrorKind, Order};
///
/// assert_eq!(Order::new(101).unwrap_err().kind(), ErrorKind::OutOfRange);
/// ```
#[derive(Debug, Clone, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// A value, or the reason why there is none.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An error that gives `cause` as its message.
    pub fn new(cause: impl fmt::Display) -> Self {
        Self::of_kind(ErrorKind::Invalid, cause)
    }

    pub(crate) fn of_kind(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self { kind, message: cause.to_string() }
    }

    /// For a caller that acts on the fault. The words of a message may change, and its kind does not.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Puts a file name, line or key in front of the message.
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self::of_kind(self.kind, format!("{place}: {}", self.message))
    }
}

/// Errors are equal if they say the same.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.message == other.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::of_kind(ErrorKind::Io(error.kind()), error)
    }
}

/// Returns an [`Error`] with a formatted message, which its [`ErrorKind`] may come before.
macro_rules! refuse {
    ($kind:ident, $($message:tt)*) => {
        return Err($crate::Error::of_kind($crate::ErrorKind::$kind, format!($($message)*)))
    };
    ($($message:tt)*) => { return Err($crate::Error::new(format!($($message)*))) };
}
pub(crate) use refuse;
