//! Finding and reading source files.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Diagnostic;
use crate::syntax::{Encoding, Location, Source, decode};
use crate::term::{Atom, Symbol, Term};

/// How many files may be open, each loading the next.
pub const DEEPEST_FILE: usize = 64;
/// Spans are 32 bits wide, and decoding may triple a file's size.
const MAX_BYTES: u64 = 1 << 30;

/// The file that `name` means in the file `beside`, or in the working folder. `.pl` or `.prolog` may be left out.
pub fn resolve_file(name: impl AsRef<Path>, beside: Option<&Path>) -> PathBuf {
    let path = beside
        .and_then(Path::parent)
        .unwrap_or(Path::new(""))
        .join(name);
    let extended = ["", ".pl", ".prolog"].map(|extension| {
        let mut name = path.clone().into_os_string();
        name.push(extension);
        PathBuf::from(name)
    });
    extended.into_iter().find(|it| it.is_file()).unwrap_or(path)
}

/// The path that an atom, a string or a term such as `folder/file` spells.
pub fn spelled_path<'a>(file: Term<'a>) -> Option<PathBuf> {
    let text = |name: Term<'a>| match name.root() {
        Symbol::Str(text) => Some(text.as_str()),
        _ => name.as_atom().map(Atom::as_str),
    };
    let (mut names, mut rest) = (Vec::new(), file);
    while let Some([folder, name]) = rest.split(Atom::SLASH) {
        names.push(text(name)?);
        rest = folder;
    }
    names.push(text(rest)?);
    Some(names.into_iter().rev().collect())
}

/// The text of a file, and a warning if its encoding had to be guessed or is broken.
pub fn read_source(path: &Path) -> io::Result<(Arc<Source>, Option<Diagnostic>)> {
    let file = std::fs::File::open(path)?;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(MAX_BYTES) as usize);
    if file.take(MAX_BYTES).read_to_end(&mut bytes)? as u64 == MAX_BYTES {
        return Err(io::Error::new(
            io::ErrorKind::FileTooLarge,
            "a source file must be smaller than 1 GiB",
        ));
    }
    let (source, encoding) = decode(path.display().to_string(), Some(path.into()), bytes);
    let (fault, is_suspect): (_, fn(char) -> bool) = match encoding {
        Encoding::Windows1252 => ("is not UTF-8, and was read as Windows-1252", |it| {
            !it.is_ascii()
        }),
        Encoding::BrokenUtf16 => (
            "is broken UTF-16, and was read with U+FFFD for what is no character",
            |it| it == char::REPLACEMENT_CHARACTER,
        ),
        Encoding::Utf8 | Encoding::Utf16 => return Ok((source, None)),
    };
    let first = source.text.match_indices(is_suspect).next();
    let location = first.map(|(at, character)| Location {
        source: source.clone(),
        span: (at..at + character.len()).into(),
    });
    let warning = Diagnostic::warning("encoding", format!("{} {fault}", source.name));
    Ok((
        source,
        Some(warning.at(location).with_help("save it as UTF-8")),
    ))
}
