//! Clocks and counts.

use std::time::{Duration, Instant, SystemTime};

use rustc_hash::FxHashMap;

use crate::machine::{Builtin, Cell, Domain, Machine, Result, builtins};
use crate::term::{Atom, Number};

/// The longest that a sleep goes without looking for an interrupt.
const NAP: Duration = Duration::from_millis(20);

pub const BUILTINS: &[Builtin] = builtins! {
    /// Seconds is the time since 1970, as a float.
    "get_time(-Seconds) is reads det" => |m, a| {
        let now = m.new_number(&Number::Float(since_epoch().as_secs_f64()));
        Ok(m.unify(a[0], now))
    };
    /// For runtime and walltime, Value is [Total, SinceLast] in milliseconds; for cputime, seconds; for
    /// inferences and memory, a count.
    "statistics(+Key, -Value) is changes det" => |m, a| {
        let value = statistic(m, a[0])?;
        Ok(m.unify(a[1], value))
    };
    /// Waits.
    "sleep(+Seconds) is reads evaluates" => |m, a| {
        let (start, seconds) = (Instant::now(), m.evaluate(a[0])?.to_f64().max(0.0));
        let wanted = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        super::io::flush_standard_output(m)?;
        while let Some(left) = wanted.checked_sub(start.elapsed()) {
            std::thread::sleep(left.min(NAP));
            m.keep_going()?;
        }
        Ok(true)
    };
    /// Frees the memory that is no longer in use.
    "garbage_collect is changes det" => |m, _| {
        m.collect_soon();
        Ok(true)
    };
    "$seed(+Integer) is changes det" => |m, a| {
        let seed = m.expect_int(a[0])?;
        m.seed(seed as u64);
        Ok(true)
    };
};

/// When the machine was made, and the last reading of each clock.
pub struct Clocks {
    start: Instant,
    readings: FxHashMap<Atom, i64>,
}

impl Default for Clocks {
    fn default() -> Clocks {
        Clocks {
            start: Instant::now(),
            readings: FxHashMap::default(),
        }
    }
}

fn since_epoch() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

fn statistic(m: &mut Machine, key: Cell) -> Result<Cell> {
    let name = m.expect_atom(key)?;
    let reading = match name.as_str() {
        "cputime" | "process_cputime" => {
            return Ok(m.new_number(&Number::Float(m.cpu_time().as_secs_f64())));
        }
        "inferences" => return Ok(m.new_int(m.inferences() as i64)),
        "threads" => return Ok(Cell::small(1)),
        "memory" | "stack" | "globalused" => return Ok(m.new_int(m.memory() as i64)),
        "runtime" | "cpu_time" | "user_time" => m.cpu_time().as_millis() as i64,
        "walltime" => m.state::<Clocks>().start.elapsed().as_millis() as i64,
        "real_time" => since_epoch().as_secs() as i64,
        _ => return Err(m.domain_error(Domain::Key, key)),
    };
    let last = m
        .state::<Clocks>()
        .readings
        .insert(name, reading)
        .unwrap_or(0);
    Ok(m.new_list([reading, reading - last].map(Cell::small)))
}
