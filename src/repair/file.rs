//! Writing a fix to the user's file, which must never be damaged.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::layout::{Replacement, replaced};
use crate::program::Diagnostic;
use crate::syntax::{Source, decode_text, splice};

/// Replacements of the text of a file, in order.
#[derive(Clone)]
pub struct Change {
    pub source: Arc<Source>,
    pub(super) replacements: Vec<Replacement>,
}

/// What takes a change back.
pub struct Undo {
    pub path: PathBuf,
    before: Vec<u8>,
    after: Vec<u8>,
}

#[derive(Debug, thiserror::Error)]
enum Refusal {
    #[error("it has changed since it was loaded")]
    Changed,
    #[error("it has changed since the fix")]
    Edited,
    #[error("it is read-only")]
    ReadOnly,
    #[error("it is not an ordinary file")]
    Special,
    #[error("its encoding is broken, or cannot hold the new text")]
    Encoding,
    #[error("{0}")]
    System(#[from] io::Error),
}

impl Refusal {
    fn of(self, path: &Path) -> Diagnostic {
        Diagnostic::error(
            "file",
            format!("{} is left as it is: {self}", path.display()),
        )
    }
}

impl Change {
    /// The file's text afterwards.
    pub fn text(&self) -> String {
        replaced(
            &self.source.text,
            (0..self.source.text.len()).into(),
            &self.replacements,
        )
    }

    fn path(&self) -> &Path {
        self.source.path.as_deref().unwrap_or(Path::new(""))
    }

    /// The file's bytes now and afterwards.
    fn bytes(&self) -> Result<Undo, Refusal> {
        let before = read(self.path())?;
        if decode_text(before.clone()).0 != self.source.text {
            return Err(Refusal::Changed);
        }
        let edits: Vec<_> = self
            .replacements
            .iter()
            .map(|it| (it.span, it.text.as_str()))
            .collect();
        let after = splice(&before, &edits).filter(|it| decode_text(it.clone()).0 == self.text());
        Ok(Undo {
            path: self.path().into(),
            after: after.ok_or(Refusal::Encoding)?,
            before,
        })
    }

    /// The text before and after, with the file's own line ends and mark if it is UTF-8.
    pub fn as_stored(&self) -> [String; 2] {
        let stored = self
            .bytes()
            .ok()
            .map(|it| [it.before, it.after].map(String::from_utf8));
        match stored {
            Some([Ok(before), Ok(after)]) if !before.contains('\0') => [before, after],
            _ => [self.source.text.clone(), self.text()],
        }
    }

    pub fn write(&self) -> Result<Undo, Diagnostic> {
        let written = self
            .bytes()
            .and_then(|it| overwrite(&it.path, &it.after).map(|()| it));
        written.map_err(|refusal| refusal.of(self.path()))
    }
}

impl Undo {
    /// Gives the file the very bytes that it had.
    pub fn write(&self) -> Result<(), Diagnostic> {
        let written = read(&self.path).and_then(|now| match now == self.after {
            true => overwrite(&self.path, &self.before),
            false => Err(Refusal::Edited),
        });
        written.map_err(|refusal| refusal.of(&self.path))
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Refusal> {
    match fs::metadata(path)?.is_file() {
        true => Ok(fs::read(path)?),
        false => Err(Refusal::Special),
    }
}

/// Renames a complete new file over the old, which a symbolic link may lead to.
fn overwrite(path: &Path, bytes: &[u8]) -> Result<(), Refusal> {
    let target = path.canonicalize()?;
    let metadata = fs::metadata(&target)?;
    // A rename would succeed whatever the file's own permissions are.
    if metadata.permissions().readonly() || File::options().append(true).open(&target).is_err() {
        return Err(Refusal::ReadOnly);
    }
    let spare = target.with_file_name(format!(".lariat-fix-{}", std::process::id()));
    let mut file = File::create_new(&spare)?;
    let mut finish = || {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only some users may give a file away.
            let _ = fchown(&file, Some(metadata.uid()), Some(metadata.gid()));
        }
        file.set_permissions(metadata.permissions())?;
        file.write_all(bytes)?;
        // The system's own stamp is too coarse for `:reload` to tell two quick writes apart.
        file.set_modified(SystemTime::now())?;
        file.sync_all()?;
        fs::rename(&spare, &target)
    };
    Ok(finish().inspect_err(|_| _ = fs::remove_file(&spare))?)
}
