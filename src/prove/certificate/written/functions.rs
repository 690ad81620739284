//! Functions as a person reads them.

use std::sync::Arc;

use super::definitions::{Definitions, Key, Kind};
use super::dialect::Word;
use super::names::Names;
use super::phrase::{Phrase, binder, level};
use crate::algebra::{Body, Equations, Expr, Function, Int, Operator, Recurrence};

impl Definitions<'_> {
    /// The identifier of a function, which is defined on first use.
    pub fn function(&mut self, function: &Arc<Function>) -> String {
        if let Some(identifier) = self.functions.get(function) {
            return identifier.clone();
        }
        for callee in function.body.expressions().into_iter().flat_map(Expr::calls) {
            self.function(&callee);
        }
        let identifier = self.identifier(Key::Function(function.clone()), &function.name);
        let names = function.parameters.iter().map(String::as_str);
        let mut variables = self.locals(names.chain(["previous"]));
        let parameters = variables[..function.parameters.len()].to_vec();
        let value = match &function.body {
            Body::Direct(body) => self.expr(body, &variables),
            Body::Recursive { on, base, step } => {
                let (count, previous) = (&parameters[*on], &variables[parameters.len()]);
                let step =
                    Phrase::function(&format!("{count} {previous}"), self.expr(step, &variables));
                self.start_at_zero(&mut variables, *on);
                let (base, count) = (self.expr(base, &variables), Phrase::atom(count.as_str()));
                Phrase::apply(&self.word(Word::Recurse, &parameters), [base, step, count])
            }
            Body::Formula(body) => self.expr(body, &variables),
            Body::Member(recurrence, member) => self.recurrence(recurrence, *member, &parameters),
        };
        let (signs, zero) = (self.dialect.signs(), self.dialect.decimal(&Int::ZERO));
        let clamp = |parameter: &String| {
            let both = vec![Phrase::atom(parameter.as_str()), zero.clone()];
            let clamped = self.operator(&Operator::Max, both, &parameters);
            format!("let {parameter} := {clamped}{}\n  ", signs.after_let)
        };
        let clamps: String =
            parameters.iter().filter(|_| function.is_primrec()).map(clamp).collect();
        let body = clamps + &value.text;
        let signature = format!("{}: {}", binder(&parameters, signs.integers), signs.integers);
        self.emit(Kind::Parametric, &identifier, &signature, &body);
        self.functions.insert(function.clone(), identifier.clone());
        identifier
    }

    /// For a base case. The variable stays in the list, since it may still hide a word.
    fn start_at_zero(&self, variables: &mut Vec<String>, on: usize) {
        let zero = self.dialect.in_integers(self.dialect.decimal(&Int::ZERO));
        let count = std::mem::replace(&mut variables[on], zero.to_string());
        variables.push(count);
    }

    /// Each function of a group repeats all its equations.
    fn recurrence(
        &mut self,
        recurrence: &Recurrence,
        member: usize,
        parameters: &[String],
    ) -> Phrase {
        let Recurrence { on, members, .. } = recurrence;
        let names = parameters.iter().chain(members.iter().map(|it| &it.name)).map(String::as_str);
        let (mut own, dialect) = (Names::new(self.dialect), self.dialect);
        let names: Vec<String> =
            names.chain(["earlier"]).map(|name| own.claim(name, &[])).collect();
        // A member's own name may be hidden here, unless the equations call another function by it.
        let called =
            members.iter().flat_map(|it| it.bases.iter().chain([&it.step])).flat_map(Expr::calls);
        let called: Vec<String> = called.map(|function| self.function(&function)).collect();
        let free = |name: &String| {
            if called.contains(name) { own.claim(name, &[&self.own]) } else { name.clone() }
        };
        let names: Vec<String> = names[parameters.len()..].iter().map(free).collect();
        let (count, earlier) = (&parameters[*on], &names[members.len()]);
        let equations = |Equations { bases, step, .. }: &Equations| {
            let mut variables = parameters.to_vec();
            for ahead in (0..bases.len()).rev() {
                let at = if ahead == 0 { count.clone() } else { format!("({count} + {ahead})") };
                variables
                    .extend(names[..members.len()].iter().map(|name| format!("({name} {at})")));
            }
            variables.extend(names.iter().cloned());
            let step = self.expr(step, &variables);
            self.start_at_zero(&mut variables, *on);
            let bases = self.exprs(bases, &variables);
            Phrase::atom(format!("({bases}, fun {count} => {step})"))
        };
        let equations = dialect.list(members.iter().map(equations).collect());
        let after_let = dialect.signs().after_let;
        let named = |at: usize| format!("\n  let {} := {earlier} {at}{after_let}", names[at]);
        let named: String = (0..members.len()).map(named).collect();
        let arguments = [
            Phrase::new(level::BINDER, format!("fun {earlier} =>{named}\n  {equations}")),
            Phrase::atom(member.to_string()),
            Phrase::atom(count.as_str()),
        ];
        Phrase::apply(&self.word(Word::Recurrence, parameters), arguments)
    }
}
