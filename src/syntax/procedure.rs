//! `proc` declarations.

use super::declaration::Header;
use super::parser::{Parsed, Parser};
use crate::program::Diagnostic;

impl<'a> Parser<'a> {
    /// `proc name(a, b) { … }`, after the name.
    pub fn procedure(&mut self, header: Header<'a>) -> Parsed<()> {
        Err(Diagnostic::error(header.keyword, "procedures are not supported yet"))
    }
}
