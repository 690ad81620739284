//! Which variables the written lines assign to, and which they read.

use rustc_hash::FxHashSet;

use super::names::identifiers;

pub const INDENT: &str = "    ";

/// The variable that a statement assigns to, and the part of the statement that is read.
fn assignment(statement: &str) -> (Option<&str>, &str) {
    let Some(first) = identifiers(statement).next() else { return (None, statement) };
    let rest = statement.strip_prefix(first).unwrap_or(statement);
    match (first, identifiers(rest).next()) {
        ("ADD" | "SUB" | "NEGATE", target) => (target, rest),
        ("SET", Some(target)) => (Some(target), &rest[1 + target.len()..]),
        _ if rest.starts_with(" = ") => (Some(first), rest),
        _ => (None, statement),
    }
}

pub fn read_by(line: &str) -> impl Iterator<Item = &str> {
    identifiers(assignment(line.trim_start()).1)
}

/// Drops a block's own assignments that nothing reads. After it, no one reads the `dead` variables.
pub fn without_dead_stores(lines: &[String], depth: usize, dead: Vec<&str>) -> Vec<String> {
    let (mut dead, mut kept) = (FxHashSet::from_iter(dead), Vec::new());
    for line in lines.iter().rev() {
        let is_own = !line[INDENT.len() * depth..].starts_with(' ');
        if let (Some(target), _) = assignment(line.trim_start())
            && is_own
            && !dead.insert(target)
        {
            continue;
        }
        read_by(line).for_each(|variable| _ = dead.remove(variable));
        kept.push(line.clone());
    }
    kept.reverse();
    kept
}
