//! Where the cells of arrays and stacks live.
//!
//! A stack is a pointer to an `rpp_stack_t`, and an array a pointer to its cells. A small local
//! array is a C array, and any other local list has a room of the runtime's.

use std::collections::BTreeMap;

use super::kind::Kind;
use super::scope::{Namer, Scope, Slot};
use crate::engine::flow::{ListId, Operand, Statement, Value};

/// The largest local array that goes on the machine's stack.
const MOST_AUTOMATIC_BYTES: i64 = 512;

pub struct Lists {
    /// For each local list, its cells if it is a C array.
    automatic: BTreeMap<ListId, Option<i64>>,
    /// The arrays that are swapped by their pointers.
    exchanged: BTreeMap<ListId, Exchanged>,
    /// Those of them that exist at this point.
    present: Vec<ListId>,
}

struct Exchanged {
    /// The variables that hold its own memory, and how many cells it has.
    home: String,
    count: String,
    is_reclaimed: bool,
}

impl Lists {
    /// A recursion would have to save what it knows of swapped pointers, so it swaps the cells.
    pub fn of(scope: &Scope<'_>, namer: &mut Namer, is_recursive: bool) -> Lists {
        let (mut automatic, mut exchanged) = (BTreeMap::new(), BTreeMap::new());
        scope.function.walk(&mut |statement| match *statement {
            Statement::Make(list, count, _) => {
                let most = MOST_AUTOMATIC_BYTES * 8 / scope.cell_kind(list).size().bits() as i64;
                let cells = match count {
                    Operand::Const(cells) if (1..=most).contains(&cells) => Some(cells),
                    _ => None,
                };
                let cells = cells.filter(|_| !is_recursive && !scope.is_stack(list));
                let known = automatic.entry(list).or_insert(cells);
                *known = known.filter(|_| *known == cells);
            }
            Statement::Swap(a, b, _) if !is_recursive && !scope.is_stack(a) => {
                for list in [a, b] {
                    exchanged.entry(list).or_insert_with(|| {
                        let name = |end| namer.variable(&format!("{}_{end}", scope.cells(list)));
                        let [home, count] = ["home", "count"].map(name);
                        Exchanged { home, count, is_reclaimed: false }
                    });
                }
            }
            _ => {}
        });
        automatic
            .iter_mut()
            .filter(|(list, _)| exchanged.contains_key(*list))
            .for_each(|(_, cells)| *cells = None);
        let parameters = scope.function.parameters.iter().filter_map(Value::list);
        let present = parameters.filter(|list| exchanged.contains_key(list)).collect();
        Lists { automatic, exchanged, present }
    }

    pub fn is_automatic(&self, list: ListId) -> bool {
        self.automatic.get(&list).is_some_and(Option::is_some)
    }

    pub fn is_exchanged(&self, list: ListId) -> bool {
        self.exchanged.contains_key(&list)
    }

    pub fn use_rooms(&self) -> bool {
        self.automatic.values().any(Option::is_none)
    }

    pub fn declarations(&self, scope: &Scope<'_>) -> Vec<String> {
        let mut lines = Vec::new();
        for (&list, Exchanged { home, count, is_reclaimed }) in &self.exchanged {
            lines.push(format!("{} *{home} = {};", scope.cell_kind(list), scope.use_list(list)));
            lines.push(format!("int64_t {count} = 0;"));
            lines.extend((!is_reclaimed).then(|| format!("(void){home}, (void){count};")));
        }
        lines
    }

    pub fn make(
        &mut self,
        scope: &Scope<'_>,
        list: ListId,
        count: Operand,
        declares: bool,
    ) -> Vec<String> {
        let (kind, name) = (scope.cell_kind(list), scope.name(Slot::List(list)));
        let mut lines = match self.automatic[&list] {
            Some(cells) if declares => vec![format!("{kind} {name}[{cells}] = {{0}};")],
            Some(cells) => vec![format!("CLEAR({name}, {cells});")],
            None if scope.is_stack(list) => {
                vec!["ENTER_ROOM();".to_owned(), format!("{name} = &rooms->memory;")]
            }
            None => {
                vec![format!("MAKE_ARRAY({kind}, {name}, {});", scope.operand(count, Kind::Signed))]
            }
        };
        if let Some(Exchanged { home, .. }) = self.exchanged.get(&list) {
            lines.push(format!("{home} = {name};"));
            self.present.push(list);
        }
        lines
    }

    pub fn free(&mut self, scope: &Scope<'_>, list: ListId) -> Vec<String> {
        let mut lines = self.reclaim(scope, list);
        self.present.retain(|&other| other != list);
        lines.extend((!self.is_automatic(list)).then(|| "LEAVE_ROOM();".to_owned()));
        lines
    }

    pub fn swap(&self, scope: &Scope<'_>, a: ListId, b: ListId, count: Operand) -> Vec<String> {
        let (kind, [first, second]) = (scope.cell_kind(a), [a, b].map(|list| scope.use_list(list)));
        if scope.is_stack(a) {
            return vec![format!("EXCHANGE(rpp_stack_t, *{first}, *{second});")];
        }
        let count = scope.operand(count, Kind::Signed);
        match self.exchanged.get(&a).zip(self.exchanged.get(&b)) {
            Some((one, other)) => vec![
                format!("EXCHANGE({kind} *, {first}, {second});"),
                format!("{} = {} = {count};", one.count, other.count),
            ],
            None => vec![format!("EXCHANGE_CELLS({kind}, {first}, {second}, {count});")],
        }
    }

    /// Puts each parameter's cells in the memory that the caller gave for it.
    pub fn hand_back(&mut self, scope: &Scope<'_>) -> Vec<String> {
        self.present.clone().into_iter().flat_map(|list| self.reclaim(scope, list)).collect()
    }

    /// For [`Lists::leave`], since a block that ends in an exit frees nothing.
    pub fn mark(&self) -> usize {
        self.present.len()
    }

    pub fn leave(&mut self, mark: usize) {
        self.present.truncate(mark);
    }

    fn reclaim(&mut self, scope: &Scope<'_>, list: ListId) -> Vec<String> {
        let Some(Exchanged { home, count, .. }) = self.exchanged.get(&list) else {
            return Vec::new();
        };
        let (kind, name) = (scope.cell_kind(list), scope.cells(list));
        let others =
            self.present.iter().filter(|&&other| other != list && scope.cell_kind(other) == kind);
        let line = |other: &ListId| {
            let (holder, cells) = (scope.cells(*other), &self.exchanged[other].count);
            format!("RECLAIM({kind}, {name}, {home}, {count}, {holder}, {cells});")
        };
        let lines: Vec<String> = others.map(line).collect();
        self.exchanged.entry(list).and_modify(|own| own.is_reclaimed |= !lines.is_empty());
        lines
    }
}
