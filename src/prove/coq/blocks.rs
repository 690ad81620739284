//! Blocks as the numbered data of `theories/Checker/Code.v`.

use super::data::{Data, number};
use super::phrase::Phrase;
use crate::prove::kernel::{Code, Lowering, Shape, places};

impl Data<'_> {
    fn code(&mut self, code: &Code) -> Phrase {
        match code {
            Code::Term(term) => Phrase::apply("Term", [self.term(term)]),
            Code::Block(_) => Phrase::apply("Block", [self.block_number(code)]),
        }
    }

    pub fn block_number(&mut self, block: &Code) -> Phrase {
        if let Some(known) = self.blocks.numbers.get(block) {
            return number(known);
        }
        let mut directions = vec![block.clone(), block.inv()];
        directions.dedup();
        let forms: Vec<_> = directions.iter().map(|direction| self.form(direction)).collect();
        let numbers = (self.blocks.data.len() + 1..).take(forms.len()).collect::<Vec<_>>();
        for ((direction, form), inverse) in directions.iter().zip(forms).zip(numbers.iter().rev()) {
            let kept = (0..direction.arity()).filter(|&wire| !direction.changes(wire));
            let kept = self.list(kept.map(number).collect());
            let (width, total) = (number(direction.arity()), number(direction.is_total()));
            let described = self.node("Described", [width, form, number(inverse), kept, total]);
            self.blocks.data.push(described);
        }
        self.blocks.numbers.extend(directions.into_iter().zip(numbers.iter().copied()));
        number(numbers[0])
    }

    fn form(&mut self, block: &Code) -> Phrase {
        let shape = block.as_block().expect("a term is in the graph").shape();
        let mut parts: Vec<_> = shape.parts().iter().map(|part| self.code(part)).collect();
        let head = match shape {
            Shape::Add { value, subtract } => {
                parts = vec![number(subtract), self.expr(value)];
                "Adding"
            }
            Shape::Series(_) => {
                parts = vec![self.list(parts)];
                "Series"
            }
            Shape::Placed(_, there) => {
                let places = self.list(places(there).iter().map(number).collect());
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
        self.node(head, parts)
    }

    /// The block of every procedure so far.
    pub fn lowered(&mut self) -> Phrase {
        let mut lowering = Lowering::new(&self.definitions.program.procedures);
        let mut numbers = Vec::new();
        for declared in self.procedures.spans.clone() {
            let block = lowering.procedure(&self.definitions.procedure_terms[&declared]);
            numbers.push(self.block_number(&block.expect("the term is a procedure's")));
        }
        self.scoped_list(numbers, "%positive")
    }
}
