//! From the bytes of a file, however it was saved, to text with `\n` line ends.

use std::path::PathBuf;
use std::sync::Arc;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Source;

/// How bytes were understood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    /// With half a pair or an odd byte, which became U+FFFD.
    BrokenUtf16,
    /// The guess for anything that is not Unicode, which deserves a warning.
    Windows1252,
}

pub fn decode(
    name: impl Into<String>,
    path: Option<PathBuf>,
    bytes: Vec<u8>,
) -> (Arc<Source>, Encoding) {
    let (text, encoding) = decode_text(bytes);
    (Source::new(name, path, text), encoding)
}

pub fn decode_text(bytes: Vec<u8>) -> (String, Encoding) {
    let (mut text, encoding) = decode_characters(bytes);
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    (text, encoding)
}

/// Whether decoding would put U+FFFD for some of the bytes.
pub fn is_broken_utf16(bytes: &[u8]) -> bool {
    let marked = encoding_rs::Encoding::for_bom(bytes);
    let encoding = marked.map_or_else(|| guess_unmarked(bytes), |(encoding, _)| encoding);
    encoding != UTF_8 && encoding.decode_without_bom_handling(bytes).1
}

fn decode_characters(mut bytes: Vec<u8>) -> (String, Encoding) {
    let marked = encoding_rs::Encoding::for_bom(&bytes);
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let encoding = marked.map_or_else(|| guess_unmarked(&bytes), |(encoding, _)| encoding);
    if encoding != UTF_8 {
        let (text, is_broken) = encoding.decode_without_bom_handling(&bytes);
        let kind = if is_broken {
            Encoding::BrokenUtf16
        } else {
            Encoding::Utf16
        };
        return (text.into_owned(), kind);
    }
    match String::from_utf8(bytes) {
        Ok(text) => (text, Encoding::Utf8),
        Err(error) => {
            let (text, _) = WINDOWS_1252.decode_without_bom_handling(error.as_bytes());
            (text.into_owned(), Encoding::Windows1252)
        }
    }
}

/// Program text is mostly ASCII, so in UTF-16 most of its pairs of bytes hold one zero.
fn guess_unmarked(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    let pairs = bytes.chunks_exact(2).take(512);
    let mostly_zero = |side: usize| {
        let zeros = pairs
            .clone()
            .filter(|pair| pair[side] == 0 && pair[1 - side] != 0);
        zeros.count() * 3 > pairs.len()
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else {
        UTF_8
    }
}
