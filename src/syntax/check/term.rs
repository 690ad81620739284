//! Terms. Here a row of items becomes applications, since a name tells how many arguments it takes.

use super::checker::Checker;
use super::figure;
use super::term_name::{is_built_in, subscripted_identity, unknown_term};
use crate::procedure::require_term;
use crate::program::lean::Denotation;
use crate::program::{
    Constructor, Definition, Diagnostic, Encoding, Meaning, Namespace, Template, TooLarge, counted,
};
use crate::source::Span;
use crate::syntax::parse::DECLARATIONS;
use crate::syntax::tree::{self, Atom, Item, Name, TermKind};
use crate::term::Term;

/// The items of a row that have not been used yet.
pub type Row<'t, 'a> = &'t [Item<'a>];

pub fn closed_term(checker: &mut Checker, tree: &tree::Term) -> Option<Term> {
    template(checker, tree, &[]).map(closed)
}

/// The same where its wires matter, so that a procedure must have one term.
pub fn single_term(checker: &mut Checker, tree: &tree::Term) -> Option<Term> {
    let term = closed_term(checker, tree)?;
    checker.accept(require_term(&term, tree.span)).map(|()| term)
}

/// `holes` are the parameters of the scheme that is being checked.
pub fn template(checker: &mut Checker, tree: &tree::Term, holes: &[&str]) -> Option<Template> {
    Terms { checker, holes }.template(tree)
}

/// With no parameters in scope, every template is closed as it is built.
fn closed(template: Template) -> Term {
    match template {
        Template::Closed(term) => term,
        _ => unreachable!("only a scheme's body has holes"),
    }
}

/// What a name in a term stands for.
enum Head {
    /// With how many arguments it takes.
    Constructor(Constructor, usize),
    Term(Term),
    Parameter(usize),
    Identity,
    Rewire,
    Encode(Encoding),
    Spoilt,
    Unknown,
}

fn built_in(name: Name, spelling: &str) -> Head {
    match spelling {
        "It" => Head::Constructor(Constructor::It(name.span), 1),
        "If" => Head::Constructor(Constructor::If, 3),
        "inv" => Head::Constructor(Constructor::Inverse, 1),
        "Co" => Head::Constructor(Constructor::Co, 2),
        "Pa" => Head::Constructor(Constructor::Pa, 2),
        "Id" => Head::Identity,
        "rewire" => Head::Rewire,
        "Ne" => Head::Term(Term::ne()),
        "Su" => Head::Term(Term::su()),
        "Pr" => Head::Term(Term::pr()),
        "Sw" => Head::Term(Term::sw()),
        "encode" => Head::Encode(Encoding::Compact),
        "encode_paper" => Head::Encode(Encoding::Paper),
        _ => subscripted_identity(spelling).map_or(Head::Unknown, |n| Head::Term(Term::id(n))),
    }
}

fn defined(definition: &Definition) -> Head {
    match &definition.meaning {
        Meaning::Term(term) => Head::Term(term.clone()),
        Meaning::Scheme(scheme) => {
            Head::Constructor(Constructor::Apply(scheme.clone()), scheme.parameters.len())
        }
    }
}

pub struct Terms<'c, 'p> {
    pub checker: &'c mut Checker<'p>,
    holes: &'c [&'c str],
}

impl Terms<'_, '_> {
    fn head(&mut self, name: Name) -> Head {
        if let Some(index) = self.holes.iter().position(|hole| *hole == name.text) {
            Head::Parameter(index)
        } else if let Some(lean) = &self.checker.lean {
            match lean.names.get(&name.span) {
                Some(Denotation::BuiltIn(spelling)) => built_in(name, spelling),
                Some(Denotation::Term(definition)) => defined(definition),
                _ => Head::Unknown,
            }
        } else if is_built_in(name.text) {
            built_in(name, name.text)
        } else if self.checker.inherits_error(Namespace::Terms, name.text) {
            Head::Spoilt
        } else {
            let known = self.checker.program.scope.terms.get(name.text);
            known.map_or_else(|| built_in(name, name.text), |known| defined(known))
        }
    }

    pub(super) fn is_unknown(&mut self, name: Name) -> bool {
        matches!(self.head(name), Head::Unknown)
    }

    fn template(&mut self, tree: &tree::Term) -> Option<Template> {
        match &tree.kind {
            TermKind::Series(parts) => self.applied(Constructor::Co, parts, tree.span),
            TermKind::Parallel(parts) => self.applied(Constructor::Pa, parts, tree.span),
            TermKind::Row(items) => self.row(items),
            TermKind::Broken => None,
        }
    }

    fn applied(&mut self, how: Constructor, parts: &[tree::Term], span: Span) -> Option<Template> {
        let mut read = |part: &tree::Term| {
            self.template(part).filter(|template| self.may_be_part(&how, template, part.span))
        };
        let parts: Vec<_> = parts.iter().map(&mut read).collect();
        self.build(how, parts.into_iter().collect::<Option<_>>()?, span)
    }

    /// A procedure that has no single term can only be inverted.
    fn may_be_part(&mut self, how: &Constructor, part: &Template, span: Span) -> bool {
        match (how, part) {
            (Constructor::Inverse, _) | (_, Template::Parameter(_) | Template::Build(..)) => true,
            (_, Template::Closed(term)) => self.checker.accept(require_term(term, span)).is_some(),
        }
    }

    fn build(&mut self, how: Constructor, parts: Vec<Template>, span: Span) -> Option<Template> {
        if !parts.iter().all(|part| self.may_be_part(&how, part, span)) {
            return None;
        } else if !parts.iter().all(|part| matches!(part, Template::Closed(_))) {
            return Some(Template::Build(how, parts));
        }
        let term = self.checker.builder.build(&how, parts.into_iter().map(closed).collect());
        self.checker.accept(term.map_err(|limit| limit.at(span))).map(Template::Closed)
    }

    fn row(&mut self, mut row: Row) -> Option<Template> {
        let Some(template) = self.application(&mut row) else {
            self.report_unknown_names(row);
            return None;
        };
        let Some(next) = row.first() else { return Some(template) };
        let error = self.expected("`;;` or `‖`", next);
        let text = self.checker.program.sources.text(next.span);
        self.checker.refuse(error.suggest(text, DECLARATIONS.into_iter()))
    }

    /// After an error the shape of the rest is not known, but its names can still be looked up.
    fn report_unknown_names(&mut self, rest: Row) {
        let mut names = Vec::new();
        rest.iter().for_each(|item| item.each_name(&mut |name| names.push(name)));
        for name in names {
            match self.head(name) {
                Head::Encode(_) => return,
                Head::Unknown if !figure::is_known(self.checker, name.text) => self.unknown(name),
                _ => {}
            }
        }
    }

    fn application(&mut self, row: &mut Row) -> Option<Template> {
        let (name, how, count) = match row[0].atom {
            Atom::Name(name)
                if let Head::Constructor(how, count) = self.head(name)
                    && self.bracketed(row, count).is_none()
                    && row[0].inverses == 0 =>
            {
                (name, how, count)
            }
            _ => return self.primary(row).and_then(|(term, end)| self.inverted(term, end)),
        };
        *row = &row[1..];
        let (mut arguments, mut span) = (Vec::new(), name.span);
        let (last, end) = loop {
            if row.is_empty() {
                return self.checker.refuse(wrong_count(name, span, count, arguments.len()));
            }
            let (argument, end) = self.primary(row)?;
            span = span.to(end.span);
            if arguments.len() + 1 == count {
                break (argument, end);
            }
            arguments.push(self.inverted(argument, end)?);
        };
        // Lean 3 gives a final `⁻¹` to the whole application, and Lean 4 to the last argument.
        let matters = end.inverses > 0 && !matches!(how, Constructor::It(_) | Constructor::Inverse);
        match &self.checker.lean {
            Some(lean) if lean.inverts_application => {
                if matters {
                    let message = format!("as in Lean 3, this inverts all of `{} …`", name.text);
                    self.checker.report(Diagnostic::warning(end.span, message));
                }
                arguments.push(last);
                let applied = self.build(how, arguments, span)?;
                return self.inverted(applied, end);
            }
            None if matters => {
                let message = "Lean 3 and Lean 4 read this `⁻¹` differently";
                let help = format!("write `{0} … (f⁻¹)` or `({0} … f)⁻¹`", name.text);
                self.checker.report(Diagnostic::error(span, message).help(help));
            }
            _ => {}
        }
        arguments.push(self.inverted(last, end)?);
        self.build(how, arguments, span)
    }

    /// The arguments in `s[f, g]`, or in `s(f)` when those parentheses hold them all.
    fn bracketed<'t, 'a>(&self, row: Row<'t, 'a>, count: usize) -> Option<&'t [tree::Term<'a>]> {
        let [head, group @ Item { atom: Atom::Group(open, parts), .. }, ..] = row else {
            return None;
        };
        let touches = head.span.end == group.span.start && self.checker.lean.is_none();
        let holds_all = if count == 1 { touches } else { parts.len() > 1 };
        (head.inverses == 0 && (*open == "[" || *open == "(" && holds_all)).then_some(parts)
    }

    fn inverted(&mut self, template: Template, end: End) -> Option<Template> {
        match end.inverses % 2 {
            0 => Some(template),
            _ => self.build(Constructor::Inverse, vec![template], end.span),
        }
    }

    /// A term that needs no parentheses to be an argument, without the `⁻¹` that may follow it.
    fn primary(&mut self, row: &mut Row) -> Option<(Template, End)> {
        let (whole, first) = (*row, &row[0]);
        *row = &row[1..];
        let name = match &first.atom {
            Atom::Name(name) => *name,
            Atom::Group("(", parts) if parts.len() == 1 => {
                return Some((self.template(&parts[0])?, End::of(first, first)));
            }
            Atom::Group("⌊", wires) => {
                return Some((
                    Template::Closed(self.rewiring(wires, first.span)?),
                    End::of(first, first),
                ));
            }
            _ => return self.checker.refuse(self.expected("a term", first)),
        };
        let head = self.head(name);
        let takes_item =
            matches!(head, Head::Constructor(..) | Head::Identity | Head::Rewire | Head::Encode(_));
        let operand = row.first().filter(|_| takes_item && first.inverses == 0);
        *row = &row[usize::from(operand.is_some())..];
        let end = End::of(first, operand.unwrap_or(first));
        let term = match (head, operand) {
            (Head::Parameter(index), _) => return Some((Template::Parameter(index), end)),
            (Head::Term(term), _) => term,
            (Head::Constructor(how, count), _) => {
                return Some((self.bracketed_call(name, whole, how, count)?, end));
            }
            (Head::Identity, Some(width)) => Term::id(self.width(width, row)?),
            (Head::Rewire, Some(Item { atom: Atom::Group("[", wires), span, .. })) => {
                self.rewiring(wires, *span)?
            }
            (Head::Encode(encoding), Some(function)) => {
                figure::encoding(self.checker, encoding, function, end.span)?
            }
            (Head::Identity, _) => return self.lacks(name, "the number of wires"),
            (Head::Rewire, _) => return self.lacks(name, "a list of wires in `[ ]`"),
            (Head::Encode(_), _) => return self.lacks(name, "a function"),
            (Head::Spoilt, _) => return None,
            (Head::Unknown, _) => {
                self.unknown(name);
                return None;
            }
        };
        let term =
            self.checker.accept(TooLarge::check(term).map_err(|limit| limit.at(end.span)))?;
        Some((Template::Closed(term), end))
    }

    fn bracketed_call(
        &mut self,
        name: Name,
        row: Row,
        how: Constructor,
        count: usize,
    ) -> Option<Template> {
        let Some(arguments) = self.bracketed(row, count) else {
            let message = format!("`{}` and its arguments need parentheses here", name.text);
            let help = format!("write `({0} …)` or `{0}[…]`", name.text);
            return self.checker.refuse(Diagnostic::error(name.span, message).help(help));
        };
        let span = name.span.to(row[1].span);
        if arguments.len() != count {
            self.checker.report(wrong_count(name, span, count, arguments.len()));
            arguments.iter().for_each(|argument| drop(self.template(argument)));
            return None;
        }
        self.applied(how, arguments, span)
    }

    fn expected(&self, what: &str, found: &Item) -> Diagnostic {
        self.checker.expected(what, found.span)
    }

    fn lacks<T>(&mut self, name: Name, what: &str) -> Option<T> {
        let after = Span { start: name.span.end, ..name.span };
        self.checker
            .refuse(Diagnostic::error(after, format!("expected {what} after `{}`", name.text)))
    }

    fn unknown(&mut self, name: Name) {
        if self.checker.blames_unknown_name() {
            self.checker.report(unknown_term(self.checker, name, self.holes));
        }
    }
}

/// The place of an argument, and how many `⁻¹` follow it.
#[derive(Clone, Copy)]
struct End {
    span: Span,
    inverses: usize,
}

impl End {
    fn of(first: &Item, last: &Item) -> End {
        End { span: first.span.to(last.span), inverses: last.inverses }
    }
}

fn wrong_count(head: Name, span: Span, wanted: usize, given: usize) -> Diagnostic {
    let message =
        format!("`{}` takes {}, and is given {given}", head.text, counted(wanted, "term"));
    let example = ["Su", "Ne", "Pr"].into_iter().cycle().take(wanted.min(6)).collect::<Vec<_>>();
    Diagnostic::error(span, message).help(format!(
        "for example, `{} {}`",
        head.text,
        example.join(" ")
    ))
}
