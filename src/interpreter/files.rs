//! The files that have been consulted, and whether they have changed since.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::syntax::Location;
use crate::term::Atom;

type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// The same for every way of naming one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

struct Consulted {
    identity: PathBuf,
    /// The module that it declares, and the one into which it was loaded.
    modules: (Option<Atom>, Atom),
    /// The file and those that it includes, as they were named.
    parts: Vec<(PathBuf, Stamp)>,
}

#[derive(Default)]
pub struct Files {
    consulted: Vec<Consulted>,
    /// The files being read, the innermost last.
    open: Vec<PathBuf>,
    /// The name of each predicate that may have lost a clause to an error, and where.
    pub lost: Vec<(Atom, Location)>,
}

impl Files {
    /// The innermost file being read.
    pub fn current(&self) -> Option<&Path> {
        self.open.last().map(PathBuf::as_path)
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn is_open(&self, path: &Path) -> bool {
        let file = identity(path);
        self.open.iter().any(|open| identity(open) == file)
    }

    /// The module that a consulted file declares, and the one into which it was loaded.
    pub fn modules(&mut self, path: &Path) -> Option<&mut (Option<Atom>, Atom)> {
        let position = self.position(path)?;
        Some(&mut self.consulted[position].modules)
    }

    /// Every consulted file, by its path from the root.
    pub fn all(&self) -> impl Iterator<Item = &Path> {
        self.consulted.iter().map(|it| it.identity.as_path())
    }

    pub fn file_of(&self, module: Atom) -> Option<&Path> {
        let mut files = self.consulted.iter();
        Some(&files.find(|it| it.modules.0 == Some(module))?.identity)
    }

    /// Begins the record of a file afresh. Returns the names under which its clauses were loaded.
    pub fn forget(&mut self, path: &Path) -> Vec<PathBuf> {
        let position = self.position(path).unwrap_or_else(|| {
            self.consulted.push(Consulted {
                identity: identity(path),
                modules: (None, Atom::USER),
                parts: Vec::new(),
            });
            self.consulted.len() - 1
        });
        let parts = self.consulted[position].parts.drain(..);
        let names: Vec<_> = parts.map(|(name, _)| name).collect();
        let is_kept = |at: &Location| at.source.path.as_ref().is_none_or(|it| !names.contains(it));
        self.lost.retain(|(_, location)| is_kept(location));
        names
    }

    /// Notes that `part` is being read, as `whole` itself or as a file that it includes.
    pub fn open(&mut self, whole: Option<&Path>, part: &Path) {
        if let Some(position) = whole.and_then(|whole| self.position(whole)) {
            self.consulted[position]
                .parts
                .push((part.into(), stamp(part)));
        }
        self.open.push(part.into());
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    /// The consulted files of which some part has changed.
    pub fn changed(&self) -> Vec<PathBuf> {
        let changed = self
            .consulted
            .iter()
            .filter(|file| file.parts.iter().any(|(name, old)| stamp(name) != *old));
        changed.map(|file| file.parts[0].0.clone()).collect()
    }

    fn position(&self, path: &Path) -> Option<usize> {
        let file = identity(path);
        self.consulted
            .iter()
            .position(|consulted| consulted.identity == file)
    }
}
