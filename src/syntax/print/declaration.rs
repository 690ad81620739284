//! Schemes, functions and theorems as whole declarations.

use std::sync::Arc;

use super::{Style, expression, statement, term};
use crate::algebra::{Body, Equations, Function, Recurrence};
use crate::program::{Constructor, Definition, Meaning, Program, Scheme, TermBuilder, Written};
use crate::source::Span;
use crate::term::{Name, Note, Term};

/// The scheme, or else the function, or else the theorem of this name. It is `None` for what can be
/// shown only as it was written: a form of Figure 11, or a Lean lemma that was skipped.
pub fn declaration(program: &Program, name: &str, style: Style) -> Option<String> {
    let scope = &program.scope;
    if let Some(Meaning::Scheme(known)) = scope.terms.get(name).map(|known| &known.meaning) {
        scheme(program, known, style)
    } else if let Some(known) = scope.functions.get(name) {
        if let (true, Body::Formula(value)) = (known.is_constant, &known.function.body) {
            return Some(format!("const {name} := {}", expression(value, &[""], style)));
        }
        let written = &program.primrecs.functions[&known.function].written;
        matches!(written, Written::Equations).then(|| equations(&known.function, style))
    } else {
        let stated = program.theorems[*scope.theorems.get(name)?].statement.as_ref().ok()?;
        Some(format!("theorem {name} {}", statement(program, stated, style)))
    }
}

/// The body is printed as a term, in a scope where each parameter names a stand-in.
fn scheme(program: &Program, scheme: &Arc<Scheme>, style: Style) -> Option<String> {
    let mut program = program.clone();
    let stand_in = |(index, name): (u32, &String)| {
        let declared = Span { start: index, end: index, ..scheme.declared };
        let note = Name { text: name.clone(), declared, arguments: Vec::new(), parameters: None };
        let term = Term::su().noted(Note::Name(note));
        let meaning = Meaning::Term(term.clone());
        let definition =
            Definition { name: name.clone(), doc: None, declared, span: declared, meaning };
        program.scope.define(name, Arc::new(definition));
        term
    };
    let arguments = (0..).zip(&scheme.parameters).map(stand_in).collect();
    let applied =
        TermBuilder::default().build(&Constructor::Apply(scheme.clone()), arguments).ok()?;
    let body = term(&program, &applied.note()?.1, style)?;
    Some(format!("def {} ({}) := {body}", scheme.name, scheme.parameters.join(" ")))
}

fn equations(Function { name, parameters, body }: &Function, style: Style) -> String {
    let itself = format!("{name}({})", parameters.join(", "));
    let names = [&parameters[..], std::slice::from_ref(&itself)].concat();
    let value = |expr| expression(expr, &names, style);
    match body {
        Body::Direct(direct) => format!("primrec {itself} := {}", value(direct)),
        Body::Formula(direct) => format!("function {itself} := {}", value(direct)),
        Body::Recursive { on, base, step } => {
            let (zero, next) = (call(name, parameters, *on, "0"), ahead(name, parameters, *on, 1));
            format!("primrec {zero} := {}\n      | {next} := {}", value(base), value(step))
        }
        Body::Member(recurrence, _) => {
            let members = recurrence.members.iter();
            let members = members.map(|it| member(recurrence, it, parameters, style));
            format!("function {}", members.collect::<Vec<_>>().join("\n     and "))
        }
    }
}

fn member(recurrence: &Recurrence, own: &Equations, parameters: &[String], style: Style) -> String {
    let (on, order, mut names) = (recurrence.on, own.bases.len(), parameters.to_vec());
    for back in 1..=order {
        let members = recurrence.members.iter();
        names.extend(members.map(|member| ahead(&member.name, parameters, on, order - back)));
    }
    let bases = (0..order).map(|base| call(&own.name, parameters, on, &base.to_string()));
    let heads = bases.chain([ahead(&own.name, parameters, on, order)]);
    let equation = |(head, value)| format!("{head} := {}", expression(value, &names, style));
    let equations = heads.zip(own.bases.iter().chain([&own.step])).map(equation);
    equations.collect::<Vec<_>>().join("\n       | ")
}

/// A call on the parameters, with something else as argument `on`.
fn call(name: &str, parameters: &[String], on: usize, argument: &str) -> String {
    let shown = |(at, parameter)| if at == on { argument } else { String::as_str(parameter) };
    format!("{name}({})", parameters.iter().enumerate().map(shown).collect::<Vec<_>>().join(", "))
}

/// The call at `n + steps`.
fn ahead(name: &str, parameters: &[String], on: usize, steps: usize) -> String {
    let n = &parameters[on];
    call(name, parameters, on, &if steps == 0 { n.clone() } else { format!("{n} + {steps}") })
}
