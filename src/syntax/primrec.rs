//! `primrec` declarations, and the terms that encode them.

use super::declaration::Header;
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use crate::program::Diagnostic;
use crate::term::Term;

impl<'a> Parser<'a> {
    /// `primrec name …`, after the name.
    pub fn primrec(&mut self, header: Header<'a>) -> Parsed<()> {
        Err(Diagnostic::error(header.keyword, "`primrec` is not supported yet"))
    }

    /// `encode F` or `encode_paper F`, after that `keyword`.
    pub fn encoding(&mut self, keyword: Token) -> Parsed<Term> {
        Err(Diagnostic::error(keyword.span, "`encode` is not supported yet"))
    }
}
