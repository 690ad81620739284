//! The functions of a flow as static C functions. Each takes numbers and lengths by value, and
//! gives those that it changes through pointers.

use super::body::{Body, Jump};
use super::library::{Callee, Library};
use super::lines::Lines;
use super::order::{Group, groups};
use super::recursion::Recursion;
use super::scope::{Namer, Scope, Slot, result_kinds};
use crate::engine::flow::{Call, Flow, Function};
use crate::target::ascii_name;

/// Writes them all, and gives the entry.
pub fn write<'f>(flow: &'f Flow, library: &mut Library<'_>) -> Callee<'f> {
    let mut callees: Vec<Option<Callee<'f>>> = flow.functions.iter().map(|_| None).collect();
    for group in groups(flow) {
        let function = &flow.functions[group.members[0]];
        let (text, takes_rooms) = definition(flow, &group, &callees, library);
        let name = library.define(&function.name, function.backwards, text);
        callees[group.members[0]] = Some(Callee { name, function, takes_rooms });
    }
    callees.swap_remove(0).expect("the entry has a group")
}

/// The text after the function's name, and whether it takes rooms.
fn definition(
    flow: &Flow,
    group: &Group,
    callees: &[Option<Callee<'_>>],
    library: &mut Library<'_>,
) -> (String, bool) {
    let mut namer = Namer::default();
    let scopes: Vec<Scope> = group
        .members
        .iter()
        .map(|&member| Scope::new(&flow.functions[member], &mut namer))
        .collect();
    let mut recursion =
        group.is_recursive.then(|| Recursion::new(&group.members, &scopes, &mut namer));
    let (entry, given) = (&scopes[0], scopes[0].parameters());
    let outputs = outputs(entry, &mut namer);
    let (mut parameters, mut top, mut bodies, mut takes_rooms) =
        (Vec::new(), Lines::new(), Vec::new(), false);
    for (member, scope) in scopes.iter().enumerate() {
        let targets = match &recursion {
            Some(recursion) => recursion.results(member).to_vec(),
            None => outputs.iter().map(|output| format!("*{output}")).collect(),
        };
        let mut jump = recursion.as_mut().map(|recursion| {
            move |lines: &mut Lines, call: &Call, namer: &mut Namer| {
                recursion.jump(member, lines, call, namer)
            }
        });
        let mut body =
            Body::new(library, callees, scope, &mut namer, jump.as_mut().map(|jump| jump as Jump));
        body.write();
        let results = scope.function.results.iter().zip(result_kinds(scope.function)).zip(targets);
        body.lines.extend(results.map(|(((_, value), kind), target)| {
            format!("{target} = {};", scope.operand(*value, kind))
        }));
        if member == 0 {
            parameters.extend(given.iter().map(|&slot| match body.is_restricted(slot) {
                true => format!("{} *RESTRICT {}", scope.type_of(slot), scope.name(slot)),
                false => scope.declaration(slot),
            }));
        }
        takes_rooms |= body.uses_rooms;
        let (declarations, statements) = body.finish(if member == 0 { &given } else { &[] });
        top.append(declarations);
        bodies.push(statements);
    }
    match recursion {
        Some(recursion) => {
            takes_rooms |= recursion.uses_frames;
            top.extend(recursion.declarations());
            join(&mut top, &recursion, &scopes, bodies, &outputs);
        }
        None => {
            top.append(bodies.remove(0));
            top.push("return RPP_OK;");
        }
    }
    let kinds = result_kinds(entry.function).into_iter();
    parameters.extend(kinds.zip(&outputs).map(|(kind, output)| format!("{kind} *{output}")));
    parameters.extend(takes_rooms.then(|| "memory_room *rooms".to_owned()));
    let parameters = if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
    (format!("({parameters}) {{\n{}}}", top.text()), takes_rooms)
}

/// The names of the pointers that the results go through.
fn outputs(scope: &Scope<'_>, namer: &mut Namer) -> Vec<String> {
    let Function { parameters, results, .. } = scope.function;
    let changed =
        results.iter().filter_map(|&(parameter, _)| parameters[parameter].operands()[0].var());
    changed.map(|var| namer.variable(&format!("{}_out", scope.name(Slot::Number(var))))).collect()
}

/// Puts the members of a recursion one after another, each with its way back.
fn join(
    lines: &mut Lines,
    recursion: &Recursion<'_>,
    scopes: &[Scope<'_>],
    bodies: Vec<Lines>,
    outputs: &[String],
) {
    for (member, (scope, body)) in scopes.iter().zip(bodies).enumerate() {
        lines.label(&Recursion::label(member));
        if scopes.len() > 1 {
            let way = if scope.function.backwards { ", backwards" } else { "" };
            lines.push(format!("/* {}{way} */", ascii_name(&scope.function.name)));
        }
        lines.append(body);
        if member == 0 {
            lines.open("if (depth == 0)");
            lines.extend(
                outputs
                    .iter()
                    .zip(recursion.results(0))
                    .map(|(output, result)| format!("*{output} = {result};")),
            );
            lines.push("return RPP_OK;");
            lines.close();
        }
        recursion.go_back(member, lines);
    }
}
