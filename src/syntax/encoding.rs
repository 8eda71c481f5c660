//! From the bytes of a file, however it was saved, to text with `\n` line ends.

use std::path::PathBuf;
use std::sync::Arc;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Source, Span};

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

/// A file's bytes after some spans of its decoded text, which are in order, have been replaced. The
/// new text gets the file's encoding and line ends. `None` if any other byte would change.
pub fn splice(bytes: &[u8], edits: &[(Span, &str)]) -> Option<Vec<u8>> {
    let marked = encoding_rs::Encoding::for_bom(bytes);
    let (mark, rest) = bytes.split_at(marked.map_or(0, |(_, length)| length));
    let is_big_endian = marked.map_or_else(|| guess_unmarked(rest), |it| it.0) == UTF_16BE;
    let (stored, encoding) = decode_characters(bytes.into());
    let encode = |text: &str| match encoding {
        Encoding::Utf8 => Some(text.as_bytes().to_vec()),
        Encoding::Windows1252 => Some(WINDOWS_1252.encode(text))
            .filter(|it| !it.2)
            .map(|it| it.0.into()),
        _ if is_big_endian => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        _ => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
    };
    (encode(&stored)? == rest).then_some(())?;
    // Where each pair of a return and a new line is in the decoded text, which has one byte for it.
    let pairs: Vec<_> = stored
        .match_indices("\r\n")
        .enumerate()
        .map(|(earlier, it)| it.0 - earlier)
        .collect();
    let place = |offset: u32| offset as usize + pairs.partition_point(|&at| at < offset as usize);
    let line_end = |text: &str| {
        let rest = &text[text.find(['\r', '\n'])?..];
        ["\r\n", "\r", "\n"]
            .into_iter()
            .find(|&it| rest.starts_with(it))
    };
    let (mut edited, mut done) = (String::new(), 0);
    for &(span, text) in edits {
        edited += stored.get(done..place(span.start))?;
        done = place(span.end);
        edited += &text.replace(
            '\n',
            line_end(stored.get(done..)?)
                .or(line_end(&stored))
                .unwrap_or("\n"),
        );
    }
    Some([mark, &encode(&(edited + &stored[done..]))?].concat())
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
