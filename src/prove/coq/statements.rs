//! Statements as a person reads them.
//!
//! Each must be what a checker computes from the same thing as data.

use super::definitions::Definitions;
use super::expressions::symbol;
use super::phrase::{Phrase, binder, level};
use crate::algebra::{Condition, Expr, ListRelation, Quantifier, Relation};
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

/// The bounds of the natural parameters, and then the hypotheses.
pub fn premises(statement: &Statement) -> Vec<Claim> {
    let naturals = statement.variables.iter().enumerate().filter(|(_, v)| v.sort == Sort::Nat);
    let bound = |(index, _)| Claim::Compare(Expr::constant(0), Relation::Le, Expr::Var(index));
    naturals.map(bound).chain(statement.hypotheses.iter().cloned()).collect()
}

impl Definitions<'_> {
    /// What follows a theorem's name: a colon and the proposition.
    pub fn statement(&mut self, statement: &Statement) -> String {
        let print = |definitions: &mut Self| {
            let (locals, _) = definitions.with_spare_names(statement, 0);
            let mut claim = definitions.claim(&statement.claim, &locals);
            for premise in definitions.premises(statement, &locals).iter().rev() {
                claim = premise.right(level::ARROW, "->", &claim);
            }
            let parameters = definitions.binders(0..statement.parameters(), &locals);
            let parameters: String =
                parameters.iter().map(|(names, sort)| binder(names, sort)).collect();
            match (parameters + &binder(&locals.lists, "list Z")).trim_end() {
                "" => format!(":\n  {claim}"),
                parameters => format!(": forall {parameters},\n  {claim}"),
            }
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
            _ => format!("({} {name})", sorts(depth, |word| format!("Claims.{word}")).1),
        };
        let mut variables: Vec<String> = binders.iter().zip(&depths).map(used).collect();
        // So that no index of a range hides one of these.
        variables.extend(lists.iter().chain(&binders).cloned());
        (Locals { binders, variables, depths, lists }, spare)
    }

    /// The types of the parameters, where Coq's do not say all, and then [`premises`].
    pub fn premises(&mut self, statement: &Statement, locals: &Locals) -> Vec<Phrase> {
        let mut all = Vec::new();
        for (at, Variable { holds, .. }) in
            statement.variables[..statement.parameters()].iter().enumerate()
        {
            if has_type_premise(holds) {
                let word = |word| self.word(word, &locals.variables);
                let (head, written) = (word("is"), type_of(holds, word));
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
            (names, sorts(locals.depths[same[0]], |word| self.word(word, &locals.variables)).0)
        };
        variables.chunk_by(|a, b| locals.depths[*a] == locals.depths[*b]).map(group).collect()
    }

    fn claim(&mut self, claim: &Claim, locals: &Locals) -> Phrase {
        let mut connect = |a: &Claim, level, operator, b: &Claim| {
            self.claim(a, locals).right(level, operator, &self.claim(b, locals))
        };
        match claim {
            Claim::And(a, b) => connect(a, level::AND, "/\\", b),
            Claim::Or(a, b) => connect(a, level::OR, "\\/", b),
            Claim::Implies(a, b) => connect(a, level::ARROW, "->", b),
            Claim::Not(a) => negation(&self.claim(a, locals)),
            Claim::Compare(a, relation, b) => {
                let (a, b) = (self.expr(a, &locals.variables), self.expr(b, &locals.variables));
                a.left(level::COMPARISON, symbol(*relation), &b)
            }
            Claim::Arity(term, relation, number) => {
                let arity = Phrase::apply("Z.of_nat", [Phrase::apply("arity", [self.term(term)])]);
                arity.left(level::COMPARISON, symbol(*relation), &Phrase::decimal(number))
            }
            Claim::Run(run @ Run { term: Code::Term(term), .. }) => {
                let tail = run.tail.map(|list| locals.lists[list].as_str());
                let inputs = self.wires(&run.inputs, tail, &locals.variables);
                let outputs = self.wires(&run.outputs, tail, &locals.variables);
                let before = Phrase::apply(&format!("‹{}›", self.term(term)), [inputs]);
                before.left(level::COMPARISON, "=", &outputs)
            }
            Claim::Holds(condition) => self.proposition(condition, locals, &locals.variables),
            Claim::Exec(run) => self.exec(run, locals),
            Claim::Run(run) => self.procedure_run(run, locals),
            Claim::Exists(bound, body) => {
                let bound = match &self.binders(bound.iter().copied(), locals)[..] {
                    [(names, sort)] => format!("{} : {sort}", names.join(" ")),
                    all => all.iter().map(|(names, sort)| binder(names, sort)).collect(),
                };
                let body = self.claim(body, locals);
                Phrase::new(level::BINDER, format!("exists {}, {body}", bound.trim_end()))
            }
        }
    }

    /// Values past the parameters pass through, so they are only compared. A tail says nothing.
    fn procedure_run(&mut self, run: &Run, locals: &Locals) -> Phrase {
        let (declared, backwards) = run.term.procedure().expect("a theorem has no other block");
        let [(inputs, passed), (outputs, kept)] =
            [&run.inputs, &run.outputs].map(|list| list.split_at(run.term.arity()));
        let [inputs, outputs, passed_list, kept] =
            [inputs, outputs, passed, kept].map(|list| self.wires(list, None, &locals.variables));
        let hidden =
            self.own.contains("Some") || locals.variables.iter().any(|name| name == "Some");
        let result = Phrase::apply(if hidden { "Datatypes.Some" } else { "Some" }, [outputs]);
        let head = if backwards { "Exec.unexec" } else { "Exec.exec" };
        let call = Phrase::apply(head, [Phrase::atom(self.procedure(declared)), inputs]);
        let succeeds = call.left(level::COMPARISON, "=", &result);
        if passed.is_empty() {
            return succeeds;
        }
        succeeds.right(level::AND, "/\\", &passed_list.left(level::COMPARISON, "=", &kept))
    }

    pub fn wires(&mut self, wires: &[Expr], tail: Option<&str>, variables: &[String]) -> Phrase {
        let wires = wires.iter().map(|wire| self.expr(wire, variables));
        let Some(tail) = tail else { return Phrase::list(wires) };
        let heads: String = wires.map(|wire| wire.at_most(level::SUM) + " :: ").collect();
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
        let head =
            self.word(if run.term.is_inverted() { "runs_back" } else { "runs" }, &locals.variables);
        let [inputs, outputs] =
            [&run.inputs, &run.outputs].map(|side| self.items(&side[..count], locals));
        let runs = Phrase::apply(&head, [Phrase::atom(procedure), inputs, outputs]);
        if run.inputs.len() == count {
            return runs;
        }
        let [passed, kept] = [&run.inputs, &run.outputs].map(|side| {
            let number =
                |item: &Item| if let Item::Number(it) = item { Some(it.clone()) } else { None };
            self.wires(
                &Vec::from_iter(side[count..].iter().filter_map(number)),
                None,
                &locals.variables,
            )
        });
        runs.right(level::AND, "/\\", &passed.left(level::COMPARISON, "=", &kept))
    }

    /// A list of values.
    pub fn items(&mut self, items: &[Item], locals: &Locals) -> Phrase {
        Phrase::list(items.iter().map(|item| self.item(item, locals, &locals.variables)))
    }

    fn item(&mut self, item: &Item, locals: &Locals, variables: &[String]) -> Phrase {
        let (depth, phrase) = match (item, item.variable()) {
            (Item::Number(number), _) => (0, self.expr(number, variables)),
            (Item::List(_), Some(it)) => {
                (locals.depths[it], Phrase::atom(locals.binders[it].as_str()))
            }
            (Item::List(list), None) => return self.list(list, variables),
        };
        Phrase::apply(&sorts(depth, |word| self.word(word, variables)).1, [phrase])
    }

    /// A condition as a proposition.
    fn proposition(
        &mut self,
        condition: &Condition,
        locals: &Locals,
        variables: &[String],
    ) -> Phrase {
        let mut connect = |a: &Condition, level, operator, b: &Condition| {
            self.proposition(a, locals, variables).right(
                level,
                operator,
                &self.proposition(b, locals, variables),
            )
        };
        match condition {
            Condition::And(a, b) => connect(a, level::AND, "/\\", b),
            Condition::Or(a, b) => connect(a, level::OR, "\\/", b),
            Condition::Implies(a, b) => connect(a, level::ARROW, "->", b),
            Condition::Not(a) => negation(&self.proposition(a, locals, variables)),
            Condition::Const(truth) => {
                Phrase::atom(if *truth { "Logic.True" } else { "Logic.False" })
            }
            Condition::Compare(a, relation, b) => self.expr(a, variables).left(
                level::COMPARISON,
                symbol(*relation),
                &self.expr(b, variables),
            ),
            Condition::Quantified(quantifier, range, body) => {
                let (ends, inner) = self.range(range, variables);
                let ([from, to], index) =
                    (ends.map(|end| end.below(level::COMPARISON)), &inner[variables.len()]);
                let (word, level, joint) = match quantifier {
                    Quantifier::All => ("forall", level::ARROW, "->"),
                    Quantifier::Exists => ("exists", level::AND, "/\\"),
                };
                let body = self.proposition(body, locals, &inner).at_most(level);
                Phrase::new(
                    level::BINDER,
                    format!("{word} {index}, {from} <= {index} < {to} {joint} {body}"),
                )
            }
            Condition::Lists(ListRelation::Equal, a, b) => {
                let [a, b] =
                    [a, b].map(|list| self.item(&Item::List(list.clone()), locals, variables));
                a.left(level::COMPARISON, "=", &b)
            }
            Condition::Lists(ListRelation::Permutation, a, b) => {
                let lists = [a, b].map(|list| self.list(list, variables));
                Phrase::apply(&self.word("permutation", variables), lists)
            }
        }
    }
}

fn negation(claim: &Phrase) -> Phrase {
    Phrase::new(level::NOT, format!("~ {}", claim.below(level::COMPARISON)))
}

/// The type of a variable with so many dimensions, and the function that makes a value of one.
pub fn sorts(depth: usize, word: impl Fn(&str) -> String) -> (String, String) {
    match depth {
        0 => ("Z".to_string(), word("number")),
        1 => (word("array"), word("numbers")),
        _ => (2..depth).fold((word("matrix"), word("table")), |(sort, value), _| {
            (format!("(list {sort})"), format!("({} {value})", word("rows")))
        }),
    }
}

/// Whether a parameter's sort in Coq does not say all that its type does.
pub fn has_type_premise(holds: &Type) -> bool {
    holds.width.is_some() || holds.dimensions() > 1 || holds.stated_length(0).is_some()
}

/// A parameter's type. A stack has the values of an array.
pub fn type_of(holds: &Type, word: impl Fn(&'static str) -> String) -> Phrase {
    let cell = match holds.width {
        Some(width) => Phrase::apply(&word("word"), [Phrase::atom(width.to_string())]),
        None => Phrase::atom(word("integer")),
    };
    (0..holds.dimensions()).rev().fold(cell, |cell, depth| match holds.stated_length(depth) {
        Some(length) => Phrase::apply(&word("of_length"), [Phrase::atom(length.to_string()), cell]),
        None => Phrase::apply(&word("any_length"), [cell]),
    })
}
