//! The code area. All code is compiled on first use, so it can be thrown away between queries.

use rustc_hash::FxHashMap;

use super::area::Area;
use super::instr::{Address, FAIL, Instr, ROUTINES};
use super::site::Site;
use super::wake::WakePoint;
use super::{Cell, ProcedureId, SiteId, Stored};

/// Where a call goes, for each tag of its first argument.
pub(super) type Entries = [Address; 8];

/// Beyond this many instructions, asserted clauses stay interpreted until the area is emptied.
const CROWDED: usize = 1 << 21;

#[derive(Default)]
pub(super) struct Code {
    pub instrs: Area<Instr>,
    /// For each procedure.
    pub entries: Area<Entries>,
    /// For each procedure, its `Enter` instruction.
    pub stubs: Vec<Address>,
    /// The hash tables of `Switch`. An empty slot has the key [`NO_KEY`] and the default target.
    pub tables: Area<(Cell, Address)>,
    pub constants: Vec<Stored>,
    pub sites: Vec<Site>,
    /// Where the code of each inline goal begins, in order.
    pub places: Vec<(Address, SiteId)>,
    /// The interpreted form of clauses, by their ids.
    pub interpreted: FxHashMap<u64, Address>,
    pub wake_points: Vec<WakePoint>,
    /// How many of those are patched, once any have to be.
    pub armed: Option<usize>,
    /// The wake points that are kept from those, until any is needed.
    pub dormant: Option<Vec<WakePoint>>,
}

pub(super) const NO_KEY: Cell = Cell::reference(0);

impl Code {
    pub fn new(procedures: usize) -> Code {
        let mut code = Code {
            dormant: Some(Vec::new()),
            ..Code::default()
        };
        code.push(Instr::Fail);
        code.instrs
            .extend(ROUTINES.iter().map(|&routine| Instr::Routine(routine)));
        (0..procedures).for_each(|_| code.add_procedure());
        code
    }

    pub fn add_procedure(&mut self) {
        let procedure = ProcedureId(self.stubs.len() as u32);
        let stub = self.push(Instr::Enter { procedure });
        self.stubs.push(stub);
        self.entries.push([stub; 8]);
    }

    pub fn stub(&self, procedure: ProcedureId) -> Address {
        self.stubs[procedure.index()]
    }

    /// Sends calls of a procedure back to its stub.
    pub fn unlink(&mut self, procedure: ProcedureId) {
        self.entries[procedure.index()] = [self.stub(procedure); 8];
    }

    pub fn end(&self) -> Address {
        self.instrs.len() as Address
    }

    pub fn push(&mut self, instr: Instr) -> Address {
        self.instrs.push(instr);
        self.end() - 1
    }

    pub fn add_site(&mut self, site: Site) -> SiteId {
        self.sites.push(site);
        SiteId(self.sites.len() as u32 - 1)
    }

    pub fn add_constant(&mut self, constant: Stored) -> u32 {
        self.constants.push(constant);
        self.constants.len() as u32 - 1
    }

    /// Adds a hash table. Returns where it starts and the shift that [`Code::look_up`] needs.
    pub fn add_table(&mut self, cases: &[(Cell, Address)], default: Address) -> (u32, u8) {
        let size = (cases.len() * 3).next_power_of_two().max(2);
        let (start, shift) = (self.tables.len(), 64 - size.ilog2() as u8);
        // Probing never wraps: it runs on into this margin.
        self.tables
            .resize(start + size + cases.len(), (NO_KEY, default));
        for &(key, target) in cases {
            let slot = self.probe(start as u32, shift, key);
            self.tables[slot] = (key, target);
        }
        (start as u32, shift)
    }

    #[inline(always)]
    pub fn look_up(&self, table: u32, shift: u8, key: Cell) -> Address {
        self.tables[self.probe(table, shift, key)].1
    }

    #[inline(always)]
    fn probe(&self, table: u32, shift: u8, key: Cell) -> usize {
        let hash = key.bits().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> shift;
        let mut slot = table as usize + hash as usize;
        while self.tables[slot].0 != key && self.tables[slot].0 != NO_KEY {
            slot += 1;
        }
        slot
    }

    /// The inline goal to which an instruction belongs.
    pub fn place_of(&self, address: Address) -> SiteId {
        let after = self.places.partition_point(|&(start, _)| start <= address);
        after
            .checked_sub(1)
            .map_or(SiteId::NONE, |place| self.places[place].1)
    }

    /// The call that a continuation in compiled code returns from.
    pub fn caller(&self, continuation: Address) -> Option<SiteId> {
        match self.instrs[continuation.max(FAIL + 1) as usize - 1] {
            Instr::Call { site, .. } => Some(site),
            Instr::Wake { displaced, .. } => self.caller(displaced + 1),
            _ => None,
        }
    }

    pub fn is_crowded(&self) -> bool {
        self.instrs.len() + 8 * self.sites.len() > CROWDED
    }
}
