//! Terms, with the fewest parentheses that keep their shape.

use super::Style;
use crate::limits::MAX_PRINTED_BYTES;
use crate::program::Program;
use crate::term::{Int, Name, Note, Parts, Rewiring, Term, View};

/// In a label, a scheme's argument of more bytes than this is left out.
const LONGEST_ARGUMENT: usize = 40;

/// Text that parses back to this term in the program's scope, unless it is past the limit of
/// `MAX_PRINTED_BYTES`. A name that is hidden or out of scope is replaced by what it stands for.
pub fn term(program: &Program, term: &Term, style: Style) -> Option<String> {
    if style.expand && *term.size() > Int::from(MAX_PRINTED_BYTES / 2) {
        return None;
    }
    let mut printer =
        Printer { program, style, room: MAX_PRINTED_BYTES, is_label: false, text: String::new() };
    printer.term(term, Place::Anywhere).map(|()| printer.text)
}

/// For messages: at most `length` characters, the last of which may be `…`.
pub fn abridged_term(program: &Program, term: &Term, style: Style, length: usize) -> String {
    abridged(program, term, style, length, false)
}

/// For pictures: abridged, and with every name kept, whether or not it is in scope.
pub fn label(program: &Program, term: &Term, length: usize) -> String {
    abridged(program, term, Style::default(), length, true)
}

fn abridged(program: &Program, term: &Term, style: Style, length: usize, is_label: bool) -> String {
    let room = length.saturating_mul(char::MAX.len_utf8());
    let mut printer = Printer { program, style, room, is_label, text: String::new() };
    let whole = printer.term(term, Place::Anywhere).is_some();
    if whole && printer.text.chars().count() <= length {
        return printer.text;
    }
    let mark = style.pick("…", "...");
    let kept = printer.text.chars().take(length.saturating_sub(mark.chars().count()));
    kept.chain(mark.chars()).collect()
}

/// Where a term stands, from the loosest place to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Anywhere,
    InSeries,
    InParallel,
    /// After `It`, where a final `⁻¹` is not ambiguous.
    LoopBody,
    Argument,
}

/// Its methods give `None` when the text has outgrown its room.
struct Printer<'a> {
    program: &'a Program,
    style: Style,
    room: usize,
    is_label: bool,
    text: String,
}

impl Printer<'_> {
    fn put(&mut self, text: &str) -> Option<()> {
        self.text.push_str(text);
        (self.text.len() <= self.room).then_some(())
    }

    /// Prints something that may stand bare in places up to `tightest`.
    fn within(
        &mut self,
        place: Place,
        tightest: Place,
        print: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        if place <= tightest {
            return print(self);
        }
        self.put("(")?;
        print(self)?;
        self.put(")")
    }

    fn term(&mut self, term: &Term, place: Place) -> Option<()> {
        // A procedure's name needs no term behind it, and is all that some have.
        if let Some(name) = term.procedure()
            && (!self.style.expand && self.is_in_scope(name) || term.lack().is_some())
        {
            return self
                .inverse_if(term.is_inverted(), place, |printer, place| printer.name(name, place));
        }
        let mut term = term.clone();
        while let Some((note, inner)) = term.note().filter(|_| !self.style.expand) {
            match note {
                Note::Name(name) if self.is_label || self.is_in_scope(name) => {
                    return self.inverse_if(term.is_inverted(), place, |printer, place| {
                        printer.name(name, place)
                    });
                }
                _ => term = inner,
            }
        }
        match term.view() {
            View::Ne => self.put("Ne"),
            View::Su => self.put("Su"),
            View::Pr => self.put("Pr"),
            View::Sw => self.put("Sw"),
            View::Id(width) => self.applied(&format!("Id {width}"), &[], place),
            View::It(body) => self.applied("It", &[body], place),
            View::If(f, g, h) => self.applied("If", &[f, g, h], place),
            View::Co(parts) => self.chain(parts, " ;; ", place, Place::Anywhere, Place::InSeries),
            View::Pa(parts) => {
                let bars = self.style.pick(" ‖ ", " || ");
                self.chain(parts, bars, place, Place::InSeries, Place::InParallel)
            }
            View::Rewire { rewiring, inverted: true } if self.style.expand => {
                self.rewiring(&inverse_front(rewiring), place)
            }
            View::Rewire { rewiring, inverted } => {
                self.inverse_if(inverted, place, |printer, place| {
                    printer.rewiring(rewiring.front(), place)
                })
            }
        }
    }

    /// An encoding is named `encode F`, and declared where `F` is.
    fn is_in_scope(&self, name: &Name) -> bool {
        let scope = &self.program.scope;
        let declared = match name.text.split_once(' ') {
            Some((keyword, _)) if scope.terms.contains_key(keyword) => None,
            Some((_, function)) => scope.functions.get(function).map(|known| known.declared),
            None => scope.terms.get(&name.text).map(|known| known.declared),
        };
        declared == Some(name.declared)
    }

    fn name(&mut self, name: &Name, place: Place) -> Option<()> {
        if name.text.contains(' ') {
            return self.applied(&name.text, &[], place);
        }
        self.put(&name.text)?;
        for (index, argument) in name.arguments.iter().enumerate() {
            self.put(if index == 0 { "[" } else { ", " })?;
            let start = self.text.len();
            let printed = self.term(argument, Place::Anywhere);
            if self.is_label && self.text.len() > start + LONGEST_ARGUMENT {
                self.text.replace_range(start.., "…");
            } else {
                printed?;
            }
        }
        self.put(if name.arguments.is_empty() { "" } else { "]" })
    }

    fn inverse_if(
        &mut self,
        inverted: bool,
        place: Place,
        print: impl FnOnce(&mut Self, Place) -> Option<()>,
    ) -> Option<()> {
        if !inverted {
            return print(self, place);
        }
        self.within(place, Place::LoopBody, |printer| {
            print(printer, Place::Argument)?;
            printer.put(printer.style.pick("⁻¹", "^-1"))
        })
    }

    fn applied(&mut self, head: &str, arguments: &[Term], place: Place) -> Option<()> {
        let inner = if arguments.len() == 1 { Place::LoopBody } else { Place::Argument };
        self.within(place, Place::InParallel, |printer| {
            printer.put(head)?;
            arguments.iter().try_for_each(|argument| {
                printer.put(" ")?;
                printer.term(argument, inner)
            })
        })
    }

    fn chain(
        &mut self,
        parts: Parts,
        separator: &str,
        place: Place,
        tightest: Place,
        inner: Place,
    ) -> Option<()> {
        self.within(place, tightest, |printer| {
            parts.enumerate().try_for_each(|(index, part)| {
                printer.put(if index == 0 { "" } else { separator })?;
                printer.term(&part, inner)
            })
        })
    }

    fn rewiring(&mut self, front: &[usize], place: Place) -> Option<()> {
        let wires = front.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
        if self.style.ascii {
            self.applied(&format!("rewire [{wires}]"), &[], place)
        } else {
            self.put(&format!("⌊{wires}⌉"))
        }
    }
}

/// The shortest list of wires that undoes a rewiring and has its arity.
fn inverse_front(rewiring: &Rewiring) -> Vec<usize> {
    let mut front = vec![None; rewiring.arity()];
    for (target, &wire) in rewiring.front().iter().enumerate() {
        front[wire] = Some(target);
    }
    let mut others = rewiring.front().len()..;
    let mut front: Vec<usize> =
        front.into_iter().filter_map(|at| at.or_else(|| others.next())).collect();
    let last_wire = front.iter().position(|&wire| wire + 1 == front.len());
    let last_descent = front.windows(2).rposition(|pair| pair[0] > pair[1]);
    front.truncate(last_wire.max(last_descent).map_or(0, |at| at + 1));
    front
}
