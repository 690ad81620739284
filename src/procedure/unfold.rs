//! Chooses one of a procedure's terms, and says what is wrong with a choice.

use std::ops::Range;

use super::expand::{Request, expand, wires_of};
use super::lack::{explain, flags, length_flag};
use crate::limits::{Limit, Meter};
use crate::program::{Diagnostic, Procedure, Program, Shape, Type, abridged, counted};
use crate::term::{Lack, Term};

/// Chooses among the terms of a procedure.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sizes {
    /// Arrays among the parameters, by name, each with the length of every dimension. One that
    /// states its lengths may be left out.
    pub lengths: Vec<(String, Vec<usize>)>,
    /// How many times any one `from` loop may come round, and how deep a recursion may go. A
    /// procedure that has neither needs none.
    pub fuel: Option<u64>,
}

pub struct Unfolded {
    /// It is no procedure, unless it is a plain one.
    pub term: Term,
    /// Those of each parameter, if the procedure is not plain.
    pub lengths: Vec<Vec<usize>>,
}

pub enum Refusal {
    Diagnosed(Diagnostic),
    Limit(Limit),
}

/// The term for these sizes. Any but a procedure that is not plain is its own.
pub fn unfold(
    program: &Program,
    term: &Term,
    sizes: &Sizes,
    meter: &mut Meter,
) -> Result<Unfolded, Refusal> {
    let checked = program.procedures.of(term);
    let lengths = match (checked, sizes.lengths.first()) {
        (Some(checked), _) => lengths(&checked.source, term, sizes).map_err(Refusal::Diagnosed)?,
        (None, None) => Vec::new(),
        (None, Some((name, _))) => {
            let message =
                format!("this term is no procedure, and has no array `{}`", abridged(name));
            return Err(Refusal::Diagnosed(Diagnostic::unplaced(message)));
        }
    };
    let Some(procedure) = checked.filter(|it| !it.is_plain).map(|it| &it.source) else {
        return Ok(Unfolded { term: term.clone(), lengths: Vec::new() });
    };
    let (library, procedures, fuel) = (&*program.library, &program.procedures, sizes.fuel);
    let request =
        Request { library, procedures, procedure, lengths: &lengths, fuel: fuel.unwrap_or(0) };
    match expand(&request, meter).map_err(Refusal::Limit)? {
        Ok(own) => Ok(Unfolded { term: own.inverted_if(term.is_inverted()), lengths }),
        Err(lack) => Err(Refusal::Diagnosed(explain(&procedure.name, &lack))),
    }
}

/// The wires of each parameter of these lengths.
pub fn layout(lengths: &[Vec<usize>]) -> Vec<Range<usize>> {
    let place = |first: &mut usize, lengths: &Vec<usize>| {
        let end = first.saturating_add(wires_of(lengths));
        Some(std::mem::replace(first, end)..end)
    };
    lengths.iter().scan(0, place).collect()
}

/// The lengths of a parameter that states them all. Only an array has any.
pub fn stated_lengths(ty: &Type) -> Option<Vec<usize>> {
    let Shape::Array(_) = ty.shape else { return Some(Vec::new()) };
    (0..ty.dimensions()).map(|at| ty.stated_length(at)).collect()
}

/// For each parameter, if the sizes leave nothing open.
fn lengths(
    procedure: &Procedure,
    term: &Term,
    sizes: &Sizes,
) -> Result<Vec<Vec<usize>>, Diagnostic> {
    let mut chosen = vec![None; procedure.parameters];
    for (name, lengths) in &sizes.lengths {
        let parameter = array_named(procedure, name)?;
        require_fit(name, &procedure.types[parameter], lengths)?;
        if chosen[parameter].replace(lengths.clone()).is_some() {
            return Err(Diagnostic::unplaced(format!("the length of `{name}` is given twice")));
        }
    }
    if let Some(Lack::Choice { arrays, unbounded }) = term.known_lack() {
        let is_open = |(name, _): &&(String, _)| sizes.lengths.iter().all(|(it, _)| it != name);
        let arrays: Vec<_> = arrays.iter().filter(is_open).cloned().collect();
        let unbounded = unbounded.filter(|_| sizes.fuel.is_none());
        if !arrays.is_empty() || unbounded.is_some() {
            let left = Lack::Choice { arrays, unbounded };
            return Err(explain(&procedure.name, &left).help(format!("add `{}`", flags(&left))));
        }
    }
    let each = chosen.into_iter().zip(&procedure.types);
    Ok(each.map(|(chosen, ty)| chosen.or_else(|| stated_lengths(ty)).unwrap_or_default()).collect())
}

fn array_named(procedure: &Procedure, name: &str) -> Result<usize, Diagnostic> {
    let parameters = &procedure.variables[..procedure.parameters];
    let is_array = |at: &usize| matches!(procedure.types[*at].shape, Shape::Array(_));
    match parameters.iter().position(|parameter| parameter == name) {
        Some(at) if is_array(&at) => Ok(at),
        Some(at) if procedure.types[at].shape == Shape::Stack => {
            Err(Diagnostic::unplaced(format!("`{name}` is a stack, and takes no length"))
                .help("a stack of any length is one wire"))
        }
        Some(_) => Err(Diagnostic::unplaced(format!("`{name}` is no array, and takes no length"))),
        None => {
            let arrays = || (0..parameters.len()).filter(is_array).map(|at| &*parameters[at]);
            let help = match abridged(&arrays().collect::<Vec<_>>().join(", ")) {
                none if none.is_empty() => "it has no array, so leave `--length` out".to_owned(),
                names => format!("its arrays are: {names}"),
            };
            let message = format!("`{}` has no parameter `{}`", procedure.name, abridged(name));
            Err(Diagnostic::unplaced(message).help(help).suggest(name, arrays()))
        }
    }
}

fn require_fit(name: &str, ty: &Type, lengths: &[usize]) -> Result<(), Diagnostic> {
    let stated: Vec<_> = (0..ty.dimensions()).map(|at| ty.stated_length(at)).collect();
    let differs = |(stated, &given): (&Option<usize>, &usize)| {
        stated.filter(|&stated| stated != given).map(|stated| (stated, given))
    };
    let message = if stated.len() != lengths.len() {
        let (has, given) = (counted(stated.len(), "dimension"), counted(lengths.len(), "length"));
        format!("`{name}` has {has}, and is given {given}")
    } else if let Some((stated, given)) = stated.iter().zip(lengths).find_map(differs) {
        format!("`{name}` states the length {stated}, and is given {given}")
    } else {
        return Ok(());
    };
    Err(Diagnostic::unplaced(message).help(format!("write `{}`", length_flag(name, &stated))))
}
