//! Finds a procedure's statements among the rewirings and library calls that it compiles to.

use rustc_hash::FxHashMap;

use super::Stage;
use crate::term::{NodeId, Note, Term, View};

/// The names of a procedure's first wires. Any other term has none.
pub fn parameters(term: &Term) -> Option<&[String]> {
    match term.note()? {
        (Note::Name(name), _) => name.parameters.as_deref(),
        _ => None,
    }
}

/// A procedure, to be followed statement by statement.
pub struct Procedure {
    /// Keeps the nodes alive.
    term: Term,
    /// Whether each node has a statement within it.
    holds: FxHashMap<NodeId, bool>,
    follows_calls: bool,
}

impl Procedure {
    pub fn new(term: &Term) -> Option<Procedure> {
        Procedure::searched(term, true)
    }

    /// The statements of the procedures that it calls do not count.
    pub fn without_calls(term: &Term) -> Option<Procedure> {
        Procedure::searched(term, false)
    }

    fn searched(term: &Term, follows_calls: bool) -> Option<Procedure> {
        let (_, body) = parameters(term).and(term.note())?;
        let mut procedure =
            Procedure { term: term.clone(), holds: FxHashMap::default(), follows_calls };
        procedure.search(&body).then_some(procedure)
    }

    pub fn parameters(&self) -> &[String] {
        parameters(&self.term).unwrap_or_default()
    }

    /// Whether opening the stage leads to statements.
    pub fn holds_statements(&self, stage: &Stage) -> bool {
        self.holds.get(&stage.term.node_id()) == Some(&true)
    }

    /// Whether the term is a statement or holds one.
    fn search(&mut self, term: &Term) -> bool {
        if !self.holds.contains_key(&term.node_id()) {
            let children = match (term.note(), term.view()) {
                (Some((Note::Name(_), _)), _) if !self.follows_calls => vec![],
                (Some((_, inner)), _) | (None, View::It(inner)) => vec![inner],
                (None, View::Co(parts) | View::Pa(parts)) => parts.collect(),
                (None, View::If(f, g, h)) => vec![f, g, h],
                _ => vec![],
            };
            let holds = children.iter().filter(|child| self.search(child)).count() > 0;
            self.holds.insert(term.node_id(), holds);
        }
        self.holds[&term.node_id()] || matches!(term.note(), Some((Note::Step(_), _)))
    }
}
