//! The text of a Yarel module, as a tree whose names are not yet resolved.

use rustc_hash::FxHashMap;

use crate::limits::{MAX_ARITY, MAX_DEPTH};
use crate::program::{Diagnostic, TooLarge};
use crate::source::Span;
use crate::syntax::declaration::declared_twice;
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::parser::{Parsed, Parser};
use crate::syntax::term::too_large;
use crate::term::{Rewiring, Term};

#[derive(Default)]
pub struct Module {
    pub name: String,
    /// The name `*` stands for all of a module's.
    pub imports: Vec<Reference>,
    /// Each `dcl`: its arity, and its name's place.
    pub arities: FxHashMap<String, (usize, Span)>,
    pub functions: FxHashMap<String, Function>,
}

pub struct Function {
    pub declared: Span,
    pub span: Span,
    pub body: Tree,
}

pub struct Reference {
    pub module: Option<String>,
    pub name: String,
    pub span: Span,
}

pub struct Tree {
    pub node: Node,
    pub parts: Vec<Tree>,
    pub span: Span,
}

pub enum Node {
    Base(Term),
    Call(Reference),
    Series,
    Parallel,
    Inverse,
    /// `it` or `for`, by the name of the library's scheme that means the same.
    Loop(&'static str),
    If,
}

impl<'a> Parser<'a> {
    pub fn yarel_module(&mut self) -> Parsed<Module> {
        let mut module = Module::default();
        while self.eat("import") {
            let import = self.yarel_reference(true)?;
            if import.module.is_none() {
                return Err(self.expected("`.*`, or `.` and a name"));
            }
            module.imports.push(import);
        }
        module.name = self.yarel_module_name()?;
        let open = self.expect("{")?;
        while !self.at("}") && !self.at_end() {
            let start = self.position();
            if let Err(error) = self.yarel_declaration(&mut module) {
                self.report(error);
                self.seek(self.position().max(start + 1));
                while !self.at_any(&["dcl", "def", "}"]) && !self.at_end() {
                    self.advance();
                }
            }
        }
        self.close(open, "}")?;
        if self.at_end() { Ok(module) } else { Err(self.expected("the end of the file")) }
    }

    pub fn yarel_module_name(&mut self) -> Parsed<String> {
        self.expect("module")?;
        let Reference { module, name, .. } = self.yarel_reference(false)?;
        Ok(module.map_or(name.clone(), |outer| format!("{outer}.{name}")))
    }

    fn yarel_name(&mut self) -> Parsed<Token<'a>> {
        let is_name = self.peek().kind == Kind::Name && !self.at_any(&["dcl", "def", "module"]);
        if is_name { Ok(self.advance()) } else { Err(self.expected("a name")) }
    }

    fn yarel_reference(&mut self, wildcard: bool) -> Parsed<Reference> {
        let start = self.peek().span;
        let mut path = vec![self.yarel_name()?.text];
        while path.last() != Some(&"*") && self.eat(".") {
            path.push(if wildcard && self.eat("*") { "*" } else { self.yarel_name()?.text });
        }
        let name = path.pop().unwrap_or_default().to_string();
        let module = (!path.is_empty()).then(|| path.join("."));
        Ok(Reference { module, name, span: self.since(start) })
    }

    fn yarel_declaration(&mut self, module: &mut Module) -> Parsed<()> {
        let keyword = self.peek();
        if !self.eat_any(&["dcl", "def"]) {
            return Err(self.expected("`;`, `|`, `dcl`, `def` or `}`"));
        }
        let name = self.yarel_name()?;
        let earlier = if keyword.is("dcl") {
            let arity = self.yarel_signature()?;
            module.arities.insert(name.text.into(), (arity, name.span)).map(|(_, first)| first)
        } else {
            self.expect(":=")?;
            let body = self.yarel_series()?;
            let function = Function { declared: name.span, span: self.since(keyword.span), body };
            module.functions.insert(name.text.into(), function).map(|first| first.declared)
        };
        earlier.map_or(Ok(()), |first| Err(declared_twice(name, first)))
    }

    /// `: 2 int, int`
    fn yarel_signature(&mut self) -> Parsed<usize> {
        let (start, mut arity) = (self.expect(":")?.span, 0);
        loop {
            arity += if self.at("int") { 1 } else { self.wire("`int`, or a number and `int`")? };
            self.expect("int")?;
            if arity > MAX_ARITY {
                return Err(too_large(self.since(start), TooLarge::Arity));
            } else if !self.eat(",") {
                return Ok(arity);
            }
        }
    }

    fn yarel_series(&mut self) -> Parsed<Tree> {
        self.nested(MAX_DEPTH / 4, |parser| {
            parser.yarel_chain(";", Node::Series, |parser| {
                parser.yarel_chain("|", Node::Parallel, Self::yarel_atom)
            })
        })
    }

    fn yarel_chain(
        &mut self,
        separator: &str,
        node: Node,
        part: fn(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Tree> {
        let start = self.peek().span;
        let mut parts = vec![part(self)?];
        while self.eat(separator) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            Tree { node, parts, span: self.since(start) }
        })
    }

    fn yarel_atom(&mut self) -> Parsed<Tree> {
        let (first, start) = (self.peek(), self.position());
        if !self.at_any(&["(", "/"]) && (first.kind != Kind::Name || self.at_any(&["dcl", "def"])) {
            return Err(self.expected("a function"));
        }
        self.advance();
        let (node, count) = match first.text {
            "(" => {
                let inner = self.yarel_series()?;
                return self.close(first, ")").map(|_| inner);
            }
            "/" => (Node::Base(self.permutation(first)?), 0),
            "id" => (Node::Base(Term::id(1)), 0),
            "inc" => (Node::Base(Term::su()), 0),
            "dec" => (Node::Base(Term::pr()), 0),
            "neg" => (Node::Base(Term::ne()), 0),
            "inv" if self.at("[") => (Node::Inverse, 1),
            "it" if self.at("[") => (Node::Loop("ItR"), 1),
            "for" if self.at("[") => (Node::Loop("for"), 1),
            "if" if self.at("[") => (Node::If, 3),
            _ => {
                self.seek(start);
                (Node::Call(self.yarel_reference(false)?), 0)
            }
        };
        let mut parts = Vec::new();
        if count > 0 {
            let open = self.advance();
            for index in 0..count {
                parts.push(self.yarel_series()?);
                if index + 1 < count { self.expect(",") } else { self.close(open, "]") }?;
            }
        }
        Ok(Tree { node, parts, span: self.since(first.span) })
    }

    /// `/3 1 2/`, after its first slash.
    fn permutation(&mut self, open: Token) -> Parsed<Term> {
        let mut wires = vec![self.wire("the number of a wire")?];
        while !self.eat("/") {
            wires.push(self.wire("the number of a wire, or `/`")?);
        }
        let in_range = |wire: &usize| wire.checked_sub(1).filter(|&index| index < wires.len());
        let front = wires.iter().map(in_range).collect::<Option<Vec<_>>>();
        front.and_then(|front| Rewiring::new(front).ok()).map(Term::rewire).ok_or_else(|| {
            Diagnostic::error(self.since(open.span), "this is not a permutation")
                .help(format!("list each number from 1 to {} once", wires.len()))
        })
    }
}
