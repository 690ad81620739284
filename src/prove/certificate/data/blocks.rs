//! Blocks as the numbered data of the theories' `Checker/Code`.

use super::claims::Data;
use super::tree::{Tree, flag, list, node, number, numbers};
use crate::prove::kernel::{Code, Lowering, Shape, places};

impl Data<'_> {
    fn code(&mut self, code: &Code) -> Tree {
        match code {
            Code::Term(term) => node("Term", [self.term(term)]),
            Code::Block(_) => node("Block", [self.block_number(code)]),
        }
    }

    pub fn block_number(&mut self, block: &Code) -> Tree {
        if let Some(known) = self.blocks.numbers.get(block) {
            return number(*known);
        }
        let mut directions = vec![block.clone(), block.inv()];
        directions.dedup();
        let forms: Vec<_> = directions.iter().map(|direction| self.form(direction)).collect();
        let own = (self.blocks.data.len() + 1..).take(forms.len()).collect::<Vec<_>>();
        for ((direction, form), inverse) in directions.iter().zip(forms).zip(own.iter().rev()) {
            let kept = (0..direction.arity()).filter(|&wire| !direction.changes(wire));
            let kept = numbers(kept);
            let (width, total) = (number(direction.arity()), flag(direction.is_total()));
            let described = node("Described", [width, form, number(*inverse), kept, total]);
            self.blocks.data.push(described);
        }
        self.blocks.numbers.extend(directions.into_iter().zip(own.iter().copied()));
        number(own[0])
    }

    fn form(&mut self, block: &Code) -> Tree {
        let shape = block.as_block().expect("a term is in the graph").shape();
        let mut parts: Vec<_> = shape.parts().iter().map(|part| self.code(part)).collect();
        let head = match shape {
            Shape::Add { value, subtract } => {
                parts = vec![flag(*subtract), self.expr(value)];
                "Adding"
            }
            Shape::Series(_) => {
                parts = vec![list(parts)];
                "Series"
            }
            Shape::Placed(_, there) => {
                let places = numbers(places(there).iter().copied());
                parts.extend([places, self.term(there)]);
                "Placed"
            }
            Shape::Local { enter, exit, .. } => {
                parts.insert(0, self.exprs(enter));
                parts.push(self.exprs(exit));
                "Local"
            }
            Shape::Repeat(_) => "Repeat",
            Shape::Select(_) => "Select",
        };
        node(head, parts)
    }

    /// The block of every procedure so far.
    pub fn lowered(&mut self) -> Tree {
        let mut lowering = Lowering::new(&self.definitions.program.procedures);
        let mut blocks = Vec::new();
        for declared in self.procedures.spans.clone() {
            let block = lowering.procedure(&self.definitions.procedure_terms[&declared]);
            blocks.push(self.block_number(&block.expect("the term is a procedure's")));
        }
        list(blocks).scoped("positive")
    }
}
