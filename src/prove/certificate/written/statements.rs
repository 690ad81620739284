//! Statements as a person reads them.
//!
//! Each must be what a checker computes from the same thing as data.

use super::definitions::Definitions;
use super::dialect::{Name, Word};
use super::phrase::{Phrase, binder, level};
use crate::algebra::{Expr, Relation};
use crate::program::{Exec, Item, Sort, Type, Variable};
use crate::prove::kernel::{Claim, Code, Run, Statement};

/// The identifiers of a statement's variables and lists.
pub struct Locals {
    pub binders: Vec<String>,
    /// How each is written where it is read.
    pub variables: Vec<String>,
    pub depths: Vec<usize>,
    pub lists: Vec<String>,
}

pub struct Proposition {
    /// That of the parameters, with a space before it and a comma after, if there are any.
    pub quantifier: String,
    pub claim: Phrase,
}

/// The bounds of the natural parameters, and then the hypotheses.
pub fn premises(statement: &Statement) -> Vec<Claim> {
    let naturals = statement.variables.iter().enumerate().filter(|(_, v)| v.sort == Sort::Nat);
    let bound = |(index, _)| Claim::Compare(Expr::constant(0), Relation::Le, Expr::Var(index));
    naturals.map(bound).chain(statement.hypotheses.iter().cloned()).collect()
}

impl Definitions<'_> {
    pub fn statement(&mut self, statement: &Statement) -> Proposition {
        let signs = self.dialect.signs();
        let print = |definitions: &mut Self| {
            let (locals, _) = definitions.with_spare_names(statement, 0);
            let mut claim = definitions.claim(&statement.claim, &locals);
            for premise in definitions.premises(statement, &locals).iter().rev() {
                claim = premise.right(level::ARROW, signs.logic.implies, &claim);
            }
            let parameters = definitions.binders(0..statement.parameters(), &locals);
            let parameters: String =
                parameters.iter().map(|(names, sort)| binder(names, sort)).collect();
            let lists =
                format!("{} {}", definitions.word(Word::List, &locals.variables), signs.integers);
            let quantifier = match (parameters + &binder(&locals.lists, &lists)).trim_end() {
                "" => String::new(),
                parameters => format!(" {} {parameters},", signs.for_all),
            };
            Proposition { quantifier, claim }
        };
        // The variables must not hide what the statement names, so that is defined first.
        print(self);
        print(self)
    }

    /// Identifiers for a statement's variables, and so many more for a proof.
    pub fn with_spare_names(&self, statement: &Statement, spare: usize) -> (Locals, Vec<String>) {
        let names = statement.variables.iter().map(|variable| &variable.name);
        let names = names.chain(&statement.lists).map(String::as_str);
        let mut binders = self.locals(names.chain(std::iter::repeat_n("h", spare)));
        let spare = binders.split_off(binders.len() - spare);
        let lists = binders.split_off(statement.variables.len());
        let depths: Vec<usize> =
            statement.variables.iter().map(|it| it.holds.dimensions()).collect();
        let used = |(name, &depth): (&String, &usize)| match depth {
            ..=2 => name.clone(),
            _ => format!("({} {name})", self.sorts_in_full(depth).1),
        };
        let mut variables: Vec<String> = binders.iter().zip(&depths).map(used).collect();
        // So that no index of a range hides one of these.
        variables.extend(lists.iter().chain(&binders).cloned());
        (Locals { binders, variables, depths, lists }, spare)
    }

    /// The types of the parameters, where their sorts do not say all, and then [`premises`].
    pub fn premises(&mut self, statement: &Statement, locals: &Locals) -> Vec<Phrase> {
        let mut all = Vec::new();
        for (at, Variable { holds, .. }) in
            statement.variables[..statement.parameters()].iter().enumerate()
        {
            if has_type_premise(holds) {
                let word = |word| self.word(word, &locals.variables);
                let (head, written) = (word(Word::Is), type_of(holds, word));
                all.push(Phrase::apply(
                    &head,
                    [written, self.item(&Item::of(at, holds), locals, &locals.variables)],
                ));
            }
        }
        all.extend(premises(statement).iter().map(|premise| self.claim(premise, locals)));
        all
    }

    /// Those next to each other that have one sort, with that sort.
    fn binders(
        &self,
        variables: impl IntoIterator<Item = usize>,
        locals: &Locals,
    ) -> Vec<(Vec<String>, String)> {
        let variables: Vec<usize> = variables.into_iter().collect();
        let group = |same: &[usize]| {
            let names = same.iter().map(|&it| locals.binders[it].clone()).collect();
            (
                names,
                self.sorts(locals.depths[same[0]], |name| self.visible(name, &locals.variables)).0,
            )
        };
        variables.chunk_by(|a, b| locals.depths[*a] == locals.depths[*b]).map(group).collect()
    }

    fn claim(&mut self, claim: &Claim, locals: &Locals) -> Phrase {
        let (dialect, signs) = (self.dialect, &self.dialect.signs().logic);
        let mut connect = |a: &Claim, level, operator, b: &Claim| {
            self.claim(a, locals).right(level, operator, &self.claim(b, locals))
        };
        match claim {
            Claim::And(a, b) => connect(a, level::AND, signs.and, b),
            Claim::Or(a, b) => connect(a, level::OR, signs.or, b),
            Claim::Implies(a, b) => connect(a, level::ARROW, signs.implies, b),
            Claim::Not(a) => signs.negation(&self.claim(a, locals)),
            Claim::Compare(a, relation, b) => self.comparison(a, *relation, b, &locals.variables),
            Claim::Arity(term, relation, number) => {
                let arity = dialect.arity(self.term(term), &mut self.applying(&locals.variables));
                arity.left(level::COMPARISON, signs.relation(*relation), &dialect.decimal(number))
            }
            Claim::Run(run @ Run { term: Code::Term(term), .. }) => {
                let tail = run.tail.map(|list| locals.lists[list].as_str());
                let inputs = self.wires(&run.inputs, tail, &locals.variables);
                let outputs = self.wires(&run.outputs, tail, &locals.variables);
                let before = Phrase::apply(&format!("‹{}›", self.term(term)), [inputs]);
                before.left(level::COMPARISON, "=", &outputs)
            }
            Claim::Holds(condition) => self.proposition(condition, Some(locals), &locals.variables),
            Claim::Exec(run) => self.exec(run, locals),
            Claim::Run(run) => self.procedure_run(run, locals),
            Claim::Exists(bound, body) => {
                let bound = match &self.binders(bound.iter().copied(), locals)[..] {
                    [(names, sort)] => format!("{} : {sort}", names.join(" ")),
                    all => all.iter().map(|(names, sort)| binder(names, sort)).collect(),
                };
                let body = self.claim(body, locals);
                let exists = dialect.signs().exists;
                Phrase::new(level::BINDER, format!("{exists} {}, {body}", bound.trim_end()))
            }
        }
    }

    /// Values past the parameters pass through, so they are only compared. A tail says nothing.
    fn procedure_run(&mut self, run: &Run, locals: &Locals) -> Phrase {
        let (declared, backwards) = run.term.procedure().expect("a theorem has no other block");
        let [(inputs, passed), (outputs, kept)] =
            [&run.inputs, &run.outputs].map(|list| list.split_at(run.term.arity()));
        let [inputs, outputs] = [inputs, outputs].map(|list| self.exprs(list, &locals.variables));
        let result = Phrase::apply(&self.word(Word::Some, &locals.variables), [outputs]);
        let head = self.word(if backwards { Word::Unexec } else { Word::Exec }, &locals.variables);
        let call = Phrase::apply(&head, [Phrase::atom(self.procedure(declared)), inputs]);
        self.passing(call.left(level::COMPARISON, "=", &result), [passed, kept], locals)
    }

    /// A run, and that the values which pass through it are those that come out.
    fn passing(&mut self, run: Phrase, sides: [&[Expr]; 2], locals: &Locals) -> Phrase {
        let [[first, passed @ ..], [same, kept @ ..]] = sides else {
            assert!(sides.iter().all(|side| side.is_empty()), "both sides are equally long");
            return run;
        };
        let [first, same] = self.alike([first, same], &locals.variables);
        let [passed, kept] = [(first, passed), (same, kept)].map(|(first, rest)| {
            let dialect = self.dialect;
            let rest = rest.iter().map(|it| self.expr(it, &locals.variables));
            dialect.list([first].into_iter().chain(rest).collect())
        });
        let equal = passed.left(level::COMPARISON, "=", &kept);
        run.right(level::AND, self.dialect.signs().logic.and, &equal)
    }

    pub fn wires(&mut self, wires: &[Expr], tail: Option<&str>, variables: &[String]) -> Phrase {
        let Some(tail) = tail else { return self.exprs(wires, variables) };
        let level = self.dialect.signs().before_cons;
        let head = |wire| self.expr(wire, variables).at_most(level) + " :: ";
        let heads: String = wires.iter().map(head).collect();
        Phrase::new(level::COMPARISON - 1, heads + tail)
    }

    /// The procedure of a run, and how many parameters it has.
    pub fn called(&mut self, run: &Exec) -> (String, usize) {
        let checked = self.program.procedures.of(&run.term).expect("the term is a procedure's");
        (self.program(checked), checked.source.parameters)
    }

    /// Values past the parameters pass through, so they are only compared.
    fn exec(&mut self, run: &Exec, locals: &Locals) -> Phrase {
        let (procedure, count) = self.called(run);
        let head = self.word(
            if run.term.is_inverted() { Word::RunsBack } else { Word::Runs },
            &locals.variables,
        );
        let [inputs, outputs] =
            [&run.inputs, &run.outputs].map(|side| self.items(&side[..count], locals));
        let runs = Phrase::apply(&head, [Phrase::atom(procedure), inputs, outputs]);
        let number =
            |item: &Item| if let Item::Number(it) = item { Some(it.clone()) } else { None };
        let [passed, kept] = [&run.inputs, &run.outputs]
            .map(|side| Vec::from_iter(side[count..].iter().filter_map(number)));
        self.passing(runs, [&passed, &kept], locals)
    }

    /// A list of values.
    pub fn items(&mut self, items: &[Item], locals: &Locals) -> Phrase {
        self.dialect
            .list(items.iter().map(|item| self.item(item, locals, &locals.variables)).collect())
    }

    pub fn item(&mut self, item: &Item, locals: &Locals, variables: &[String]) -> Phrase {
        let (depth, phrase) = match (item, item.variable()) {
            (Item::Number(number), _) => (0, self.expr(number, variables)),
            (Item::List(_), Some(it)) => {
                (locals.depths[it], Phrase::atom(locals.binders[it].as_str()))
            }
            (Item::List(list), None) => return self.list(list, variables),
        };
        Phrase::apply(&self.sorts(depth, |name| self.visible(name, variables)).1, [phrase])
    }

    /// The type of a variable with so many dimensions, and the function that makes a value of one.
    fn sorts(&self, depth: usize, spell: impl Fn(Name) -> String) -> (String, String) {
        let word = |word| spell(self.dialect.name(word));
        let sort = (1..=depth).fold(Phrase::atom(self.dialect.signs().integers), |cell, depth| {
            let named = self.dialect.name_of_lists(depth).map(|name| Phrase::atom(spell(name)));
            named.unwrap_or_else(|| Phrase::apply(&word(Word::List), [cell]))
        });
        let value = word([Word::Number, Word::Numbers, Word::Table][depth.min(2)]);
        (sort.to_string(), (2..depth).fold(value, |it, _| format!("({} {it})", word(Word::Rows))))
    }

    /// The same, in names that nothing can hide.
    pub fn sorts_in_full(&self, depth: usize) -> (String, String) {
        self.sorts(depth, Name::in_full)
    }
}

/// Whether a parameter's sort does not say all that its type does.
pub fn has_type_premise(holds: &Type) -> bool {
    holds.width.is_some() || holds.dimensions() > 1 || holds.stated_length(0).is_some()
}

/// A parameter's type. A stack has the values of an array.
fn type_of(holds: &Type, word: impl Fn(Word) -> String) -> Phrase {
    let cell = match holds.width {
        Some(width) => Phrase::apply(&word(Word::Bits), [Phrase::atom(width.to_string())]),
        None => Phrase::atom(word(Word::Integer)),
    };
    (0..holds.dimensions()).rev().fold(cell, |cell, depth| match holds.stated_length(depth) {
        Some(length) => {
            Phrase::apply(&word(Word::OfLength), [Phrase::atom(length.to_string()), cell])
        }
        None => Phrase::apply(&word(Word::AnyLength), [cell]),
    })
}
