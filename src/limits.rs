//! The stated limits, and the meter that stops long work.

use std::cell::Cell;
use std::fmt;
use std::sync::{Arc, Mutex};
use std::thread;

/// The most digits that a computed number may have, unless `--max-digits` says otherwise.
pub const DEFAULT_MAX_DIGITS: usize = 20_000_000;

/// The most memory for a run or a proof, unless `--max-memory` says otherwise.
pub const DEFAULT_MAX_MEMORY_MIB: usize = 1_024;

/// The most wires that a term may have.
pub const MAX_ARITY: usize = 1_000_000;

/// The most levels in a term, as `Term::depth` counts them. A chain of any length is one level.
pub const MAX_DEPTH: usize = 100_000;

/// The largest sum of the arities of nested terms, as `Term::stacked_wires` counts it.
pub const MAX_STACKED_WIRES: usize = 20_000_000;

/// The most levels in an expression, a claim or a procedure's blocks. Each operator is one.
pub const MAX_FORMULA_DEPTH: usize = 5_000;

/// The most parts that applying schemes may make in one file.
pub const MAX_SCHEME_NODES: usize = 2_000_000;

/// The most work for one term of a procedure that is not plain. A statement costs 200 and its wires,
/// once for each choice of lengths and each depth of recursion at which it is written.
pub const MAX_UNFOLDED_WORK: usize = 30_000_000;

/// The most levels of blocks, calls and expressions in such a term.
pub const MAX_UNFOLDED_DEPTH: usize = 20_000;

/// The most parameters of a scheme, and the most variables of a theorem.
pub const MAX_VARIABLES: usize = 1_000;

/// The globals of a Janus program in the style of 1982, times its procedures and calls.
pub const MAX_PASSED_GLOBALS: usize = 1_000_000;

/// The most wires that one file's theorems may leave unwritten, to `repeat` or to be filled with 0.
pub const MAX_FILLED_WIRES: usize = 5_000_000;

/// The most errors that are reported for one file, and the most warnings.
pub const MAX_ERRORS: usize = 20;

/// The largest exponent after `^`.
pub const MAX_EXPONENT: u32 = 1_000_000;

/// The most bits of a word.
pub const MAX_WORD_BITS: usize = 1_000_000;

/// The most dimensions of an array.
pub const MAX_DIMENSIONS: usize = 32;

/// The most cells of one array or one stack, and the most rows.
pub const MAX_CELLS: usize = 100_000_000;

/// The most calls of procedures that may be unfinished at once.
pub const MAX_CALL_DEPTH: usize = 4_000_000;

/// The most base cases of a `function`.
pub const MAX_BASE_CASES: usize = 8;

/// The most digits of a product or a power in a `const` or a stated length.
pub const MAX_CONSTANT_DIGITS: usize = 1_000_000;

/// The most work that one file's constants may take, to be computed and copied.
pub const MAX_CONSTANT_WORK: u64 = 10_000_000;

/// The work that one theorem may take, unless `--budget` says otherwise.
pub const DEFAULT_BUDGET: u64 = 100_000_000;

/// The most registers that the calls of a lowered term may list. Past it, a term runs step by step.
pub const MAX_LOWERED_REGISTERS: u64 = 8_388_608;

/// The highest degree of a polynomial in a proof.
pub const MAX_DEGREE: u32 = 500;

/// The most terms of a product of polynomials in a proof, before like terms are added.
pub const MAX_POLYNOMIAL_TERMS: usize = 500_000;

/// The largest file, and the longest row of a batch.
pub const MAX_FILE_BYTES: usize = 32 << 20;

/// The longest line of files that each import the next.
pub const MAX_IMPORT_DEPTH: usize = 1_000;

/// The most sections, variables, notations and opened namespaces in force in a Lean file.
pub const MAX_LEAN_SCOPE: usize = 1_000;

/// The most files and folders under one folder among which a Yarel module is looked for.
pub const MAX_SEARCHED_ENTRIES: usize = 50_000;

/// The longest term that is printed. It can always be read back.
pub const MAX_PRINTED_BYTES: usize = 30_000_000;

/// The most stages that a diagram, a trace or one level of the debugger opens a term into.
pub const MAX_STAGES: usize = 1_000_000;

/// The most values in a trace, or in the run that an HTML page steps through.
pub const MAX_TRACED_VALUES: usize = 2_000_000;

/// The most blocks and frames in a diagram.
pub const MAX_BLOCKS: usize = 2_000;

/// The most wires in a diagram.
pub const MAX_DRAWN_WIRES: usize = 200;

/// The most steps in a path.
pub const MAX_PATH_STEPS: usize = 5_000;

/// The most operations of the register form that are compiled to C.
pub const MAX_C_OPERATIONS: usize = 100_000;

/// The most wires of a compiled PISA program, so that their addresses fit in 16 bits.
pub const MAX_PISA_WIRES: usize = 32_000;

/// The most cells of a compiled PISA program.
pub const MAX_PISA_CELLS: usize = 1_000_000;

/// The most cells of one stack in a compiled PISA program.
pub const MAX_PISA_STACK_CELLS: usize = 1_000_000;

/// The most steps of a PISA run, unless `--max-steps` says otherwise.
pub const DEFAULT_PISA_STEPS: u64 = 4_000_000_000;

/// The most memory for a PISA run's data cells, unless `--max-memory` says otherwise.
pub const DEFAULT_PISA_MEMORY_MIB: usize = 512;

/// Enough stack for any recursive pass over a term of `MAX_DEPTH` levels. Only the pages that are
/// touched take memory.
const STACK_BYTES: usize = MAX_DEPTH * if cfg!(debug_assertions) { 16 << 10 } else { 5 << 10 };

/// Does the work on a thread with a stack for the deepest term, or as near as the system allows.
/// On such a thread it starts no other.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread_local!(static IS_DEEP: Cell<bool> = const { Cell::new(false) });
    if IS_DEEP.get() {
        return work();
    }
    let work = Mutex::new(Some(work));
    let run = || work.lock().ok().and_then(|mut work| work.take()).expect("it runs once")();
    let run_deep = || {
        IS_DEEP.set(true);
        run()
    };
    thread::scope(|scope| {
        let spawn = |halvings| {
            thread::Builder::new()
                .stack_size(STACK_BYTES >> halvings)
                .spawn_scoped(scope, run_deep)
                .ok()
        };
        match (0..8).find_map(spawn) {
            Some(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => run(),
        }
    })
}

/// Why work stopped before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The deadline passed.
    Time,
    /// The work was cancelled, as by Ctrl-C.
    Interrupt,
    /// The budget of work ran out.
    Work,
    /// A number would have had more than this many digits.
    Digits(usize),
    /// More than this many MiB were in use.
    Memory(usize),
    /// A polynomial would have had too high a degree or too many terms.
    Polynomial,
    /// An array or a stack would have had too many cells.
    Cells,
    /// Too many calls were unfinished at once.
    Recursion,
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Time => write!(out, "the time limit was reached (--timeout)"),
            Limit::Interrupt => write!(out, "interrupted"),
            Limit::Work => write!(out, "the budget of work ran out (--budget)"),
            Limit::Polynomial => write!(
                out,
                "a polynomial would pass the limit of degree {MAX_DEGREE} \
                 or {MAX_POLYNOMIAL_TERMS} terms"
            ),
            Limit::Cells => {
                write!(out, "an array or a stack would pass the limit of {MAX_CELLS} cells")
            }
            Limit::Recursion => {
                write!(out, "the recursion passed the limit of {MAX_CALL_DEPTH} calls deep")
            }
            Limit::Memory(most) => {
                write!(out, "the limit of {most} MiB of memory was reached (--max-memory)")
            }
            Limit::Digits(digits) => {
                write!(out, "a number would have more than {digits} digits (--max-digits)")
            }
        }
    }
}

impl std::error::Error for Limit {}

/// Is told of the work done since it was last asked, and may stop it.
pub type Watcher = Arc<dyn Fn(u64) -> Result<(), Limit> + Send + Sync>;

/// Counts work, and says when to stop. A unit is about one operation on small numbers.
#[derive(Clone)]
pub struct Meter {
    spent: u64,
    next_poll: u64,
    /// What had been spent at the last poll.
    polled: u64,
    pub budget: u64,
    pub max_digits: usize,
    /// In MiB.
    pub max_memory: usize,
    /// The clock and all else from outside.
    pub watcher: Option<Watcher>,
}

impl Default for Meter {
    fn default() -> Meter {
        Meter {
            spent: 0,
            next_poll: 0,
            polled: 0,
            budget: u64::MAX,
            max_digits: DEFAULT_MAX_DIGITS,
            max_memory: DEFAULT_MAX_MEMORY_MIB,
            watcher: None,
        }
    }
}

impl Meter {
    /// Reading a clock costs as much as many units, so the watcher is asked only this often.
    const POLL_EVERY: u64 = 1 << 12;

    /// A fresh meter with the same watcher and a budget of its own.
    pub fn with_budget(&self, budget: u64) -> Meter {
        Meter { spent: 0, next_poll: 0, polled: 0, budget, ..self.clone() }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<(), Limit> {
        self.spent = self.spent.saturating_add(work);
        if self.spent < self.next_poll { Ok(()) } else { self.poll() }
    }

    /// Refuses a number of this many bits before it is computed, and charges for its words.
    pub fn allow_bits(&mut self, bits: usize) -> Result<(), Limit> {
        if bits as f64 * std::f64::consts::LOG10_2 > self.max_digits as f64 + 1.0 {
            return Err(Limit::Digits(self.max_digits));
        }
        self.spend(bits as u64 / 64)
    }

    /// Refuses to go on while this much memory is held.
    pub fn allow_bytes(&self, bytes: usize) -> Result<(), Limit> {
        if bytes >> 20 < self.max_memory { Ok(()) } else { Err(Limit::Memory(self.max_memory)) }
    }

    #[cold]
    pub fn poll(&mut self) -> Result<(), Limit> {
        if let Some(watcher) = &self.watcher {
            watcher(self.spent - std::mem::replace(&mut self.polled, self.spent))?;
        }
        if self.spent > self.budget {
            return Err(Limit::Work);
        }
        self.next_poll = self.spent.saturating_add(Self::POLL_EVERY).min(self.budget);
        Ok(())
    }
}
