//! Files and folders, by name.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Streams;
use crate::machine::{
    Builtin, Cell, Domain, Exception, Machine, Object, Operation, Protected, Result,
};
use crate::term::Atom;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "exists_file(+File)",
        "True if File exists and is no folder.",
        |m, a| Ok(expect_path(m, a[0])?.is_file()),
    ),
    Builtin::new(
        "exists_directory(+Folder)",
        "True if Folder exists and is a folder.",
        |m, a| Ok(expect_path(m, a[0])?.is_dir()),
    ),
    Builtin::new("delete_file(+File)", "Deletes File.", |m, a| {
        change(m, a[0], |path| fs::remove_file(path))
    }),
    Builtin::new(
        "rename_file(+Old, +New)",
        "Gives the file Old the name New.",
        |m, a| {
            let new = expect_path(m, a[1])?;
            change(m, a[0], |old| fs::rename(old, new))
        },
    ),
    Builtin::new(
        "make_directory(+Folder)",
        "Makes an empty folder.",
        |m, a| change(m, a[0], |path| fs::create_dir(path)),
    ),
    Builtin::new(
        "delete_directory(+Folder)",
        "Deletes an empty folder.",
        |m, a| change(m, a[0], |path| fs::remove_dir(path)),
    ),
    Builtin::new("size_file(+File, -Bytes)", "File is Bytes long.", |m, a| {
        let size = inspect(m, a[0], |path| Ok(path.metadata()?.len()))?;
        let size = m.new_int(size as i64);
        Ok(m.unify(a[1], size))
    }),
    Builtin::new(
        "directory_files(+Folder, -Names)",
        "Names is the sorted list of what Folder holds.",
        |m, a| {
            let mut names: Vec<PathBuf> = inspect(m, a[0], |path| {
                path.read_dir()?
                    .map(|entry| Ok(entry?.file_name().into()))
                    .collect()
            })?;
            names.sort();
            let names = m.new_list(names.iter().map(|name| path_atom(name)));
            Ok(m.unify(a[1], names))
        },
    ),
    Builtin::new(
        "absolute_file_name(+File, -Absolute)",
        "Absolute is the path of File from the root.",
        |m, a| {
            let absolute = inspect(m, a[0], |path| std::path::absolute(path))?;
            Ok(m.unify(a[1], path_atom(&absolute)))
        },
    ),
    Builtin::new(
        "file_base_name(+File, -Name)",
        "Name is File without its folder.",
        |m, a| {
            let path = expect_path(m, a[0])?;
            Ok(m.unify(
                a[1],
                path_atom(path.file_name().unwrap_or_default().as_ref()),
            ))
        },
    )
    .stateless(),
    Builtin::new(
        "file_directory_name(+File, -Folder)",
        "Folder is the folder in the name File.",
        |m, a| {
            let path = expect_path(m, a[0])?;
            let folder = path.parent().unwrap_or(&path);
            Ok(m.unify(
                a[1],
                path_atom(if folder == Path::new("") {
                    Path::new(".")
                } else {
                    folder
                }),
            ))
        },
    )
    .stateless(),
];

/// A file's name: an atom, or a text in double quotes.
pub fn expect_path(m: &mut Machine, name: Cell) -> Result<PathBuf> {
    match m.expect_text(name) {
        Ok(text) if !matches!(m.view(name), crate::machine::View::Number(_)) => {
            Ok(PathBuf::from(&*text))
        }
        Err(error) if m.terms().is_var(name) => Err(error),
        _ => Err(m.domain_error(Domain::SourceSink, name)),
    }
}

pub fn file_error(
    m: &mut Machine,
    error: &io::Error,
    operation: Operation,
    name: Cell,
) -> Exception {
    match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
            m.existence_error(Object::SourceSink, name)
        }
        _ => m.permission_error(operation, Protected::SourceSink, name),
    }
}

fn path_atom(path: &Path) -> Cell {
    Atom::new(&path.to_string_lossy()).into()
}

fn inspect<T>(
    m: &mut Machine,
    name: Cell,
    action: impl FnOnce(&Path) -> io::Result<T>,
) -> Result<T> {
    action(&expect_path(m, name)?).map_err(|error| file_error(m, &error, Operation::Access, name))
}

fn change(
    m: &mut Machine,
    name: Cell,
    action: impl FnOnce(&Path) -> io::Result<()>,
) -> Result<bool> {
    let path = expect_path(m, name)?;
    let outcome = match m.state::<Streams>().is_sandbox {
        true => Err(io::ErrorKind::PermissionDenied.into()),
        false => action(&path),
    };
    outcome
        .and(Ok(true))
        .map_err(|error| file_error(m, &error, Operation::Modify, name))
}
