//! The loop that runs bytecode.

use super::arithmetic::Binary;
use super::builtin::MAX_BUILTIN_ARITY;
use super::cell::Tag;
use super::instr::{Address, FAIL, Instr, Reg, Routine};
use super::{Cell, Exception, Machine, Result};

impl Machine {
    /// Runs from `start` until the innermost query answers, is exhausted or stops.
    pub(super) fn run(&mut self, start: Address) -> Routine {
        let mut pc = start;

        macro_rules! fail_unless {
            ($success:expr) => {
                if !$success {
                    pc = FAIL;
                }
            };
        }
        // Unwraps the result of an inline goal.
        macro_rules! inline {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(exception) => {
                        pc = self.raise_inline(exception, pc - 1);
                        continue;
                    }
                }
            };
        }
        // Goes where a slow path says.
        macro_rules! go {
            ($result:expr) => {
                pc = match $result {
                    Ok(address) => address,
                    Err(exception) => self.raise(exception),
                }
            };
        }
        macro_rules! call {
            ($procedure:expr, $site:expr) => {{
                self.site = $site;
                match self.fast_call($procedure) {
                    Some(entry) => pc = entry,
                    None => go!(self.slow_call($procedure)),
                }
            }};
        }
        // Applies `$fast` to two small integers, or else evaluates in full.
        macro_rules! arithmetic {
            ($function:expr, $to:expr, $a:expr, $b:expr, $fast:expr) => {{
                let (a, b) = ($a, $b);
                let small = if a.is(Tag::Int) && b.is(Tag::Int) {
                    $fast(a, b)
                } else {
                    None
                };
                let result = match small {
                    Some(result) => result,
                    None => inline!(self.binary_cell($function, a, b)),
                };
                self.set($to, result);
            }};
        }
        macro_rules! compare {
            ($outcomes:expr, $a:expr, $b:expr, $otherwise:expr) => {{
                let (a, b) = ($a, $b);
                let order = match a.is(Tag::Int) && b.is(Tag::Int) {
                    true => a.rank().cmp(&b.rank()),
                    false => inline!(self.compare_values(a, b)),
                };
                if !$outcomes.contains(order) {
                    pc = $otherwise;
                }
            }};
        }

        loop {
            pc += 1;
            match self.code.instrs[pc as usize - 1] {
                Instr::GetConst { reg, value } => {
                    fail_unless!(self.get_const(self.reg(reg), value))
                }
                Instr::GetValue { reg, other } => {
                    fail_unless!(self.unify_inline(self.reg(reg), self.reg(other)))
                }
                Instr::GetListVarVar { reg, head, tail } => {
                    fail_unless!(self.get_list::<true, true>(reg, head, tail))
                }
                Instr::GetListValVar { reg, head, tail } => {
                    fail_unless!(self.get_list::<false, true>(reg, head, tail))
                }
                Instr::GetListVarVal { reg, head, tail } => {
                    fail_unless!(self.get_list::<true, false>(reg, head, tail))
                }
                Instr::GetListValVal { reg, head, tail } => {
                    fail_unless!(self.get_list::<false, false>(reg, head, tail))
                }
                Instr::GetStruct { reg, args, functor } => {
                    fail_unless!(self.get_struct(reg, functor, args))
                }
                Instr::GetMore {
                    reg,
                    count,
                    args,
                    offset,
                } => {
                    fail_unless!(self.get_more(reg, offset, count, args))
                }

                Instr::PutVar { to } => self.x[to as usize] = self.new_var(),
                Instr::PutSavedVar { to, slot } => {
                    self.x[to as usize] = self.new_var();
                    self.save([[slot, to]]);
                }
                Instr::PutConst { to, value } => self.set(to, value),
                Instr::PutStored { to, constant } => {
                    let root = self.put_constant(constant);
                    self.set(to, self.heap[root]);
                }
                Instr::PutList { to, args } => {
                    let list = Cell::pointer(Tag::List, self.heap.len());
                    self.put_args(2, args);
                    self.set(to, list);
                }
                Instr::PutStruct { to, args, functor } => {
                    self.x[to as usize] = self.put_struct(functor, args)
                }
                Instr::PutMore { count, args } => self.put_args(count as usize, args),

                Instr::Move1(pairs) => self.copy(pairs),
                Instr::Move2(pairs) => self.copy(pairs),
                Instr::Move3(pairs) => self.copy(pairs),
                Instr::Move4(pairs) => self.copy(pairs),
                Instr::Load1(pairs) => self.load(pairs),
                Instr::Load2(pairs) => self.load(pairs),
                Instr::Load3(pairs) => self.load(pairs),
                Instr::Load4(pairs) => self.load(pairs),
                Instr::Save1(pairs) => self.save(pairs),
                Instr::Save2(pairs) => self.save(pairs),
                Instr::Save3(pairs) => self.save(pairs),
                Instr::Save4(pairs) => self.save(pairs),

                Instr::Add { to, a, b } => {
                    arithmetic!(Binary::Add, to, self.value(a), self.value(b), Cell::add)
                }
                Instr::AddConst { to, a, b } => {
                    arithmetic!(Binary::Add, to, self.value(a), b, Cell::add)
                }
                Instr::Subtract { to, a, b } => {
                    arithmetic!(
                        Binary::Subtract,
                        to,
                        self.value(a),
                        self.value(b),
                        Cell::subtract
                    )
                }
                Instr::Multiply { to, a, b } => {
                    arithmetic!(
                        Binary::Multiply,
                        to,
                        self.value(a),
                        self.value(b),
                        Cell::multiply
                    )
                }
                Instr::Binary { function, to, a, b } => {
                    arithmetic!(function, to, self.value(a), self.value(b), |a, b| function
                        .on_small(a, b))
                }
                Instr::BinaryConst { function, to, a, b } => {
                    arithmetic!(function, to, self.value(a), b, |a, b| function
                        .on_small(a, b))
                }
                Instr::Unary { function, to, a } => {
                    self.x[to as usize] = inline!(self.unary_cell(function, self.value(a)))
                }

                Instr::Compare {
                    outcomes,
                    a,
                    b,
                    otherwise,
                } => {
                    compare!(outcomes, self.value(a), self.value(b), otherwise)
                }
                Instr::CompareConst {
                    outcomes,
                    a,
                    otherwise,
                    b,
                } => compare!(outcomes, self.value(a), b, otherwise),
                Instr::TypeTest {
                    kinds,
                    reg,
                    otherwise,
                } => {
                    if !kinds.contains(self.kind(self.value(reg))) {
                        pc = otherwise;
                    }
                }
                Instr::Identical {
                    expected,
                    a,
                    b,
                    otherwise,
                } => {
                    if self.identical(self.reg(a), self.reg(b)) != expected {
                        pc = otherwise;
                    }
                }
                Instr::Builtin {
                    regs,
                    index,
                    otherwise,
                } => match self.run_inline(index, regs) {
                    Ok(true) => {}
                    Ok(false) => pc = otherwise,
                    Err(exception) => pc = self.raise_inline(exception, pc - 1),
                },
                Instr::Flounder { reg, site } => {
                    let term = self.value(reg);
                    if term.is_pointer() {
                        inline!(self.check_floundering(term, site));
                    }
                }

                Instr::Allocate { size, count, saves } => {
                    self.allocate(size as usize);
                    for (index, pair) in saves.into_iter().enumerate() {
                        if index == count as usize {
                            break;
                        }
                        self.save([pair]);
                    }
                }
                Instr::Call { procedure, site } => {
                    self.continuation = pc;
                    call!(procedure, site)
                }
                Instr::Execute { procedure, site } => call!(procedure, site),
                Instr::Depart { procedure, site } => {
                    self.deallocate();
                    call!(procedure, site)
                }
                Instr::Proceed => pc = self.continuation,
                Instr::Return => {
                    self.deallocate();
                    pc = self.continuation;
                }
                Instr::Jump { target } => pc = target,
                Instr::Fail => pc = self.backtrack(),

                Instr::Switch {
                    reg,
                    shift,
                    table,
                    unbound,
                } => {
                    let term = self.value(reg);
                    pc = match term.is(Tag::Ref) {
                        true => unbound,
                        false => self.code.look_up(table, shift, self.key(term)),
                    };
                }
                Instr::Peek { to, reg, offset } => {
                    self.set(to, self.heap[self.value(reg).address() + offset as usize])
                }
                Instr::Order { a, b, targets } => {
                    pc = order(self.value(a), self.value(b), targets, pc)
                }
                Instr::OrderConst { a, b, targets } => {
                    pc = order(self.value(a), Cell::small(b.into()), targets, pc)
                }
                Instr::Try { arity, clause } => {
                    self.push_choice(pc, arity as usize);
                    pc = clause;
                }
                Instr::Retry { clause, .. } => {
                    self.cut_level = self.choices.len() - 1;
                    self.choices[self.cut_level].alternative = pc;
                    pc = clause;
                }
                Instr::Trust { clause, .. } => {
                    self.pop_choice();
                    self.cut_level = self.choices.len();
                    pc = clause;
                }

                Instr::TryElse { otherwise } => self.push_choice(otherwise, 0),
                Instr::Else { .. } => self.pop_choice(),
                Instr::GetLevel { to } => self.set(to, Cell::control(self.cut_level)),
                Instr::Mark { to } => self.set(to, Cell::control(self.choices.len())),
                Instr::NeckCut => self.drop_choices(self.cut_level),
                Instr::Cut { level } => inline!(self.cut(self.reg(level).address())),
                Instr::SoftCut { level } => self.soft_cut(self.reg(level).address()),

                Instr::Enter { procedure } => go!(self.enter(procedure)),
                Instr::Interpret { arity, constant } => {
                    let clause = self.put_constant(constant);
                    go!(self.interpret(clause, arity as usize))
                }
                Instr::Routine(end @ (Routine::Answer | Routine::Exhausted | Routine::Stop)) => {
                    return end;
                }
                Instr::Routine(routine) => go!(self.run_routine(routine)),
            }
        }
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
        self.site = self.code.place_of(address);
        let culprit = self
            .site
            .known()
            .and_then(|site| self.site(site).goal().indicator());
        let exception = self.with_context(exception, culprit);
        self.raise(exception)
    }
}

#[inline(always)]
fn order(a: Cell, b: Cell, [less, equal, greater]: [Address; 3], otherwise: Address) -> Address {
    if !a.is(Tag::Int) || !b.is(Tag::Int) {
        return otherwise;
    }
    match a.rank().cmp(&b.rank()) {
        std::cmp::Ordering::Less => less,
        std::cmp::Ordering::Equal => equal,
        std::cmp::Ordering::Greater => greater,
    }
}
