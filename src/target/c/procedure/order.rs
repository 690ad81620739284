//! The order in which a flow's functions are written, and which of them recurse together.

use crate::engine::flow::{Call, Flow, Function, Statement};

pub fn calls_of(function: &Function) -> Vec<&Call> {
    let mut calls = Vec::new();
    function.walk(&mut |statement| {
        if let Statement::Call(call) = statement {
            calls.push(call);
        }
    });
    calls
}

/// What one C function holds: its entry, and then the others that both call it and are called by it.
pub struct Group {
    pub members: Vec<usize>,
    pub is_recursive: bool,
}

/// One for the flow's entry and for each function that is called from outside its recursion, each
/// after those that it calls.
pub fn groups(flow: &Flow) -> Vec<Group> {
    let callees = |function| calls_of(function).iter().map(|call| call.function).collect();
    let callees: Vec<Vec<usize>> = flow.functions.iter().map(callees).collect();
    let count = callees.len();
    let mut search = Search {
        callees: &callees,
        states: vec![State::Unseen; count],
        open: Vec::new(),
        components: Vec::new(),
    };
    search.visit(0);
    let mut is_entered = vec![false; count];
    is_entered[0] = true;
    for &caller in search.components.iter().flatten() {
        let outside = callees[caller]
            .iter()
            .filter(|&&callee| search.states[callee] != search.states[caller]);
        outside.for_each(|&callee| is_entered[callee] = true);
    }
    let mut groups = Vec::new();
    for component in &search.components {
        for &entry in component.iter().filter(|&&function| is_entered[function]) {
            let others = component.iter().copied().filter(|&other| other != entry);
            let is_recursive = component.len() > 1 || callees[entry].contains(&entry);
            groups
                .push(Group { members: [entry].into_iter().chain(others).collect(), is_recursive });
        }
    }
    groups
}

/// Tarjan's search for strongly connected components.
struct Search<'a> {
    callees: &'a [Vec<usize>],
    states: Vec<State>,
    open: Vec<usize>,
    components: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unseen,
    /// At this place among the open functions.
    Open(usize),
    InComponent(usize),
}

impl Search<'_> {
    /// Gives the first open function that this one reaches.
    fn visit(&mut self, function: usize) -> usize {
        let place = match self.states[function] {
            State::Unseen => self.open.len(),
            State::Open(place) => return place,
            State::InComponent(_) => return usize::MAX,
        };
        self.states[function] = State::Open(place);
        self.open.push(function);
        let first = self.callees[function]
            .iter()
            .fold(place, |first, &callee| first.min(self.visit(callee)));
        if first == place {
            let component = self.open.split_off(place);
            component.iter().for_each(|&member| {
                self.states[member] = State::InComponent(self.components.len())
            });
            self.components.push(component);
        }
        first
    }
}
