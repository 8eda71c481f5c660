//! The environment of a program: its variables, its working folder, the time zone and the shell.
//!
//! A program changes only its machine's view of them, never the process, which may hold others.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::Globals;
use super::io::{Streams, flush_standard_output};
use crate::machine::{Builtin, Cell, Machine, Operation, Protected, Result, builtins};
use crate::term::Atom;

pub const BUILTINS: &[Builtin] = builtins! {
    /// The environment variable Name has this Value.
    "getenv(+Name, ?Value) is reads det" => |m, a| {
        let name = m.expect_text(a[0])?;
        let own = m.state::<Globals>().environment.variables.get(&*name).cloned();
        let value = own.unwrap_or_else(|| std::env::var(&*name).ok());
        value.map_or(Ok(false), |value| m.unify_text(a[1], &value))
    };
    /// Sets an environment variable, for getenv/2 and shell/2.
    "setenv(+Name, +Value) is changes det" => set_variable;
    /// Takes an environment variable away.
    "unsetenv(+Name) is changes det" => set_variable;
    /// Has the system's shell run Command, which ends with this Status.
    "shell(+Command, -Status) is changes" => shell;
    "$local_zone(+Seconds, -West, -Name, -IsSummer) is reads det" => |m, a| {
        let seconds = m.expect_int(a[0])?;
        let zone = m.state::<Option<tz::TimeZone>>().get_or_insert_with(|| {
            let named = std::env::var("TZ").ok().and_then(|name| tz::TimeZone::from_posix_tz(&name).ok());
            named.or_else(|| tz::TimeZone::local().ok()).unwrap_or_else(tz::TimeZone::utc)
        });
        let time = zone.find_local_time_type(seconds).copied().unwrap_or(tz::LocalTimeType::utc());
        let name = Some(time.time_zone_designation()).filter(|name| !name.is_empty());
        let is_summer = if time.is_dst() { Atom::TRUE } else { Atom::FALSE };
        Ok(m.unify(a[1], Cell::small((-time.ut_offset()).into()))
            && m.unify_text(a[2], name.unwrap_or("UTC"))?
            && m.unify(a[3], is_summer.into()))
    };
};

/// How it differs from that of the process.
#[derive(Clone, Default)]
pub struct Environment {
    pub(super) folder: Option<PathBuf>,
    variables: FxHashMap<String, Option<String>>,
}

impl Environment {
    /// What the process must call a file that the program names.
    pub fn locate(&self, path: PathBuf) -> PathBuf {
        match &self.folder {
            Some(folder) if !path.as_os_str().is_empty() => folder.join(path),
            _ => path,
        }
    }
}

fn set_variable(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = m.expect_text(args[0])?.into();
    let value = args
        .get(1)
        .map(|&value| m.expect_string(value))
        .transpose()?;
    let variables = &mut m.state::<Globals>().environment.variables;
    variables.insert(name, value.map(String::from));
    Ok(true)
}

fn shell(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let line = m.expect_string(args[0])?;
    if m.state::<Streams>().is_sandbox {
        return Err(m.permission_error(Operation::Create, Protected::Process, args[0]));
    }
    flush_standard_output(m)?;
    let (program, switch) = if cfg!(windows) {
        ("cmd", "/C")
    } else {
        ("sh", "-c")
    };
    let (mut command, environment) = (Command::new(program), &m.state::<Globals>().environment);
    command
        .args([switch, &line])
        .current_dir(environment.locate(".".into()));
    for (name, value) in &environment.variables {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    let mut child = command
        .spawn()
        .map_err(|error| m.system_error(&error.to_string()))?;
    loop {
        if let Some(status) = child
            .try_wait()
            .map_err(|error| m.system_error(&error.to_string()))?
        {
            return Ok(m.unify(args[1], Cell::small(status.code().unwrap_or(-1).into())));
        }
        std::thread::sleep(Duration::from_millis(2));
        m.keep_going()
            .inspect_err(|_| _ = child.kill().and_then(|()| child.wait()))?;
    }
}
