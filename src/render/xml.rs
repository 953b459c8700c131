//! The last step of every picture: nothing in a name or a title may make it ill-formed.

use crate::diagnostic::is_unprintable;

/// The document with each unprintable character spelled out as `\u{..}`. XML has no way to escape most of them.
pub(super) fn well_formed(document: &str) -> String {
    let mut legal = String::with_capacity(document.len());
    for c in document.chars() {
        if is_unprintable(c) && c != '\n' { legal.extend(c.escape_unicode()) } else { legal.push(c) }
    }
    legal
}
