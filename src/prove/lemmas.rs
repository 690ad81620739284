//! Finds the earlier theorems that speak of a term or of an operator.

use std::cell::Cell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::kernel::Citable;
use super::narrow::{WIDE, narrowed};
use crate::algebra::{Expr, Operator};
use crate::program::{Claim, Origin, Program, Run, Statement};
use crate::source::FileId;
use crate::term::{Term, View};

/// How many of a user's theorems are tried in one place, newest first, so that a long file costs
/// no more for each theorem than a short one. A hint reaches any other.
const MAX_TRIED: usize = 8;

/// How far back those are looked for, past theorems that are not proved.
const MAX_SEEN: usize = 200;

/// Lists of theorems are in rising order.
#[derive(Default)]
pub struct Index {
    statements: Vec<Option<Arc<Statement>>>,
    /// How many of the theorems are the library's.
    library: usize,
    origins: Vec<(Origin, FileId)>,
    by_term: FxHashMap<Term, Vec<usize>>,
    /// Theorems with no run.
    by_operator: FxHashMap<Operator, Vec<usize>>,
    /// The chains that theorems are about and their inverses, by their first parts.
    chains: FxHashMap<Term, Vec<Term>>,
}

/// What one proof may cite.
#[derive(Clone, Copy)]
pub struct Available<'a> {
    pub index: &'a Index,
    pub citable: Citable<'a>,
    /// The theorem that is being proved.
    pub before: usize,
    /// Those that its hints name without arguments.
    pub hinted: &'a [usize],
    /// Whether to hide its *neighbours*: the user's theorems that it would lack if it stood alone
    /// in its file.
    pub alone: bool,
    /// Set whenever one of those is offered.
    pub saw_neighbour: &'a Cell<bool>,
}

impl Index {
    /// A certificate states each run as it was written, and so cannot `narrow` it.
    pub fn new(program: &Program, narrow: bool) -> Index {
        let mut index = Index::default();
        for (number, theorem) in program.theorems.iter().enumerate() {
            index.library += usize::from(theorem.origin == Origin::Library);
            index.origins.push((theorem.origin, theorem.span.file));
            let statement = theorem.statement.as_ref().ok().map(|statement| {
                statement.map_runs(&mut |run| {
                    let is_wide = narrow && run.inputs.len() > WIDE;
                    Claim::Run(
                        is_wide.then(|| narrowed(run)).flatten().unwrap_or_else(|| run.clone()),
                    )
                })
            });
            statement.iter().for_each(|statement| index.add(number, statement));
            index.statements.push(statement.map(Arc::new));
        }
        index
    }

    fn add(&mut self, number: usize, statement: &Statement) {
        let add =
            |list: &mut Vec<usize>| list.extend((list.last() != Some(&number)).then_some(number));
        for run in concluded_runs(statement) {
            if !self.by_term.contains_key(&run.term) {
                for chain in [run.term.clone(), run.term.inv()] {
                    let first =
                        if let View::Co(mut parts) = chain.view() { parts.next() } else { None };
                    first
                        .into_iter()
                        .for_each(|f| self.chains.entry(f).or_default().push(chain.clone()));
                }
            }
            add(self.by_term.entry(run.term.clone()).or_default());
        }
        let mut has_run = false;
        for claim in statement.claims() {
            claim.walk(&mut |part| has_run |= matches!(part, Claim::Run(_)));
        }
        if !has_run {
            for (operator, _) in applications(statement) {
                add(self.by_operator.entry(operator).or_default());
            }
        }
    }

    pub fn statement(&self, theorem: usize) -> Option<&Arc<Statement>> {
        self.statements[theorem].as_ref()
    }
}

impl<'a> Available<'a> {
    /// The statement of a theorem that may be cited.
    pub fn statement(&self, theorem: usize) -> Option<Arc<Statement>> {
        (self.citable)(theorem).and(self.index.statement(theorem).cloned())
    }

    /// The theorems about a term, and then those about its inverse, which are marked.
    pub fn about(&self, term: &Term) -> Vec<(usize, bool)> {
        let way = |backwards: bool| {
            let theorems = self.choose(self.index.by_term.get(&term.inverted_if(backwards)));
            theorems.into_iter().map(move |theorem| (theorem, backwards))
        };
        way(false).chain(way(true)).collect()
    }

    /// Whether a compiler stated it. It then says all that there is to know of its term.
    pub fn is_exhaustive(&self, theorem: usize) -> bool {
        self.index.origins[theorem].0 == Origin::Compiler
    }

    pub fn has_neighbours(&self) -> bool {
        (self.index.library..self.before).rev().any(|theorem| self.is_neighbour(theorem))
    }

    fn is_neighbour(&self, theorem: usize) -> bool {
        match self.index.origins[theorem] {
            _ if self.hinted.contains(&theorem) => false,
            (Origin::Import, file) => file == self.index.origins[self.before].1,
            (origin, _) => origin == Origin::File,
        }
    }

    pub fn mentioning(&self, operator: &Operator) -> Vec<usize> {
        self.choose(self.index.by_operator.get(operator))
    }

    pub fn chains_from(&self, first: &Term) -> &'a [Term] {
        self.index.chains.get(first).map_or(&[], |chains| &chains[..chains.len().min(MAX_SEEN)])
    }

    /// The hinted ones, the library's, and then the user's newest.
    fn choose(&self, theorems: Option<&Vec<usize>>) -> Vec<usize> {
        let theorems = theorems.map_or(&[][..], Vec::as_slice);
        let earlier = &theorems[..theorems.partition_point(|&theorem| theorem < self.before)];
        let (library, own) = earlier.split_at(earlier.partition_point(|&n| n < self.index.library));
        let hinted = self.hinted.iter().filter(|theorem| earlier.binary_search(theorem).is_ok());
        // A compiler's lemmas are made to fit each other, whatever the user has proved between them.
        let fits = |&&n: &&usize| self.is_exhaustive(n) || !self.is_exhaustive(self.before);
        let offered = |&&n: &&usize| !(self.alone && self.is_neighbour(n));
        let seen = own.iter().rev().filter(fits).filter(offered).take(MAX_SEEN);
        let proved =
            seen.filter(|&&n| (self.citable)(n).is_some()).take(MAX_TRIED).inspect(|&&n| {
                self.saw_neighbour.update(|saw| saw || self.is_neighbour(n));
            });
        let others = library.iter().chain(proved);
        hinted.chain(others.filter(|theorem| !self.hinted.contains(theorem))).copied().collect()
    }
}

/// The runs that a statement concludes, under conditions or not.
pub fn concluded_runs(statement: &Statement) -> Vec<&Run> {
    let (mut runs, mut pending) = (Vec::new(), vec![&statement.claim]);
    while let Some(claim) = pending.pop() {
        match claim {
            Claim::Run(run) => runs.push(run),
            Claim::Exists(_, inner) | Claim::Implies(_, inner) => pending.push(inner),
            Claim::And(a, b) | Claim::Or(a, b) => pending.extend([&**b, a]),
            Claim::Compare(..) | Claim::Arity(..) | Claim::Not(_) => {}
        }
    }
    runs
}

/// Calls `visit` on every expression of a statement, and on every one inside it.
pub fn each_expression(statement: &Statement, visit: &mut dyn FnMut(&Expr)) {
    for claim in statement.claims() {
        claim.each_expression(visit);
    }
}

/// The uses of operators that arithmetic does not see through, with `%` as the `/` in it.
pub fn applications(statement: &Statement) -> Vec<(Operator, Vec<Expr>)> {
    const MAX_APPLICATIONS: usize = 16;
    let mut found = Vec::new();
    each_expression(statement, &mut |expr| {
        let application = match expr {
            _ if found.len() == MAX_APPLICATIONS => return,
            Expr::Apply(Operator::Abs | Operator::Min | Operator::Max | Operator::Monus, _) => {
                return;
            }
            Expr::Apply(Operator::Mod, arguments) => (Operator::Div, arguments.clone()),
            Expr::Apply(operator, arguments) => (operator.clone(), arguments.clone()),
            _ => return,
        };
        if !found.contains(&application) {
            found.push(application);
        }
    });
    found
}
