//! Files and folders, by name.

use std::hash::{BuildHasher, RandomState};
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use super::Streams;
use crate::arrange::Arrange;
use crate::builtins::Globals;
use crate::machine::{
    Builtin, Cell, Domain, Exception, Machine, Object, Operation, Protected, Result, builtins,
};
use crate::term::{Atom, Number};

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
    /// Makes a folder, and those above it that are missing.
    "make_directory_path(+Folder) is changes det" => |m, a| change(m, a[0], |path| fs::create_dir_all(path));
    /// Deletes a folder with all that it holds. Links are not followed.
    "delete_directory_and_contents(+Folder) is changes det" => |m, a| change(m, a[0], |path| fs::remove_dir_all(path));
    /// Copies the file Old to New, or into New if that is a folder.
    "copy_file(+Old, +New) is changes det" => |m, a| {
        let new = expect_path(m, a[1])?;
        change(m, a[0], |old| {
            let new = if new.is_dir() { new.join(old.file_name().unwrap_or_default()) } else { new };
            match new.canonicalize().ok() == Some(old.canonicalize()?) {
                true => Ok(()),
                false => fs::copy(old, new).map(drop),
            }
        })
    };
    /// Seconds is the time since 1970 at which File was last changed.
    "time_file(+File, -Seconds) is reads det" => |m, a| {
        let time = inspect(m, a[0], |path| path.metadata()?.modified())?;
        let seconds = time.duration_since(std::time::UNIX_EPOCH).unwrap_or_default();
        let seconds = m.new_number(&Number::Float(seconds.as_secs_f64()));
        Ok(m.unify(a[1], seconds))
    };
    /// True if the two names lead to one file.
    "same_file(+File1, +File2) is reads det" => |m, a| {
        let paths = [expect_path(m, a[0])?, expect_path(m, a[1])?];
        let [one, other] = paths.map(|path| path.canonicalize().unwrap_or(path));
        Ok(one == other)
    };
    "$is_writable(+File) is reads det" => |m, a| {
        let is_writable = expect_path(m, a[0])?.metadata().is_ok_and(|it| !it.permissions().readonly());
        Ok(is_writable && !m.state::<Streams>().is_sandbox)
    };
    /// File is a new name in the folder for temporary files, with Base in it.
    "tmp_file(+Base, -File) is changes det" => |m, a| {
        let name = format!("lariat_{}_{:x}", m.expect_text(a[0])?, RandomState::new().hash_one(()));
        Ok(m.unify(a[1], path_atom(&std::env::temp_dir().join(name))))
    };
    /// Old is the folder from which the names of files are taken, with a final slash, and New becomes it.
    "working_directory(-Old, +New) is changes det" => |m, a| {
        let here = Atom::new(".").into();
        let old = inspect(m, here, absolute)?.join("");
        if !m.unify(a[0], path_atom(&old)) {
            return Ok(false);
        }
        let new = inspect(m, a[1], |path| absolute(&old.join(path)))?;
        if !new.is_dir() {
            return Err(m.existence_error(Object::SourceSink, a[1]));
        }
        if new != old {
            m.state::<Globals>().environment.folder = Some(new);
        }
        Ok(true)
    };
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
        names.arrange();
        let names = m.new_list(names.iter().map(|name| path_atom(name)));
        Ok(m.unify(a[1], names))
    };
    /// Absolute is the path of File from the root.
    "absolute_file_name(+File, -Absolute) is reads det" => |m, a| {
        let is_swi = m.is_swi();
        let path = inspect(m, a[0], |path| if is_swi { absolute(path) } else { std::path::absolute(path) })?;
        Ok(m.unify(a[1], path_atom(&path)))
    };
    /// Name is File without its folder.
    "file_base_name(+File, -Name) is pure moded det grounds" => |m, a| {
        let path = expect_name(m, a[0])?;
        Ok(m.unify(
            a[1],
            path_atom(path.file_name().unwrap_or_default().as_ref()),
        ))
    };
    /// Folder is the folder in the name File.
    "file_directory_name(+File, -Folder) is pure moded det grounds" => |m, a| {
        let path = expect_name(m, a[0])?;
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

/// The file that a name means in the program's working folder.
pub fn expect_path(m: &mut Machine, name: Cell) -> Result<PathBuf> {
    let path = expect_name(m, name)?;
    Ok(m.state::<Globals>().environment.locate(path))
}

/// The path from the root, without any `..`.
fn absolute(path: &Path) -> io::Result<PathBuf> {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path)?.components() {
        match part {
            Component::ParentDir => _ = plain.pop(),
            part => plain.push(part),
        }
    }
    Ok(plain)
}

/// A file's name: an atom, or a text in double quotes.
fn expect_name(m: &mut Machine, name: Cell) -> Result<PathBuf> {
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
