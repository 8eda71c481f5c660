//! The loop that runs bytecode.

use std::hint::cold_path;

use super::area::align_code;
use super::arithmetic::Binary as Function;
use super::builtin::MAX_BUILTIN_ARITY;
use super::cell::Tag;
use super::instr::Instr::*;
use super::instr::{Address, Args, FAIL, Instr, Moves, Outcomes, Reg, Routine, Sense};
use super::{Cell, Exception, Machine, Result, Scope, SiteId};

impl Machine {
    /// Runs from `start` until the innermost query answers, is exhausted or stops.
    #[rustfmt::skip] // An arm to a line reads as the table that it is.
    pub(super) fn run(&mut self, start: Address) -> Routine {
        // The program counter is in bytes, which saves a shift in each dispatch.
        const STEP: usize = size_of::<Instr>();
        let mut pc = start as usize * STEP;
        align_code();

        'dispatch: loop {
            // Leaving this block backtracks.
            'running: {
                macro_rules! next { () => { (pc / STEP) as Address } }
                macro_rules! jump { ($address:expr) => { pc = $address as usize * STEP } }
                macro_rules! need { ($success:expr) => { if !$success { break 'running } } }
                macro_rules! test { ($success:expr, $otherwise:expr) => {
                    if !$success { need!($otherwise != FAIL); jump!($otherwise) }
                } }
                // Unwraps the result of an inline goal.
                macro_rules! inline { ($result:expr) => { match $result {
                    Ok(value) => value,
                    Err(exception) => { jump!(self.raise_inline(exception, next!() - 1)); continue 'dispatch }
                } } }
                macro_rules! found { ($result:expr) => { match inline!($result) { Some(value) => value, None => break 'running } } }
                // Goes where a slow path says.
                macro_rules! go { ($result:expr) => {
                    jump!(match $result { Ok(address) => address, Err(exception) => self.raise(exception) })
                } }
                macro_rules! call { ($procedure:expr) => { match self.fast_call($procedure) {
                    Some(entry) => jump!(entry),
                    None => { cold_path(); go!(self.slow_call($procedure)) }
                } } }
                // Applies `$fast` to two small integers, or else evaluates in full.
                macro_rules! compute { ($function:expr, $fast:expr, $sense:expr, $to:expr, $a:expr, $b:expr) => {{
                    let result = match self.integers($a, $b).and_then(|(a, b)| $fast(a, b)) {
                        Some(result) => result,
                        None => {
                            cold_path();
                            let (a, b) = (self.deref($a), self.deref($b));
                            if $sense != Sense::Strict { found!(self.constrained_binary($function, a, b, $sense)) } else {
                                match self.on_floats($function, a, b) { Some(result) => result, None => inline!(self.binary_cell($function, a, b)) }
                            }
                        }
                    };
                    self.set($to, result)
                }} }
                macro_rules! compare { ($outcomes:expr, $sense:expr, $a:expr, $b:expr, $otherwise:expr) => {{
                    let holds = match self.integers($a, $b) {
                        Some((a, b)) => $outcomes.contains(a.rank().cmp(&b.rank())),
                        None if $sense != Sense::Strict => { cold_path(); inline!(self.constrain($outcomes, self.deref($a), self.deref($b))) }
                        None => { cold_path(); $outcomes.admits(inline!(self.compare_values(self.deref($a), self.deref($b)))) }
                    };
                    test!(holds, $otherwise)
                }} }
                macro_rules! order { ($a:expr, $b:expr, $targets:expr) => {
                    if let Some((a, b)) = self.integers($a, $b) {
                        jump!($targets[(a.rank().cmp(&b.rank()) as i8 + 1) as usize])
                    }
                } }

                let instr = self.code.instrs.at_byte(pc);
                pc += STEP;
                match *instr {
                    GetConst { reg, value } => need!(self.get_const(self.reg(reg), value)),
                    GetValue { reg, other } => need!(self.unify_inline(self.reg(reg), self.reg(other))),
                    GetListVarVar { reg, head, tail } => need!(self.get_list::<true, true>(reg, head, tail)),
                    GetListValVar { reg, head, tail } => need!(self.get_list::<false, true>(reg, head, tail)),
                    GetListVarVal { reg, head, tail } => need!(self.get_list::<true, false>(reg, head, tail)),
                    GetListValVal { reg, head, tail } => need!(self.get_list::<false, false>(reg, head, tail)),
                    GetStruct { reg, args, functor } => need!(self.get_struct(reg, functor, &args)),
                    TakeApart1 { reg, regs, functor } => need!(self.take_apart(reg, functor, regs)),
                    TakeApart2 { reg, regs, functor } => need!(self.take_apart(reg, functor, regs)),
                    TakeApart3 { reg, regs, functor } => need!(self.take_apart(reg, functor, regs)),
                    TakeApart4 { reg, regs, functor } => need!(self.take_apart(reg, functor, regs)),
                    GetMore { reg, count, args, offset } => need!(self.get_more(reg, offset, count, &args)),

                    PutVar { to } => self.x[to as usize] = self.new_var(),
                    PutSavedVar { to, slot } => { self.x[to as usize] = self.new_var(); self.save([[slot, to]]) }
                    PutConst { to, value } => self.set(to, value),
                    PutFloat { to, value } => self.x[to as usize] = self.new_float(value),
                    PutStored { to, constant } => { let root = self.put_constant(constant); self.set(to, self.heap[root]) }
                    PutList { to, args } => self.x[to as usize] = self.put_list(&args),
                    PutPair { to, head, tail } => self.x[to as usize] = self.put_list(&Args { fresh: 0, regs: [head, tail] }),
                    PutStruct { to, args, functor } => self.x[to as usize] = self.put_struct(functor, &args),
                    PutMore { count, args } => self.put_args(count as usize, &args),

                    Move1(pairs) => self.copy(pairs),
                    Move2(pairs) => self.copy(pairs),
                    Move3(pairs) => self.copy(pairs),
                    Move4(pairs) => self.copy(pairs),
                    Load1(pairs) => self.load(pairs),
                    Load2(pairs) => self.load(pairs),
                    Load3(pairs) => self.load(pairs),
                    Load4(pairs) => self.load(pairs),
                    Save1(pairs) => self.save(pairs),
                    Save2(pairs) => self.save(pairs),
                    Save3(pairs) => self.save(pairs),
                    Save4(pairs) => self.save(pairs),

                    Add { to, a, b, sense } => compute!(Function::Add, Cell::add, sense, to, self.reg(a), self.reg(b)),
                    AddConst { to, a, b, sense } => compute!(Function::Add, Cell::add, sense, to, self.reg(a), b),
                    Subtract { to, a, b, sense } => compute!(Function::Subtract, Cell::subtract, sense, to, self.reg(a), self.reg(b)),
                    Multiply { to, a, b, sense } => compute!(Function::Multiply, Cell::multiply, sense, to, self.reg(a), self.reg(b)),
                    Binary { function, to, a, b, sense } => compute!(function, |a, b| function.on_small(a, b), sense, to, self.reg(a), self.reg(b)),
                    BinaryConst { function, to, a, b, sense } => compute!(function, |a, b| function.on_small(a, b), sense, to, self.reg(a), b),
                    Unary { function, to, a, sense: Sense::Strict } => self.x[to as usize] = inline!(self.unary_cell(function, self.value(a))),
                    Unary { function, to, a, sense } => self.x[to as usize] = found!(self.constrained_unary(function, self.value(a), sense)),
                    Equate { a, b } => match (self.value(a), self.value(b)) {
                        (a, b) if a.is(Tag::Ref) && b.is(Tag::Int) => self.bind(a, b),
                        (a, b) if a.are_small(b) => need!(a == b),
                        (a, b) => need!(inline!(self.constrain(Outcomes::EQUAL, a, b))),
                    },

                    Arg { to, index, term } => {
                        let (index, term) = (self.value(index), self.value(term));
                        let found = match self.plain_argument(index, term) { None => inline!(self.argument(index, term)), plain => plain };
                        let Some(argument) = found else { break 'running };
                        self.set(to, argument)
                    }
                    Functor { name, arity, term } => {
                        let parts = self.name_and_arity(self.value(term)).ok_or_else(|| self.instantiation_error());
                        [self.x[name as usize], self.x[arity as usize]] = inline!(parts)
                    }
                    Skeleton { to, name, arity } => self.x[to as usize] = inline!(self.skeleton(self.value(name), self.value(arity))),

                    Compare { outcomes, a, b, sense, otherwise } => compare!(outcomes, sense, self.reg(a), self.reg(b), otherwise),
                    CompareConst { outcomes, a, sense, otherwise, b } => compare!(outcomes, sense, self.reg(a), b, otherwise),
                    TypeTest { kinds, reg, otherwise } => test!(kinds.contains(self.kind(self.value(reg))), otherwise),
                    Identical { expected, a, b, otherwise } => test!(self.identical(self.reg(a), self.reg(b)) == expected, otherwise),
                    Builtin { regs, index, otherwise } => test!(inline!(self.run_inline(index, regs)), otherwise),
                    Flounder { reg, site } => if self.value(reg).is_pointer() { inline!(self.check_floundering(self.reg(reg), site)) },

                    Allocate { size, count, saves } => { self.allocate(size as usize); up_to(count, saves, |pair| self.save([pair])) }
                    Call { moves, procedure, site } => { self.continuation = next!(); self.prepare(moves, site); call!(procedure) }
                    Execute { moves, procedure, site } => { self.prepare(moves, site); call!(procedure) }
                    Depart { moves, procedure, site } => { self.deallocate(); self.prepare(moves, site); call!(procedure) }
                    Proceed => jump!(self.continuation),
                    Return => { self.deallocate(); jump!(self.continuation) }
                    Jump { target } => jump!(target),
                    Fail => break 'running,

                    Switch { reg, shift, table, unbound } => match self.value(reg) {
                        term if term.is(Tag::Ref) => jump!(unbound),
                        term => jump!(self.code.look_up(table, shift, self.key(term))),
                    },
                    Peek { to, reg, offset } => self.set(to, self.heap[self.value(reg).address() + offset as usize]),
                    Order { a, b, ref targets } => order!(self.reg(a), self.reg(b), targets),
                    OrderConst { a, b, ref targets } => order!(self.reg(a), Cell::small(b.into()), targets),
                    Try { arity, clause } => { self.push_choice(next!(), arity as usize); jump!(clause) }
                    Retry { .. } | Trust { .. } => unreachable!("only backtracking leads here"),

                    TryElse { otherwise } => self.push_choice(otherwise, 0),
                    Else { .. } => self.pop_choice(),
                    GetLevel { to } => self.set(to, Cell::control(self.cut_level)),
                    Mark { to } => self.set(to, Cell::control(self.choices.len())),
                    NeckCut => inline!(self.cut(self.cut_level)),
                    Cut { level } => inline!(self.cut(self.reg(level).address())),
                    SoftCut { level } => self.soft_cut(self.reg(level).address()),

                    Wake { point, displaced } => if self.has_pending() { go!(self.wake_at(point)) } else { jump!(displaced) },

                    Enter { procedure } => go!(self.enter(procedure)),
                    Note { clause, id } => { self.note_clause(id); jump!(clause) }
                    Apply { extra, procedure } => match self.open_closure(extra as usize) {
                        Some(goal) => call!(goal),
                        None => go!(self.run_builtin(procedure, None)),
                    },
                    Interpret { arity, constant } => { let clause = self.put_constant(constant); go!(self.interpret(clause, arity as usize)) }
                    Instr::Routine(end @ (Routine::Answer | Routine::Exhausted | Routine::Stop)) => return end,
                    Instr::Routine(Routine::NextSolution) => go!(if self.next_integer() { self.proceed() } else if self.stepper.is_none() { self.next_solution() } else { self.run_routine(Routine::NextSolution) }),
                    Instr::Routine(routine) => go!(self.run_routine(routine)),
                }
                continue 'dispatch;
            }
            pc = self.next_alternative() as usize * STEP;
        }
    }

    /// Backtracks, and returns where to go on.
    #[inline(always)]
    fn next_alternative(&mut self) -> Address {
        let alternative = self.backtrack();
        let level = self.choices.len() - 1;
        match self.code.instrs[alternative as usize] {
            Retry { clause, .. } => {
                (self.cut_level, self.choices[level].alternative) = (level, alternative + 1);
                clause
            }
            Trust { clause, .. } => {
                self.cut_level = level;
                self.drop_choices(level);
                clause
            }
            _ => alternative,
        }
    }

    /// Two terms, dereferenced, if both are small integers.
    #[inline(always)]
    fn integers(&self, a: Cell, b: Cell) -> Option<(Cell, Cell)> {
        if a.are_small(b) {
            return Some((a, b));
        }
        let (a, b) = (self.deref(a), self.deref(b));
        a.are_small(b).then_some((a, b))
    }

    #[inline(always)]
    fn prepare(&mut self, moves: Moves, site: SiteId) {
        self.site = site;
        up_to(moves.count, moves.pairs, |pair| self.copy([pair]));
    }

    #[inline(always)]
    fn value(&self, reg: Reg) -> Cell {
        self.deref(self.reg(reg))
    }

    #[inline(always)]
    fn copy<const N: usize>(&mut self, pairs: [[u8; 2]; N]) {
        for [to, from] in pairs {
            self.set(to, self.reg(from));
        }
    }

    #[inline(always)]
    fn load<const N: usize>(&mut self, pairs: [[u8; 2]; N]) {
        let frame = self.frame;
        for [to, slot] in pairs {
            self.set(to, self.stack[frame - slot as usize]);
        }
    }

    #[inline(always)]
    fn save<const N: usize>(&mut self, pairs: [[u8; 2]; N]) {
        let frame = self.frame;
        for [slot, from] in pairs {
            self.stack[frame - slot as usize] = self.reg(from);
        }
    }

    /// Copies a constant of the code area to the heap, and returns its address.
    #[inline]
    fn put_constant(&mut self, constant: u32) -> usize {
        let base = self.heap.len();
        let cells = self.code.constants[constant as usize].cells();
        self.heap
            .extend(cells.iter().map(|cell| cell.shifted(base)));
        self.meter.charge(cells.len() / 8);
        base
    }

    #[inline(always)]
    fn run_inline(&mut self, index: u16, regs: [Reg; MAX_BUILTIN_ARITY]) -> Result<bool> {
        let inline = self.database.inlines[index as usize];
        let mut args = [Cell::NIL; MAX_BUILTIN_ARITY];
        let args = &mut args[..inline.arity];
        for (arg, reg) in args.iter_mut().zip(regs) {
            *arg = self.value(reg);
        }
        self.outside_state
            .update(|count| count + u64::from(!inline.stateless));
        (inline.run)(self, args)
    }

    #[cold]
    fn raise_inline(&mut self, exception: Exception, address: Address) -> Address {
        let Some(place) = self.code.place_of(address).known() else {
            return self.raise(exception);
        };
        let site = self.site(place);
        let mut culprit = site.goal().indicator();
        // An error inside the library is shown where the user called it, and never names a helper.
        if site.scope == Scope::User {
            self.site = place;
        } else if culprit.is_some_and(|culprit| culprit.name.as_str().starts_with('$')) {
            culprit = Some(site.clause.indicator());
        }
        let exception = self.with_context(exception, culprit);
        self.raise(exception)
    }
}

/// Visits the first `count` items, without a loop.
#[inline(always)]
fn up_to<const N: usize>(count: u8, items: [[u8; 2]; N], mut visit: impl FnMut([u8; 2])) {
    for (index, item) in items.into_iter().enumerate() {
        if index == count as usize {
            break;
        }
        visit(item);
    }
}
