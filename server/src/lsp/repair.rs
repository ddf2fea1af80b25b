//! Mends a message whose strings are not Unicode.
//!
//! An editor's buffer can hold a stray byte or half of a surrogate pair. Refusing the edit that brings one would leave
//! our text out of step with the editor's for good. Each is replaced by a character as wide, so columns still agree.

const ESCAPE_BYTES: usize = r"\u0000".len();

pub(super) fn to_unicode(json: &[u8]) -> Vec<u8> {
    let mut mended = Vec::with_capacity(json.len());
    for chunk in json.utf8_chunks() {
        mended.extend(chunk.valid().bytes().chain(chunk.invalid().iter().map(|_| b'?')));
    }
    let mut at = 0;
    while at < mended.len() {
        at += match escaped_unit(&mended, at) {
            Some(0xD800..=0xDBFF) if matches!(escaped_unit(&mended, at + ESCAPE_BYTES), Some(0xDC00..=0xDFFF)) => {
                2 * ESCAPE_BYTES
            }
            Some(0xD800..=0xDFFF) => {
                mended[at..at + ESCAPE_BYTES].copy_from_slice(br"\uFFFD");
                ESCAPE_BYTES
            }
            _ if mended[at] == b'\\' => 2,
            _ => 1,
        };
    }
    mended
}

fn escaped_unit(json: &[u8], at: usize) -> Option<u16> {
    let digits = json.get(at..at + ESCAPE_BYTES)?.strip_prefix(br"\u")?;
    u16::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok()
}
