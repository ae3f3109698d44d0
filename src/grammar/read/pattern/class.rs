//! Sets of characters.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

/// Sorted ranges of characters.
pub(super) type CharacterSet = Vec<(char, char)>;

/// A byte stands as the character with its number.
pub(super) const LAST_BYTE: char = '\u{ff}';

pub(super) fn class_of(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(ranges.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last)))
}

pub(super) fn set_of(class: &ClassUnicode) -> CharacterSet {
    class.iter().map(|range| (range.start(), range.end())).collect()
}

/// The characters that the class lacks.
///
/// `ClassUnicode::negate` takes the surrogates between two ranges for a gap with characters in it, and puts both
/// neighbours of that gap into the result. A difference has no such fault.
pub(super) fn complement(class: &ClassUnicode) -> ClassUnicode {
    let mut rest = class_of(&[('\0', char::MAX)]);
    rest.difference(class);
    rest
}

/// The characters of an expression that reads exactly one.
pub(super) fn class_in(hir: Hir) -> ClassUnicode {
    match hir.into_kind() {
        HirKind::Class(Class::Unicode(class)) => class,
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class().unwrap_or_else(ClassUnicode::empty),
        HirKind::Literal(literal) => {
            class_of(&Vec::from_iter(String::from_utf8_lossy(&literal.0).chars().map(|only| (only, only))))
        }
        _ => ClassUnicode::empty(),
    }
}

/// A class of the regex crate's tables, by its spelling there.
pub(super) fn named_class(spelling: &str) -> Option<ClassUnicode> {
    regex_syntax::parse(spelling).ok().map(class_in)
}
