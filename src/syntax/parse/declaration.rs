//! A `.rpp` file: declarations, one after another.

use super::binder::at_binder;
use super::boundary::DECLARATIONS;
use super::clause::{annotation, at_annotation};
use super::cursor::{Cursor, Parsed};
use super::formula::formula;
use super::words::{InScope, IsFunction};
use super::{statement, term};
use crate::algebra::Int;
use crate::program::Diagnostic;
use crate::source::FileId;
use crate::syntax::lexer::{self, Dialect};
use crate::syntax::tree::{
    Binder, Declaration, DeclarationKind, Definition, Equation, File, Formula, FormulaKind, Hint,
    Name, Pattern, Proposition,
};

const HINTS: [&str; 3] = ["split", "use", "induct"];

pub fn rpp_file(text: &str, file: FileId, outer: IsFunction) -> File<'_, DeclarationKind<'_>> {
    let mut cursor = Cursor::new(text, file, Dialect::Rpp);
    cursor.scope = InScope::within(outer);
    let mut declarations = Vec::new();
    while !cursor.at_end() {
        let (start, earlier) = (cursor.peek().span.start, cursor.errors);
        cursor.skip_attributes();
        let (keyword, position) = (cursor.peek(), cursor.position());
        // Even after a misspelt keyword, this is the name whose uses are no new errors.
        let name =
            (cursor.is_name(1) && keyword.kind == lexer::Kind::Name).then(|| cursor.ahead(1));
        let kind = cursor.binding([], declaration).unwrap_or_else(|error| {
            cursor.report(error);
            if cursor.position() == position {
                cursor.skip();
            }
            cursor.skip_to_declaration();
            if keyword.is("import") {
                DeclarationKind::Import(None)
            } else {
                DeclarationKind::Broken(name.map(Name::from))
            }
        });
        let (span, is_whole) = (cursor.since(keyword.span), cursor.errors == earlier);
        declarations.push(Declaration { kind, span, start, is_whole });
    }
    cursor.into_file(declarations)
}

fn declaration<'a>(cursor: &mut Cursor<'a>) -> Parsed<DeclarationKind<'a>> {
    let keyword = cursor.peek();
    if !cursor.eat_any(&DECLARATIONS) {
        let error = cursor.expected("`def`, `proc`, `primrec`, `theorem` or `import`");
        return Err(error.suggest(keyword.text, DECLARATIONS.into_iter()));
    } else if keyword.is("import") {
        return match cursor.peek().kind {
            lexer::Kind::String => Ok(DeclarationKind::Import(Some(cursor.advance().into()))),
            _ => Err(cursor.expected("a path in quotes").help("write `import \"other.rpp\"`")),
        };
    }
    cursor.in_signature = keyword.is("def");
    let head = cursor.name("a name").and_then(|name| {
        Ok((name, if keyword.is("def") { signature(cursor)? } else { Vec::new() }))
    });
    cursor.in_signature = false;
    let (name, parameters) = head?;
    if keyword.is_any(&["primrec", "const"]) {
        cursor.scope.add_function(name.text);
    }
    let (kind, more) = match keyword.text {
        "def" => {
            let definition = Definition { parameters, body: term::recovering(cursor) };
            (DeclarationKind::Definition(name, definition), "`;;` or `‖`")
        }
        "const" => {
            cursor.expect(":=")?;
            (DeclarationKind::Constant(name, formula(cursor)?), "an operator")
        }
        "function" => (functions(cursor, name)?, "an operator, `|`, `and`"),
        "proc" if at_annotation(cursor) => {
            (DeclarationKind::Annotation(name, annotation(cursor)?), "a clause, `loop`")
        }
        "proc" => {
            (DeclarationKind::Procedure(name, statement::procedure(cursor)), "the end of the text")
        }
        "primrec" if cursor.eat(":=") => {
            (DeclarationKind::Figure(name, term::term(cursor)?), "the end of the form")
        }
        "primrec" if !cursor.at("(") => return Err(cursor.expected("`(` or `:=`")),
        "primrec" => {
            (DeclarationKind::Equations(name, equations(cursor, name)?), "an operator, `|`")
        }
        _ => {
            foresee_parameters(cursor);
            let proposition = proposition(cursor)?;
            let hints = if cursor.eat(":=") { hints(cursor)? } else { Vec::new() };
            let more = if hints.is_empty() { "an operator or `:= by`" } else { "`,`" };
            (DeclarationKind::Theorem(name, proposition, hints), more)
        }
    };
    match (cursor.end_of_declaration(more), &kind) {
        (Ok(()), _) => {}
        // A misspelt keyword is an error of the next declaration.
        (_, DeclarationKind::Definition(..) | DeclarationKind::Procedure(..))
            if cursor.peek().starts_line && cursor.at_name() => {}
        (Err(error), DeclarationKind::Definition(..) | DeclarationKind::Procedure(..)) => {
            let help = "write the sign twice: `f ;; g` in series, `f || g` side by side";
            let is_halved = keyword.is("def") && cursor.at_any(&[";", "|"]);
            cursor.report(if is_halved { error.help(help) } else { error });
            cursor.skip_to_declaration();
        }
        // What has been read is a fragment, and checking it would mislead.
        (Err(error), _) => return Err(error),
    }
    Ok(kind)
}

/// What stands between the name of a `def` and its term. The parameters are written `(f g)`,
/// `(f) (g : rpp)`, `[f, g]` or bare.
pub fn signature<'a>(cursor: &mut Cursor<'a>) -> Parsed<Vec<Name<'a>>> {
    let mut parameters = Vec::new();
    while cursor.at_any(&["(", "["]) || cursor.at_name() {
        let open = (!cursor.at_name()).then(|| cursor.advance());
        parameters.push(cursor.name("a parameter")?);
        while cursor.eat(",") || cursor.at_name() {
            parameters.push(cursor.name("a parameter")?);
        }
        if let Some(open) = open {
            term_type(cursor)?;
            cursor.close(open)?;
        }
    }
    term_type(cursor)?;
    cursor.expect(":=")?;
    Ok(parameters)
}

/// An optional `: rpp`.
fn term_type(cursor: &mut Cursor) -> Parsed<()> {
    if cursor.eat(":") && !cursor.eat_any(&["rpp", "RPP"]) {
        return Err(cursor.expected("`rpp`").help("a `def` is a term, and so are its parameters"));
    }
    Ok(())
}

/// `(0) := … | name(n + 1) := … and other(0) := …`
fn functions<'a>(cursor: &mut Cursor<'a>, mut name: Name<'a>) -> Parsed<DeclarationKind<'a>> {
    let mut members = Vec::new();
    loop {
        cursor.scope.add_function(name.text);
        members.push((name, equations(cursor, name)?));
        if !cursor.eat("and") {
            return Ok(DeclarationKind::Functions(members));
        }
        name = cursor.name("the name of a function")?;
    }
}

/// `(x, 0) := … | name(x, n + 1) := …` or `(x, y) := …`
fn equations<'a>(cursor: &mut Cursor<'a>, name: Name) -> Parsed<Vec<Equation<'a>>> {
    let (mut equations, mut start) = (Vec::new(), name.span);
    loop {
        let open = cursor.expect("(")?;
        let (patterns, head) = (cursor.list(open, pattern)?, cursor.since(start));
        cursor.expect(":=")?;
        let value = cursor.binding(patterns.iter().filter_map(|it| it.variable), formula)?;
        equations.push(Equation { head, patterns, value });
        if !cursor.eat("|") {
            return Ok(equations);
        }
        let help = "`|` starts the next equation, and the bitwise or is `|||`";
        start = cursor.expect(name.text).map_err(|error| error.help(help))?.span;
    }
}

fn pattern<'a>(cursor: &mut Cursor<'a>) -> Parsed<Pattern<'a>> {
    let first = cursor.peek();
    let (variable, number) = if first.kind == lexer::Kind::Number {
        (None, Some(literal(cursor)?))
    } else if cursor.is_name(1) && cursor.eat("succ") {
        let one = Formula::new(FormulaKind::Number(Int::ONE), Vec::new(), first.span);
        (Some(cursor.name("a variable")?), Some(one))
    } else {
        let variable = cursor.name("a variable, `0` or `n + 1`")?;
        (Some(variable), cursor.eat("+").then(|| literal(cursor)).transpose()?)
    };
    Ok(Pattern { variable, number, span: cursor.since(first.span) })
}

/// A number, or the name of a constant.
fn literal<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    let first = cursor.peek();
    let kind = match cursor.at_name() {
        true => FormulaKind::Name(cursor.advance().text),
        false => FormulaKind::Number(cursor.number("a number")?),
    };
    Ok(Formula::new(kind, Vec::new(), cursor.since(first.span)))
}

/// A hypothesis may use a parameter that is written after it.
fn foresee_parameters(cursor: &mut Cursor) {
    let start = cursor.position();
    while cursor.at_any(&["(", "{", ":", "∀", "forall", ","]) {
        let next = cursor.position() + cursor.closer(0).unwrap_or(0) + 1;
        cursor.advance();
        let names = cursor.names();
        if cursor.at(":") {
            names.iter().for_each(|name| cursor.scope.add_variable(name.text));
        }
        cursor.seek(next);
    }
    cursor.seek(start);
}

pub fn proposition<'a>(cursor: &mut Cursor<'a>) -> Parsed<Proposition<'a>> {
    let mut binders = bracketed_binders(cursor)?;
    cursor.expect(":")?;
    while at_binder(cursor).is_none() && cursor.eat_any(&["∀", "forall"]) {
        if cursor.at_name() {
            binders.push(binder(cursor)?);
        }
        binders.extend(bracketed_binders(cursor)?);
        cursor.expect(",")?;
    }
    Ok(Proposition { binders, claim: formula(cursor)? })
}

fn bracketed_binders<'a>(cursor: &mut Cursor<'a>) -> Parsed<Vec<Binder<'a>>> {
    let mut binders = Vec::new();
    while cursor.at_any(&["(", "{"]) {
        let open = cursor.advance();
        binders.push(binder(cursor)?);
        cursor.close(open)?;
    }
    Ok(binders)
}

pub fn binder<'a>(cursor: &mut Cursor<'a>) -> Parsed<Binder<'a>> {
    let names = [vec![cursor.name("a variable")?], cursor.names()].concat();
    if cursor.dialect == Dialect::Lean && !cursor.at(":") {
        return Ok(Binder { names, annotation: None });
    }
    cursor.expect(":").map_err(|error| error.help("give each variable a type, as in `(n : ℕ)`"))?;
    names.iter().for_each(|name| cursor.scope.add_variable(name.text));
    Ok(Binder { names, annotation: Some(formula(cursor)?) })
}

/// After `:=`. A proof that was pasted from Lean is passed over.
fn hints<'a>(cursor: &mut Cursor<'a>) -> Parsed<Vec<Hint<'a>>> {
    let (start, is_tactic) = (cursor.peek().span, cursor.ahead(2).is_any(&[",", ";"]));
    if !(cursor.eat("by") && cursor.at_any(&HINTS)) || is_tactic {
        let message = "this is not a list of hints, so it is passed over";
        let help = "a proof is found afresh; the hints are `split c`, `use lemma` and `induct n`";
        cursor.report(Diagnostic::warning(start, message).help(help));
        while !cursor.at_declaration() {
            cursor.advance();
        }
        return Ok(Vec::new());
    }
    let mut hints = vec![hint(cursor)?];
    while cursor.eat(",") {
        hints.push(hint(cursor)?);
    }
    Ok(hints)
}

fn hint<'a>(cursor: &mut Cursor<'a>) -> Parsed<Hint<'a>> {
    if cursor.eat("split") {
        Ok(Hint::Split(formula(cursor)?))
    } else if cursor.eat("induct") {
        Ok(Hint::Induct(cursor.name("a variable")?))
    } else if cursor.eat("use") {
        let lemma = cursor.name("the name of a theorem")?;
        let open = cursor.at("(").then(|| cursor.advance());
        let arguments = open.map(|open| cursor.list(open, formula)).transpose()?;
        Ok(Hint::Use { lemma, arguments, span: cursor.since(lemma.span) })
    } else {
        Err(cursor.expected("`split`, `use` or `induct`"))
    }
}
