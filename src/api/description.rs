//! What `rpp show` prints, as data, as text and as JSON.

use std::fmt;

use serde_json::{Value, json};

use super::{Int, Parameter, Verdict};

/// A term, a scheme, a function or a theorem. It displays as text that reads back as the same
/// thing, with all else in comments.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Description {
    /// Its doc comment.
    pub doc: Option<String>,
    /// Its declaration, unless it is a plain term.
    pub source: Option<String>,
    /// If it is a term.
    pub definition: Option<Definition>,
    /// If it is a theorem.
    pub verdict: Option<Verdict>,
    /// If it is a procedure that [takes values](crate::Term::takes_values).
    pub signature: Option<Signature>,
}

/// What a [`Description`] says of a procedure that takes values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signature {
    /// In their order.
    pub parameters: Vec<Parameter>,
    /// Why the description has no [`Definition`], if it has none.
    pub no_term: Option<String>,
    /// The claims about it, if no definition lists them.
    pub theorems: Vec<Listed>,
}

/// What a [`Description`] says of a term.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    /// The term with its outermost name unfolded.
    pub text: String,
    /// How many wires it acts on.
    pub arity: usize,
    /// How many constructors it has when it is expanded.
    pub size: Int,
    /// The Coq names of the laws that simplified it.
    pub laws: Vec<&'static str>,
    /// The claims about it.
    pub theorems: Vec<Listed>,
}

/// A claim in a [`Definition`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listed {
    /// Its name.
    pub name: String,
    /// Its parameters and what it claims.
    pub statement: String,
    /// Whether it holds.
    pub verdict: Verdict,
}

impl Description {
    /// The object that `rpp show --json` prints.
    pub fn to_json(&self) -> String {
        let mut object = match &self.definition {
            Some(Definition { text, arity, size, laws, .. }) => {
                // Past 2⁵³, readers of JSON round numbers.
                let exact = u64::try_from(size).ok().filter(|&size| size <= 1 << 53);
                let size = exact.map_or_else(|| size.to_string().into(), Value::from);
                json!({ "arity": arity, "size": size, "term": text, "laws": laws })
            }
            None => json!({}),
        };
        object["doc"] = json!(self.doc);
        object["source"] = json!(self.source);
        self.verdict.iter().for_each(|verdict| object["verdict"] = verdict.to_string().into());
        if let Some(theorems) = self.theorems() {
            let listed = theorems.iter().map(|Listed { name, statement, verdict }| {
                json!({ "name": name, "statement": statement, "verdict": verdict.to_string() })
            });
            object["theorems"] = listed.collect();
        }
        if let Some(Signature { parameters, no_term, .. }) = &self.signature {
            let parameters = parameters.iter().map(|Parameter { name, holds, wires }| {
                let mut object = json!({ "name": name, "type": holds });
                wires.iter().for_each(|wires| object["wires"] = json!([wires.start, wires.end]));
                object
            });
            object["parameters"] = parameters.collect();
            no_term.iter().for_each(|why| object["no_term"] = why.as_str().into());
        }
        object.to_string()
    }

    fn theorems(&self) -> Option<&[Listed]> {
        let of_term = self.definition.as_ref().map(|own| &own.theorems[..]);
        of_term.or(self.signature.as_ref().map(|own| &own.theorems[..]))
    }
}

impl fmt::Display for Description {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_janus = self.source.as_ref().is_some_and(|source| source.starts_with("procedure"));
        let comment = if is_janus { "//" } else { "--" };
        for line in self.doc.iter().flat_map(|doc| doc.lines()) {
            writeln!(out, "{comment} {}", line.trim())?;
        }
        if let Some(text) = self.source.as_ref().or(self.definition.as_ref().map(|own| &own.text)) {
            writeln!(out, "{text}")?;
        }
        if let Some(verdict) = self.verdict.filter(|&verdict| verdict != Verdict::Proved) {
            writeln!(out, "{comment} {verdict}: `rpp prove` says why")?;
        }
        if let Some(Definition { arity, size, laws, .. }) = &self.definition {
            writeln!(out, "{comment} arity {arity}, size {size}")?;
            if let Some(signature) = &self.signature {
                writeln!(out, "{comment} wires: {}", signature.wires(*arity))?;
            }
            if !laws.is_empty() {
                writeln!(out, "{comment} simplified by {}", laws.join(", "))?;
            }
        }
        if let Some(why) = self.signature.as_ref().and_then(|own| own.no_term.as_ref()) {
            writeln!(out, "{comment} {why}")?;
        }
        let mut theorems = self.theorems().into_iter().flatten();
        theorems.try_for_each(|Listed { name, statement, verdict }| match verdict {
            Verdict::Proved => writeln!(out, "{comment} theorem {name} {statement}"),
            _ => writeln!(out, "{comment} {verdict} {name} {statement}"),
        })
    }
}

impl Signature {
    /// As in `a on 0..4, x on 4, then 2 ancillae`.
    fn wires(&self, arity: usize) -> String {
        let (mut parts, mut taken) = (Vec::new(), 0);
        for (name, wires) in
            self.parameters.iter().filter_map(|it| Some((&it.name, it.wires.clone()?)))
        {
            taken = wires.end;
            parts.push(match wires.len() {
                0 => format!("{name} on none"),
                1 => format!("{name} on {}", wires.start),
                _ => format!("{name} on {wires:?}"),
            });
        }
        parts.push(match arity.saturating_sub(taken) {
            0 => "no ancilla".to_owned(),
            1 => "then 1 ancilla".to_owned(),
            count => format!("then {count} ancillae"),
        });
        parts.join(", ")
    }
}
