//! Files and folders, by name.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Streams;
use crate::machine::{
    Builtin, Cell, Domain, Exception, Machine, Object, Operation, Protected, Result, builtins,
};
use crate::term::Atom;

pub const BUILTINS: &[Builtin] = builtins! {
    /// True if File exists and is no folder.
    "exists_file(+File) is reads det" => |m, a| Ok(expect_path(m, a[0])?.is_file());
    /// True if Folder exists and is a folder.
    "exists_directory(+Folder) is reads det" => |m, a| Ok(expect_path(m, a[0])?.is_dir());
    /// Deletes File.
    "delete_file(+File) is changes det" => |m, a| change(m, a[0], |path| fs::remove_file(path));
    /// Gives the file Old the name New.
    "rename_file(+Old, +New) is changes det" => |m, a| {
        let new = expect_path(m, a[1])?;
        change(m, a[0], |old| fs::rename(old, new))
    };
    /// Makes an empty folder.
    "make_directory(+Folder) is changes det" => |m, a| change(m, a[0], |path| fs::create_dir(path));
    /// Deletes an empty folder.
    "delete_directory(+Folder) is changes det" => |m, a| change(m, a[0], |path| fs::remove_dir(path));
    /// File is Bytes long.
    "size_file(+File, -Bytes) is reads det" => |m, a| {
        let size = inspect(m, a[0], |path| Ok(path.metadata()?.len()))?;
        let size = m.new_int(size as i64);
        Ok(m.unify(a[1], size))
    };
    /// Names is the sorted list of what Folder holds.
    "directory_files(+Folder, -Names) is reads det" => |m, a| {
        let mut names: Vec<PathBuf> = inspect(m, a[0], |path| {
            path.read_dir()?
                .map(|entry| Ok(entry?.file_name().into()))
                .collect()
        })?;
        names.sort();
        let names = m.new_list(names.iter().map(|name| path_atom(name)));
        Ok(m.unify(a[1], names))
    };
    /// Absolute is the path of File from the root.
    "absolute_file_name(+File, -Absolute) is reads det" => |m, a| {
        let absolute = inspect(m, a[0], |path| std::path::absolute(path))?;
        Ok(m.unify(a[1], path_atom(&absolute)))
    };
    /// Name is File without its folder.
    "file_base_name(+File, -Name) is pure moded det grounds" => |m, a| {
        let path = expect_path(m, a[0])?;
        Ok(m.unify(
            a[1],
            path_atom(path.file_name().unwrap_or_default().as_ref()),
        ))
    };
    /// Folder is the folder in the name File.
    "file_directory_name(+File, -Folder) is pure moded det grounds" => |m, a| {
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
    };
};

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
