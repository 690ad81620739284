//! The names and the types of one flow function's variables and lists.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::kind::Kind;
use super::plan::Plan;
use crate::engine::flow::{Function, ListId, Op, Operand, Statement, Value, Var};
use crate::target::ascii_name;
use crate::target::c::{RUNTIME, names, reserved};

pub const FLOW_RUNTIME: &str = include_str!("runtime.c");

/// What the written code declares for itself, in lower case.
const OWN_NAMES: [&str; 8] =
    ["broken", "depth", "frames", "product_fits", "promises", "rooms", "saved", "status"];

/// The functions that compiled code has for itself end in these, and perhaps a number.
pub const DIRECTIONS: [&str; 2] = ["_forwards", "_backwards"];

/// The constants that the runtime uses, and that limits give values to.
pub const LIMITS: [&str; 3] = ["MOST_CELLS", "DEEPEST", "LONGEST"];

/// Whether code from the flow form has a use for the name.
pub fn is_taken(name: &str) -> bool {
    OWN_NAMES.contains(&name)
        || LIMITS.contains(&name)
        || names::definitions(FLOW_RUNTIME).any(|(defined, _)| defined == name)
}

/// Gives out identifiers, each once.
#[derive(Default)]
pub struct Namer {
    given: FxHashSet<String>,
    /// For each name that has been asked for: its spelling in C, and the last number put after it.
    stems: FxHashMap<String, (String, usize)>,
    temporaries: usize,
}

impl Namer {
    /// As near to the user's name as C allows.
    pub fn variable(&mut self, wanted: &str) -> String {
        let (stem, number) = self.stems.entry(wanted.to_owned()).or_insert_with(|| {
            let stem = match ascii_name(wanted) {
                stem if DIRECTIONS.iter().any(|end| stem.to_lowercase().contains(end)) => {
                    "v".into()
                }
                stem if !stem.starts_with(char::is_alphabetic) => format!("v{stem}"),
                stem if names::may_be_macro(&stem) => stem.to_lowercase(),
                stem => stem,
            };
            let in_runtime = names::definitions(RUNTIME).any(|(defined, _)| defined == stem);
            let is_reserved = in_runtime || is_taken(&stem) || reserved::is_word(&stem);
            (stem, usize::from(is_reserved))
        });
        loop {
            *number += 1;
            let name = if *number == 1 { stem.clone() } else { format!("{stem}_{number}") };
            if self.given.insert(name.clone()) {
                return name;
            }
        }
    }

    pub fn temporary(&mut self) -> String {
        loop {
            self.temporaries += 1;
            let name = format!("t{}", self.temporaries);
            if self.given.insert(name.clone()) {
                return name;
            }
        }
    }

    /// For the lengths of a list of this name.
    pub fn length(&mut self, list: &str, dimension: usize, dimensions: usize) -> String {
        self.variable(&match (dimension, dimensions) {
            (_, 1) => format!("{list}_length"),
            (0, 2) => format!("{list}_rows"),
            (_, 2) => format!("{list}_columns"),
            _ => format!("{list}_length{dimension}"),
        })
    }
}

/// What a C variable holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Slot {
    /// One that is its own [home](Plan::home).
    Number(Var),
    List(ListId),
}

pub struct Scope<'a> {
    pub function: &'a Function,
    pub plan: Plan<'a>,
    /// Empty for a variable that has no place of its own.
    names: Vec<String>,
    lists: Vec<String>,
    /// Compilers warn of the others.
    used: RefCell<FxHashSet<Slot>>,
}

impl<'a> Scope<'a> {
    pub fn new(function: &'a Function, namer: &mut Namer) -> Scope<'a> {
        let plan = Plan::of(function);
        let lists: Vec<String> =
            function.lists.iter().map(|list| namer.variable(&list.name)).collect();
        let mut names = vec![String::new(); function.variables.len()];
        for parameter in &function.parameters {
            let Value::List(list, lengths) = parameter else { continue };
            for (dimension, length) in lengths.iter().enumerate() {
                if let Some(var) = length.var() {
                    names[var.0] = namer.length(&lists[list.0], dimension, lengths.len());
                }
            }
        }
        // The plainest names go to the parameters, and then to what loops and branches set.
        let numbers =
            function.parameters.iter().flat_map(Value::operands).filter_map(|it| it.var());
        let (all, cells) = (|| (0..function.variables.len()).map(Var), cell_names(function, &plan));
        for var in numbers.chain(all().filter(|var| plan.is_assigned[var.0])).chain(all()) {
            if names[var.0].is_empty() && plan.home(var) == var && plan.folded[var.0].is_none() {
                let own = function.variables[var.0].name.as_deref();
                names[var.0] = match own.or(cells.get(&var).map(String::as_str)) {
                    Some(name) => namer.variable(name),
                    None => namer.temporary(),
                };
            }
        }
        Scope { function, plan, names, lists, used: RefCell::default() }
    }

    pub fn kind(&self, var: Var) -> Kind {
        Kind::of(&self.function.variables[var.0])
    }

    pub fn cell_kind(&self, list: ListId) -> Kind {
        Kind::holding(self.function.lists[list.0].width)
    }

    pub fn is_stack(&self, list: ListId) -> bool {
        self.function.lists[list.0].is_stack
    }

    pub fn slot(&self, var: Var) -> Slot {
        Slot::Number(self.plan.home(var))
    }

    pub fn name(&self, slot: Slot) -> &str {
        match slot {
            Slot::Number(var) => &self.names[var.0],
            Slot::List(list) => &self.lists[list.0],
        }
    }

    /// A number's type, or the type that a list points to.
    pub fn type_of(&self, slot: Slot) -> String {
        match slot {
            Slot::Number(var) => self.kind(var).to_string(),
            Slot::List(list) if self.is_stack(list) => "rpp_stack_t".to_owned(),
            Slot::List(list) => self.cell_kind(list).to_string(),
        }
    }

    pub fn declaration(&self, slot: Slot) -> String {
        let star = if matches!(slot, Slot::List(_)) { "*" } else { "" };
        format!("{} {star}{}", self.type_of(slot), self.name(slot))
    }

    pub fn take(&self, slot: Slot) -> String {
        self.used.borrow_mut().insert(slot);
        self.name(slot).to_owned()
    }

    pub fn read(&self, var: Var) -> String {
        self.take(self.slot(var))
    }

    pub fn use_list(&self, list: ListId) -> String {
        self.take(Slot::List(list))
    }

    pub fn is_used(&self, slot: Slot) -> bool {
        self.used.borrow().contains(&slot)
    }

    /// What is indexed to reach a cell.
    pub fn cells(&self, list: ListId) -> String {
        self.lists[list.0].clone() + if self.is_stack(list) { "->cells" } else { "" }
    }

    /// What the caller sets, in the order of the C function's parameters.
    pub fn parameters(&self) -> Vec<Slot> {
        let slots = |value: &'a Value| {
            let numbers = value.operands().iter().filter_map(|operand| operand.var());
            value.list().map(Slot::List).into_iter().chain(numbers.map(Slot::Number))
        };
        self.function.parameters.iter().flat_map(slots).collect()
    }

    /// Every other slot.
    pub fn locals(&self) -> Vec<Slot> {
        let numbers = (0..self.names.len()).filter(|&var| !self.names[var].is_empty());
        let lists = (0..self.lists.len()).map(|list| Slot::List(ListId(list)));
        let parameters = FxHashSet::from_iter(self.parameters());
        let all = numbers.map(|var| Slot::Number(Var(var))).chain(lists);
        all.filter(|slot| !parameters.contains(slot)).collect()
    }
}

/// The type of each of a function's results, which is that of its parameter.
pub fn result_kinds(function: &Function) -> Vec<Kind> {
    let kind = |&(parameter, _): &(usize, Operand)| {
        let var = function.parameters[parameter].operands()[0].var();
        Kind::of(&function.variables[var.expect("what changes is no constant").0])
    };
    function.results.iter().map(kind).collect()
}

/// `a_cell` or `key3`, for what is loaded from a list or stored in one.
fn cell_names(function: &Function, plan: &Plan<'_>) -> FxHashMap<Var, String> {
    let mut names = FxHashMap::default();
    function.walk(&mut |statement| {
        let (Statement::Let(var, Op::Load(cell)) | Statement::Store(cell, Operand::Var(var))) =
            statement
        else {
            return;
        };
        let list = &function.lists[cell.list.0].name;
        names.entry(plan.home(*var)).or_insert_with(|| match cell.index {
            Operand::Const(index) => format!("{list}{}", index.wrapping_add(cell.plus)),
            Operand::Var(_) => format!("{list}_cell"),
        });
    });
    names
}
