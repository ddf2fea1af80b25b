//! Reads the bytes of a source file as text, whichever usual encoding it was saved in, and writes them back.

use std::fmt;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DecodeError {
    BrokenUtf16,
    /// Text has no zero bytes, unless it is UTF-16, which cannot be told from other data without its mark.
    ZeroByte,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BrokenUtf16 => "it starts with the byte-order mark of UTF-16, but is not valid UTF-16",
            Self::ZeroByte => "it holds zero bytes, so it is binary, UTF-32, or UTF-16 without a byte-order mark",
        })
    }
}

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// How a file was saved. Even Latin-1 may follow UTF-8's byte-order mark, after an edit in the wrong encoding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileEncoding {
    Utf8 { has_mark: bool },
    Latin1 { has_mark: bool },
    Utf16LittleEndian,
    Utf16BigEndian,
}

impl FileEncoding {
    /// The bytes that [`decode`] reads as `text`, if this encoding has any.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let mark = |has_mark| if has_mark { UTF8_MARK } else { &[] };
        let utf16 =
            |bytes: fn(u16) -> [u8; 2]| [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(bytes).collect();
        let bytes = match self {
            Self::Utf8 { has_mark } => [mark(has_mark), text.as_bytes()].concat(),
            Self::Latin1 { has_mark } => {
                let byte =
                    |character| u8::try_from(character).ok().or((0x91..=0x94).find(|&it| latin1(it) == character));
                [mark(has_mark), &text.chars().map(byte).collect::<Option<Vec<_>>>()?].concat()
            }
            Self::Utf16LittleEndian => utf16(u16::to_le_bytes),
            Self::Utf16BigEndian => utf16(u16::to_be_bytes),
        };
        (decode(&bytes).as_deref() == Ok(text)).then_some(bytes)
    }
}

/// UTF-8 with or without a byte-order mark, UTF-16 with one, and otherwise Latin-1. The mark is dropped.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    decode_with_encoding(bytes).map(|(text, _)| text)
}

pub fn decode_with_encoding(bytes: &[u8]) -> Result<(String, FileEncoding), DecodeError> {
    let has_mark = bytes.starts_with(UTF8_MARK);
    let (text, encoding) = match bytes {
        [0xFF, 0xFE, rest @ ..] => (utf16(rest, u16::from_le_bytes)?, FileEncoding::Utf16LittleEndian),
        [0xFE, 0xFF, rest @ ..] => (utf16(rest, u16::from_be_bytes)?, FileEncoding::Utf16BigEndian),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => match std::str::from_utf8(rest) {
            Ok(text) => (text.to_owned(), FileEncoding::Utf8 { has_mark }),
            Err(_) => (rest.iter().copied().map(latin1).collect(), FileEncoding::Latin1 { has_mark }),
        },
    };
    if text.contains('\0') { Err(DecodeError::ZeroByte) } else { Ok((text, encoding)) }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return Err(DecodeError::BrokenUtf16) };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().map_err(|_| DecodeError::BrokenUtf16)
}

/// Windows puts its curly quotes where Latin-1 has control codes that no source uses.
fn latin1(byte: u8) -> char {
    match byte {
        0x91 => '‘',
        0x92 => '’',
        0x93 => '“',
        0x94 => '”',
        _ => char::from(byte),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_alike() {
        let forms: [&[u8]; 5] =
            [b"a\xC3\xA9", b"\xEF\xBB\xBFa\xC3\xA9", b"a\xE9", b"\xFF\xFEa\0\xE9\0", b"\xFE\xFF\0a\0\xE9"];
        for bytes in forms {
            assert_eq!(decode(bytes).as_deref(), Ok("aé"));
        }
    }

    #[test]
    fn latin1_that_would_read_as_utf8_is_not_written() {
        let latin1 = FileEncoding::Latin1 { has_mark: false };
        assert_eq!(latin1.encode("é“").as_deref(), Some(&b"\xE9\x93"[..]));
        assert_eq!(latin1.encode("Ã©"), None);
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert_eq!(decode(b"a\0b\0"), Err(DecodeError::ZeroByte));
        assert_eq!(decode(b"\xFF\xFEa"), Err(DecodeError::BrokenUtf16));
        assert_eq!(decode(b"\xFF\xFE\x00\xD8"), Err(DecodeError::BrokenUtf16));
    }
}
