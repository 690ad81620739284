//! The definitions of procedures of the whole language, in the notation of `Programs/Spelling` of
//! the theories.

use std::sync::Arc;

use super::commands::{commands, position};
use super::definitions::{Definitions, Key, Kind};
use super::dialect::{Language, Word};
use crate::program::{Action, Called, CheckedProcedure, Procedures, Target};

type Checked = Arc<CheckedProcedure>;

impl Definitions<'_> {
    /// The identifier of a procedure for the `exec` of the whole language, which is defined on first use.
    pub fn program(&mut self, checked: &Checked) -> String {
        let key = |checked: &Checked| Key::Program(Arc::as_ptr(checked).addr());
        if let Some(identifier) = self.identifiers.get(&key(checked)) {
            return identifier.clone();
        }
        let procedures = &self.program.procedures;
        let group = group(procedures, checked);
        // The variables must not hide what the bodies name, so that is defined first.
        for command in group.iter().flat_map(|member| commands(&member.source.body)) {
            if let Action::Call { callee, .. } = &command.action {
                match procedures.called(callee) {
                    Called::Term(term) => drop(self.term(term)),
                    Called::Procedure(callee, _) if position(&group, callee).is_some() => {}
                    Called::Procedure(callee, _) => drop(self.program(callee)),
                }
            }
        }
        let names =
            group.iter().map(|member| self.unused(&format!("{}_program", member.source.name)));
        let names: Vec<String> = names.collect();
        let mut abbreviations = Vec::new();
        let spell =
            |it: &Checked| self.spelled(Language::Whole, &it.source, &group, &mut abbreviations);
        let texts: Vec<String> = group.iter().map(spell).collect();
        let (sort, signs) =
            (self.word(Word::Procedure(Language::Whole), &[]), self.dialect.signs());
        if let [text] = &texts[..] {
            self.emit_spelled(
                Language::Whole,
                &names[0],
                &format!(": {sort}"),
                text,
                &abbreviations,
            );
        } else {
            let all = self.unused(&format!("{}_group", group[0].source.name));
            let texts = texts.join(&format!("{}\n  ", signs.between_items));
            let members = format!("{} [\n  {texts}]", self.word(Word::Together, &[]));
            let signature = format!(": {} {} {sort}", signs.integers, signs.logic.implies);
            self.emit_spelled(Language::Whole, &all, &signature, &members, &abbreviations);
            for (at, name) in names.iter().enumerate() {
                self.emit(Kind::Term, name, &format!(": {sort}"), &format!("{all} {at}"));
            }
        }
        self.identifiers.extend(group.iter().map(key).zip(names));
        self.identifiers[&key(checked)].clone()
    }
}

/// The procedure, and those that it calls and that call it back. Only a callee that had no term
/// yet can close such a ring.
fn group(procedures: &Procedures, checked: &Checked) -> Vec<Checked> {
    let reached = |from: &Checked| {
        let (mut all, mut next) = (vec![from.clone()], 0);
        while let Some(caller) = all.get(next).cloned() {
            for command in commands(&caller.source.body) {
                if let Action::Call { callee, .. } = &command.action
                    && matches!(callee.target, Target::Declared(_))
                    && let Called::Procedure(callee, _) = procedures.called(callee)
                    && position(&all, callee).is_none()
                {
                    all.push(callee.clone());
                }
            }
            next += 1;
        }
        all
    };
    reached(checked)
        .into_iter()
        .filter(|other| position(&reached(other), checked).is_some())
        .collect()
}
