//! `print`, `printf`, `show`, and the values after `main`.

use super::lowering::{Lowered, Lowering};
use crate::program::{Action, Command, Diagnostic, Piece, Shape, counted};
use crate::source::Span;
use crate::syntax::tree::Name;

impl Lowering<'_, '_> {
    /// With no values, a `%` is only text.
    pub fn format(&self, text: &str, values: &[Name], span: Span) -> Lowered<Vec<Piece>> {
        let (mut pieces, mut rest, mut left) = (Vec::new(), text, values.iter());
        let wrong_count = |how| {
            let given = counted(values.len(), "variable");
            Diagnostic::error(span, format!("the format has {how} places than its {given}"))
        };
        while let Some((before, after)) = rest.split_once('%').filter(|_| !values.is_empty()) {
            pieces.push(Piece::Text(before.to_string()));
            let (letter, what) = match after.chars().next() {
                Some('%') => ('%', ""),
                Some('d') => ('d', "a number for `%d`"),
                Some('a') => ('a', "an array for `%a`"),
                Some('t') => ('t', "a stack for `%t`"),
                _ => {
                    let help =
                        "`%d`, `%a` and `%t` take a number, an array and a stack, and `%%` is `%`";
                    return Err(
                        Diagnostic::error(span, "this format has an unknown `%`").help(help)
                    );
                }
            };
            rest = &after[1..];
            if letter == '%' {
                pieces.push(Piece::Text("%".to_string()));
                continue;
            }
            let name = *left.next().ok_or_else(|| wrong_count("more"))?;
            let variable = self.variable(name)?;
            match (letter, &self.variables.types[variable].shape) {
                ('d', Shape::Number) | ('a', Shape::Array(_)) | ('t', Shape::Stack) => {
                    pieces.push(Piece::Value(variable))
                }
                _ => return Err(self.expected(what, name.span)),
            }
        }
        pieces.push(Piece::Text(rest.to_string()));
        if left.next().is_some() { Err(wrong_count("fewer")) } else { Ok(pieces) }
    }

    /// `x = 1, a[2] = {1, 2}`
    pub fn shown(&self, variables: &[usize]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for &variable in variables {
            let comma = if pieces.is_empty() { "" } else { ", " };
            pieces.push(Piece::Text(format!("{comma}{}", self.variables.names[variable])));
            let is_array = matches!(self.variables.types[variable].shape, Shape::Array(_));
            pieces.extend(is_array.then_some(Piece::Lengths(variable)));
            pieces.extend([Piece::Text(" = ".to_string()), Piece::Value(variable)]);
        }
        pieces
    }

    /// A line for each of the first `count` variables, by name; or one empty line.
    pub fn final_values(&self, count: usize, span: Span) -> Vec<Command> {
        let mut sorted: Vec<usize> = (0..count).collect();
        sorted.sort_by_key(|&variable| &self.variables.names[variable]);
        let lines = sorted.chunks(1).chain((count == 0).then_some(&[][..]));
        lines.map(|line| Command { span, action: Action::Print(self.shown(line)) }).collect()
    }
}
