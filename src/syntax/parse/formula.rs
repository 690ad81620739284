//! The one grammar of expressions, conditions, lists, claims and types.

use super::binder::at_binder;
use super::cursor::{Cursor, Parsed};
use super::{habits, term};
use crate::algebra::Int;
use crate::limits::MAX_FORMULA_DEPTH;
use crate::program::Diagnostic;
use crate::source::Span;
use crate::syntax::lexer::{Dialect, Kind};
use crate::syntax::tree::{Formula, FormulaKind, Name};

/// How tightly things bind, as in Lean.
pub mod power {
    pub const IMPLIES: u8 = 25;
    pub const OR: u8 = 30;
    pub const AND: u8 = 35;
    pub const NOT: u8 = 40;
    pub const COMPARE: u8 = 50;
    pub const CONS: u8 = 55;
    pub const BIT_OR: u8 = 56;
    pub const BIT_XOR: u8 = 58;
    pub const BIT_AND: u8 = 60;
    pub const SHIFT: u8 = 62;
    pub const SUM: u8 = 65;
    pub const PRODUCT: u8 = 70;
    pub const NEGATION: u8 = 75;
    pub const EXPONENT: u8 = 80;
    pub const APPLICATION: u8 = 90;
}

/// The grammar of some kind of formula.
pub type Reader<'a> = fn(&mut Cursor<'a>) -> Parsed<Formula<'a>>;

/// Words that end an application, and so are no argument.
const KEYWORDS: [&str; 7] = ["if", "then", "else", "fi", "not", "exists", "do"];

/// So do these, unless they are names in scope.
const WORDS: [&str; 8] =
    ["xor", "mod", "loop", "until", "requires", "ensures", "invariant", "decreases"];

/// The operator at the cursor, in the paper's spelling.
fn operator<'a>(cursor: &Cursor<'a>) -> &'a str {
    let token = cursor.peek();
    match (cursor.dialect, token.kind, token.text) {
        (Dialect::Rpp, Kind::Name, "xor") => "⊕",
        (Dialect::Lean, _, "⊕" | "&") => "",
        (_, Kind::Symbol, symbol) => symbol,
        _ => "",
    }
}

/// The operator's power, and the least power of an operator in its right operand.
fn infix(symbol: &str) -> Option<(u8, u8)> {
    let (left, right) = (|power| (power, power + 1), |power| (power, power));
    Some(match symbol {
        "→" => right(power::IMPLIES),
        "∨" => right(power::OR),
        "∧" => right(power::AND),
        "=" | "≠" | "<" | "≤" | ">" | "≥" => left(power::COMPARE),
        "::" | "++" => left(power::CONS),
        "|||" => left(power::BIT_OR),
        "⊕" => left(power::BIT_XOR),
        "&" => left(power::BIT_AND),
        "<<" | ">>" => left(power::SHIFT),
        "+" | "-" => left(power::SUM),
        "*" | "/" | "%" => left(power::PRODUCT),
        "^" => right(power::EXPONENT),
        _ => return None,
    })
}

pub fn formula<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    operators(cursor, 0, false)
}

/// A formula that ends at a line end which is outside brackets and after an operand.
pub fn on_one_line<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    operators(cursor, 0, true)
}

fn operators<'a>(cursor: &mut Cursor<'a>, least: u8, one_line: bool) -> Parsed<Formula<'a>> {
    cursor.nested(MAX_FORMULA_DEPTH, |cursor| {
        let mut left = prefixed(cursor, one_line)?;
        loop {
            let (start, symbol, spelling) = (left.span, cursor.peek(), operator(cursor));
            let goes_on = !(one_line && symbol.starts_line);
            let powers = infix(spelling).filter(|&(power, _)| goes_on && power >= least);
            let Some((_, right)) = powers else { return Ok(left) };
            let mut parts = vec![left];
            while (parts.len() == 1 || symbol.is("::")) && cursor.eat(symbol.text) {
                // In `y += x++`, the next line is no operand.
                if one_line && symbol.is("++") && cursor.peek().starts_line {
                    return Err(Diagnostic::error(symbol.span, "`++` joins two lists"));
                }
                parts.push(operators(cursor, right, one_line)?);
            }
            let kind =
                if symbol.is("::") { FormulaKind::Cons } else { FormulaKind::Symbol(spelling) };
            left = node(cursor, kind, parts, start)?;
        }
    })
}

pub fn node<'a>(
    cursor: &Cursor,
    kind: FormulaKind<'a>,
    parts: Vec<Formula<'a>>,
    start: Span,
) -> Parsed<Formula<'a>> {
    let formula = Formula::new(kind, parts, cursor.since(start));
    if formula.depth > MAX_FORMULA_DEPTH {
        return Err(Diagnostic::too_deep(cursor.peek().span, MAX_FORMULA_DEPTH));
    }
    Ok(formula)
}

fn prefixed<'a>(cursor: &mut Cursor<'a>, one_line: bool) -> Parsed<Formula<'a>> {
    let (first, lean) = (cursor.peek(), cursor.dialect == Dialect::Lean);
    let (kind, least) = if cursor.eat("-") {
        (FormulaKind::Symbol("-"), power::NEGATION)
    } else if cursor.eat_any(&["¬", "not"]) {
        (FormulaKind::Symbol("¬"), power::NOT)
    } else if cursor.eat("√") {
        // The paper's authors declare it as a prefix that binds less tightly than `^`.
        (FormulaKind::Symbol("√"), if lean { power::NEGATION } else { power::APPLICATION })
    } else if lean && cursor.eat("↓") {
        (FormulaKind::Symbol("↓"), power::NEGATION)
    } else if lean && is_iteration(cursor) {
        return iteration(cursor);
    } else if let Some(symbol) = at_binder(cursor) {
        return bounded(cursor, symbol, one_line);
    } else if !lean && cursor.at("∀") {
        let help = "write `∀ i in a..b, c`; only the parameters of a theorem have no bounds";
        return Err(Diagnostic::error(first.span, "this `∀` has no range").help(help));
    } else if cursor.eat_any(&["∃", "exists"]) {
        let bound = bound_names(cursor)?;
        let names = bound.iter().map(|(name, _)| *name);
        let body = cursor.binding(names, |cursor| operators(cursor, 0, one_line))?;
        return node(cursor, FormulaKind::Exists(bound), vec![body], first.span);
    } else if cursor.eat("ev") {
        let list_follows = |cursor: &Cursor, at| is_operand(cursor, at) || cursor.ahead(at).is("‹");
        (FormulaKind::Run(term::argument(cursor, list_follows)?), power::APPLICATION)
    } else if cursor.eat("‹") {
        let subject = term::term(cursor)?;
        cursor.close(first)?;
        (FormulaKind::Run(subject), power::APPLICATION)
    } else if cursor.eat("if") {
        let condition = formula(cursor)?;
        cursor.expect("then")?;
        let then = formula(cursor)?;
        cursor.expect("else")?;
        // Both branches are numbers, so a comparison that follows takes the whole `if`.
        let otherwise = operators(cursor, power::BIT_OR, one_line)?;
        return node(cursor, FormulaKind::If, vec![condition, then, otherwise], first.span);
    } else {
        return applied(cursor, one_line);
    };
    let operand = operators(cursor, least, one_line)?;
    node(cursor, kind, vec![operand], first.span)
}

/// `∑ i in a..b, e`
fn bounded<'a>(cursor: &mut Cursor<'a>, symbol: &'a str, one_line: bool) -> Parsed<Formula<'a>> {
    let first = cursor.advance();
    let index = cursor.name("an index, as in `∑ i in a..b, e`")?;
    cursor.expect("in")?;
    let [from, to] = range(cursor)?;
    cursor.expect(",")?;
    let least = if matches!(symbol, "∑" | "∏") { power::SUM } else { 0 };
    let body = cursor.binding([index], |cursor| operators(cursor, least, one_line))?;
    node(cursor, FormulaKind::Bounded(symbol, index), vec![from, to, body], first.span)
}

/// `a..b`
pub fn range<'a>(cursor: &mut Cursor<'a>) -> Parsed<[Formula<'a>; 2]> {
    let from = formula(cursor)?;
    let help = "a range is `a..b`, which has `a` and stops before `b`";
    cursor.expect("..").map_err(|error| error.help(help))?;
    if cursor.touching() && cursor.at_any(&["=", "."]) {
        return Err(cursor.expected("an expression").help(help));
    }
    Ok([from, formula(cursor)?])
}

fn is_iteration(cursor: &Cursor) -> bool {
    let mut ahead = [(0, "("), (1, "ev"), (3, ")"), (4, "^"), (5, "[")].into_iter();
    ahead.all(|(distance, text)| cursor.ahead(distance).is(text))
}

/// `(ev f)^[n] X`, as in the paper's definition of `ev`.
fn iteration<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    let (first, subject) = (cursor.peek(), cursor.ahead(2));
    cursor.seek(cursor.position() + 6);
    let subject = Formula::new(FormulaKind::Name(subject.text), Vec::new(), subject.span);
    let (rounds, _) = (formula(cursor)?, cursor.expect("]")?);
    let parts = vec![subject, rounds, operand(cursor)?];
    node(cursor, FormulaKind::Name("nat.iterate"), parts, first.span)
}

/// `x y,` or `x y : ℕ,` or `(x : ℕ) (y : ℤ),`
fn bound_names<'a>(cursor: &mut Cursor<'a>) -> Parsed<Vec<(Name<'a>, Option<Name<'a>>)>> {
    let mut bound = Vec::new();
    while bound.is_empty() || !cursor.eat(",") {
        let open = cursor.at("(").then(|| cursor.advance());
        let names = [vec![cursor.name("a variable or `,`")?], cursor.names()].concat();
        let sort = cursor.eat(":").then(|| cursor.name("`ℕ` or `ℤ`")).transpose()?;
        if cursor.dialect == Dialect::Rpp && cursor.last().is_any(&["list", "List"]) {
            cursor.eat_any(&["ℤ", "Int", "int"]);
        }
        bound.extend(names.into_iter().map(|name| (name, sort)));
        open.map(|open| cursor.close(open)).transpose()?;
    }
    Ok(bound)
}

/// `f a b`, or an operand by itself.
fn applied<'a>(cursor: &mut Cursor<'a>, one_line: bool) -> Parsed<Formula<'a>> {
    let first = cursor.peek();
    if first.is("arity") && cursor.ahead(1).kind == Kind::Name {
        cursor.advance();
        let subject = term::argument(cursor, |_, _| true)?;
        return node(cursor, FormulaKind::Arity(subject), Vec::new(), first.span);
    }
    let mut head = operand(cursor)?;
    if first.kind == Kind::Name && matches!(head.kind, FormulaKind::Name(_) | FormulaKind::Field(_))
    {
        while is_operand(cursor, 0)
            && !(one_line && cursor.peek().starts_line)
            && !at_word(cursor, &head)
        {
            head.parts.push(argument(cursor)?);
        }
        head = node(cursor, head.kind, head.parts, first.span)?;
    }
    if cursor.dialect == Dialect::Rpp
        && cursor.peek().starts_line
        && let Some(comment) = cursor.trailing_comment()
        && let Some(warning) =
            habits::double_minus(cursor.last().span, comment, cursor.text(comment))
    {
        cursor.report(warning);
    }
    Ok(head)
}

/// Whether the name at the cursor is one of the grammar's, and no argument of `head`.
fn at_word<'a>(cursor: &Cursor<'a>, head: &Formula<'a>) -> bool {
    let (word, scope) = (cursor.peek(), &cursor.scope);
    let joins_functions = word.is("and") && cursor.is_name(1) && cursor.ahead(2).is("(");
    let is_number = |name| scope.has_variable(name) && !scope.has_function(name);
    cursor.dialect == Dialect::Rpp
        && (word.is_any(&WORDS) || joins_functions)
        && !cursor.ahead(1).is_any(&[".", "⁻¹"])
        && (!scope.has(word.text) || head.bare_name().is_some_and(is_number))
}

/// In `min 0xa`, a name `xa` that is in scope is the second argument.
fn argument<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    if cursor.radix_number().is_some() && cursor.scope.has(cursor.ahead(1).text) {
        return Ok(Formula::new(FormulaKind::Number(Int::ZERO), Vec::new(), cursor.advance().span));
    }
    operand(cursor)
}

pub fn is_operand(cursor: &Cursor, distance: usize) -> bool {
    let token = cursor.ahead(distance);
    token.kind == Kind::Number
        || token.is_any(&["(", "[", "↑", "√"])
        || (cursor.is_name(distance) && !token.is_any(&KEYWORDS))
}

pub fn operand<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    if !is_operand(cursor, 0) {
        return Err(cursor.expected("an expression"));
    }
    let first = cursor.peek();
    let operand = if let Some(subject) = term::before_arity(cursor) {
        let kind = FormulaKind::Arity(subject?);
        cursor.expect(".")?;
        cursor.expect("arity")?;
        node(cursor, kind, Vec::new(), first.span)?
    } else if first.kind == Kind::Number {
        let value = cursor.number("a number")?;
        node(cursor, FormulaKind::Number(value), Vec::new(), first.span)?
    } else if first.is("√") && cursor.dialect == Dialect::Lean {
        return prefixed(cursor, false);
    } else if cursor.eat_any(&["↑", "√"]) {
        let inner = cursor.nested(MAX_FORMULA_DEPTH, operand)?;
        return node(cursor, FormulaKind::Symbol(first.text), vec![inner], first.span);
    } else if cursor.eat("[") {
        let items = cursor.list(first, formula)?;
        node(cursor, FormulaKind::List, items, first.span)?
    } else if cursor.eat("(") {
        let mut inner = formula(cursor)?;
        if cursor.eat(":") {
            let sort = cursor.name("`ℕ` or `ℤ`")?;
            inner = node(cursor, FormulaKind::Typed(sort), vec![inner], first.span)?;
        }
        cursor.close(first)?;
        Formula { span: cursor.since(first.span), in_parentheses: true, ..inner }
    } else {
        call(cursor)?
    };
    suffixed(cursor, operand)
}

/// A name, with its arguments if they follow as `f(a, b)`.
fn call<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    let is_qualified = cursor.at_any(&["nat", "int", "list"]) && cursor.dotted_length() > 1;
    let name = cursor.joined(if is_qualified { 3 } else { 1 });
    let mut arguments = Vec::new();
    if cursor.dialect == Dialect::Rpp && cursor.at("(") && (cursor.touching() || cursor.at_tuple())
    {
        let open = cursor.advance();
        arguments = cursor.list(open, formula)?;
    }
    node(cursor, FormulaKind::Name(name.text), arguments, name.span)
}

/// Whether a `[` opens an index of this operand, and not a list beside it.
fn at_index(cursor: &Cursor, operand: &Formula) -> bool {
    let is_single = || !cursor.peek().starts_line && !cursor.at_tuple() && !cursor.ahead(1).is("]");
    cursor.dialect == Dialect::Rpp
        && cursor.at("[")
        && matches!(operand.kind, FormulaKind::Name(_) | FormulaKind::Index)
        && (cursor.touching() || is_single())
}

/// `[i]`
pub fn index<'a>(cursor: &mut Cursor<'a>, read: Reader<'a>) -> Parsed<Formula<'a>> {
    let (open, index) = (cursor.advance(), read(cursor)?);
    if cursor.at(",") {
        return Err(cursor.expected("`]`").help("each index has its own brackets: `m[i][j]`"));
    }
    cursor.close(open).map(|_| index)
}

/// `e.1`, `n.succ`, `n²`, `a[i]`
fn suffixed<'a>(cursor: &mut Cursor<'a>, mut operand: Formula<'a>) -> Parsed<Formula<'a>> {
    loop {
        let (start, next, field) = (operand.span, cursor.peek(), cursor.ahead(1));
        if cursor.eat_any(&["²", "³"]) {
            let exponent = FormulaKind::Number(Int::from(if next.is("²") { 2 } else { 3 }));
            let exponent = node(cursor, exponent, Vec::new(), next.span)?;
            operand = node(cursor, FormulaKind::Symbol("^"), vec![operand, exponent], start)?;
        } else if at_index(cursor, &operand) {
            let parts = vec![operand, index(cursor, formula)?];
            operand = node(cursor, FormulaKind::Index, parts, start)?;
        } else if next.is(".")
            && matches!(field.kind, Kind::Name | Kind::Number)
            && field.span.start == next.span.end
        {
            cursor.seek(cursor.position() + 2);
            operand = node(cursor, FormulaKind::Field(field.text), vec![operand], start)?;
        } else {
            return Ok(operand);
        }
    }
}
