//! Procedures that are not plain, by way of the flow form.

mod body;
mod closed;
mod expression;
mod function;
pub mod interface;
mod kind;
mod library;
mod lines;
mod lists;
mod order;
mod plan;
mod recursion;
mod scope;

use closed::ClosedStatements;
use interface::Parameter;
use library::Library;
pub use scope::is_taken;
use scope::{FLOW_RUNTIME, LIMITS};

use super::{RUNTIME, Refusal, names};
use crate::engine::flow::{self, Flow, MAX_LENGTH};
use crate::limits::{MAX_C_OPERATIONS, MAX_CALL_DEPTH, MAX_CELLS};
use crate::program::{Procedure, Program};
use crate::target::TooLarge;

/// The two functions of these names, and all that they need. The first runs `backwards` or not.
pub fn definitions(
    program: &Program,
    procedure: &Procedure,
    backwards: bool,
    public: &[String; 2],
    parameters: &[Parameter<'_>],
) -> Result<String, Refusal> {
    let closed = ClosedStatements::default();
    let foreign = |procedure: &Procedure, command: &_| closed.key(program, procedure, command);
    let options = flow::Options { resumes: false, foreign: &foreign, ..flow::Options::default() };
    let flows = [backwards, !backwards].map(|backwards| {
        flow::lower(&program.procedures, procedure, backwards, &options)
            .expect("the parameters fit")
    });
    if flows.iter().any(|flow| size(flow) > MAX_C_OPERATIONS) {
        return Err(TooLarge::COperations.into());
    }
    let mut library = Library::new(program, &closed, public);
    let entries = flows.each_ref().map(|flow| function::write(flow, &mut library));
    if let Some(refusal) = library.refusal {
        return Err(refusal);
    }
    let promises = library.promises();
    let functions = public
        .iter()
        .zip(&entries)
        .map(|(name, entry)| interface::definition(name, parameters, entry, promises.is_some()));
    let code = promises.iter().cloned().chain(functions).collect::<Vec<_>>().join("\n\n");
    let limits = LIMITS.iter().zip([MAX_CELLS as u64, MAX_CALL_DEPTH as u64, MAX_LENGTH as u64]);
    let limits: Vec<(String, String)> = limits
        .map(|(name, most)| ((*name).to_owned(), format!("#define {name} UINT64_C({most})")))
        .collect();
    let runtime = names::definitions(RUNTIME).chain(names::definitions(FLOW_RUNTIME));
    let mut parts = names::needed(
        &code,
        names::borrowed(&limits).chain(runtime).chain(names::borrowed(&library.definitions)),
    );
    if parts.iter().any(|part| part.contains("alloc(")) {
        parts.insert(0, "#include <stdlib.h>");
    }
    parts.push(&code);
    Ok(parts.join("\n\n"))
}

fn size(flow: &Flow) -> usize {
    let mut statements = 0;
    flow.functions.iter().for_each(|function| function.walk(&mut |_| statements += 1));
    statements
}
