//! Reads `.pal` text. What PendVM would silently misread is refused here, with its cause.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Instruction, Opcode, Register};

/// How every PISA file begins.
pub const HEADER: &str = ";; pendulum pal file";

/// As line 2, this comment says that the program's words stand for integers, so that a sum which
/// wraps is an error.
pub const NO_WRAP: &str = ";; no wrap";

/// In such a program, this comment on an instruction says that it is meant to wrap.
pub const WRAPS: &str = "wraps";

/// After this many errors the rest of the file is not looked at.
const MAX_ERRORS: usize = 20;

/// An assembled program. Cell `i` has address `i`.
#[derive(Clone, Debug)]
pub struct Image {
    pub cells: Vec<Instruction>,
    /// For each cell, the bytes of the source that it came from.
    pub origins: Vec<Range<usize>>,
    /// Every label with its address, in file order.
    pub labels: Vec<(String, u32)>,
    /// The address of the first instruction to run.
    pub start: u32,
    /// Whether line 2 is [`NO_WRAP`].
    pub no_wrap: bool,
    /// The addresses of the instructions that [`WRAPS`] exempts, in rising order.
    pub wrapping: Vec<u32>,
}

impl Image {
    /// The labels that name `DATA` cells.
    pub fn data_labels(&self) -> impl Iterator<Item = (&str, u32)> {
        let labels = self.labels.iter().map(|(name, address)| (name.as_str(), *address));
        labels.filter(|(_, address)| self.opcode_at(*address) == Some(Opcode::Data))
    }

    pub fn opcode_at(&self, address: u32) -> Option<Opcode> {
        self.cells.get(address as usize).map(|cell| cell.opcode)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AssemblyError {
    /// The bytes of the source that are at fault.
    pub at: Range<usize>,
    pub message: String,
    pub hint: Option<String>,
}

/// Assembles a decoded text, or gives its errors in file order.
pub fn assemble(text: &str) -> Result<Image, Vec<AssemblyError>> {
    let header = Word { text: text.lines().next().unwrap_or(""), start: 0 };
    if !header.text.replace(char::is_whitespace, " ").starts_with(HEADER) {
        let error = header.error("this is not a PISA file's header");
        return Err(vec![error.with_hint(format!("line 1 must begin with `{HEADER}`"))]);
    }
    let mut assembler = Assembler::default();
    let no_wrap = text.lines().nth(1).is_some_and(|line| line.trim() == NO_WRAP);
    let mut line_start = 0;
    for line in text.split_inclusive('\n') {
        let (code, comment) = line.split_once(';').unwrap_or((line, ""));
        let address = assembler.statements.len();
        assembler.lay_out(Word { text: code, start: line_start }.split(char::is_whitespace));
        if no_wrap && comment.trim() == WRAPS && assembler.statements.len() > address {
            assembler.wrapping.push(address as u32);
        }
        line_start += line.len();
    }
    assembler.finish(header, no_wrap)
}

#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    start: usize,
}

impl<'a> Word<'a> {
    fn range(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    fn split(self, separator: fn(char) -> bool) -> Vec<Word<'a>> {
        let offset = |part: &str| part.as_ptr() as usize - self.text.as_ptr() as usize;
        let parts = self.text.split(separator).filter(|part| !part.is_empty());
        parts.map(|text| Word { text, start: self.start + offset(text) }).collect()
    }

    fn error(self, message: impl Into<String>) -> AssemblyError {
        AssemblyError { at: self.range(), message: message.into(), hint: None }
    }
}

impl AssemblyError {
    fn with_hint(self, hint: impl Into<String>) -> AssemblyError {
        AssemblyError { hint: Some(hint.into()), ..self }
    }
}

/// A mnemonic or a directive, and its operands.
struct Statement<'a> {
    head: Word<'a>,
    operands: Vec<Word<'a>>,
}

#[derive(Default)]
struct Assembler<'a> {
    statements: Vec<Statement<'a>>,
    start: Option<Statement<'a>>,
    labels: Vec<(String, u32)>,
    addresses: FxHashMap<&'a str, u32>,
    wrapping: Vec<u32>,
    errors: Vec<AssemblyError>,
}

impl<'a> Assembler<'a> {
    /// The first pass, over one line: gives cells and labels their addresses.
    fn lay_out(&mut self, words: Vec<Word<'a>>) {
        let mut words = words.into_iter().peekable();
        if let Some(label) = words.next_if(|word| word.text.ends_with(':')) {
            self.define(label);
        }
        let Some(head) = words.next() else { return };
        let statement = Statement { head, operands: words.collect() };
        if !head.text.eq_ignore_ascii_case(".start") {
            self.statements.push(statement);
        } else if self.start.replace(statement).is_some() {
            self.errors.push(head.error("the program has a `.start` already"));
        }
    }

    fn define(&mut self, label: Word<'a>) {
        let (name, address) = (&label.text[..label.text.len() - 1], self.statements.len() as u32);
        if name.is_empty() {
            self.errors.push(label.error("this label has no name"));
        } else if self.addresses.insert(name, address).is_some() {
            self.errors.push(label.error(format!("the label `{name}` is defined twice")));
        }
        self.labels.push((name.to_owned(), address));
    }

    /// The second pass.
    fn finish(mut self, header: Word<'_>, no_wrap: bool) -> Result<Image, Vec<AssemblyError>> {
        let mut errors = std::mem::take(&mut self.errors);
        let (mut cells, mut origins) = (Vec::new(), Vec::new());
        let enough = errors.len() + MAX_ERRORS;
        for statement in &self.statements {
            let last = statement.operands.last().unwrap_or(&statement.head);
            origins.push(statement.head.start..last.range().end);
            match self.instruction(statement) {
                Ok(instruction) => cells.push(instruction),
                Err(error) if errors.len() < enough => errors.push(error),
                Err(_) => break,
            }
        }
        let start = self.start_address().map_err(|error| errors.push(error)).unwrap_or(0);
        if self.statements.is_empty() {
            errors.push(header.error("the program has no instructions"));
        }
        if errors.is_empty() {
            let Assembler { labels, wrapping, .. } = self;
            return Ok(Image { cells, origins, labels, start, no_wrap, wrapping });
        }
        errors.sort_by_key(|error| error.at.start);
        errors.truncate(MAX_ERRORS);
        Err(errors)
    }

    fn start_address(&self) -> Result<u32, AssemblyError> {
        let Some(directive) = &self.start else { return Ok(0) };
        match self.operands(directive)[..] {
            [target] => Ok(self.immediate(target)? as u32),
            _ => Err(directive.head.error("`.start` takes one label or address")),
        }
    }

    /// Commas separate operands too, except inside the name of a label.
    fn operands(&self, statement: &Statement<'a>) -> Vec<Word<'a>> {
        let split = |word: &Word<'a>| match self.label(word.text) {
            Some(_) => vec![*word],
            None => word.split(|letter| letter == ','),
        };
        statement.operands.iter().flat_map(split).collect()
    }

    fn instruction(&self, statement: &Statement<'a>) -> Result<Instruction, AssemblyError> {
        let head = statement.head;
        let opcode = Opcode::parse(head.text).ok_or_else(|| unknown_mnemonic(head))?;
        let (kinds, operands) = (opcode.operands(), self.operands(statement));
        if operands.len() != kinds.len() {
            let (name, wanted, found) = (opcode.mnemonic(), kinds.len(), operands.len());
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {wanted} operand{plural}, not {found}");
            return Err(operands
                .get(wanted)
                .unwrap_or(&head)
                .error(message)
                .with_hint(usage(opcode)));
        }
        let mut cell = Instruction { opcode, registers: Default::default(), immediate: 0 };
        for (index, (kind, &word)) in kinds.chars().zip(&operands).enumerate() {
            match kind {
                'c' if opcode == Opcode::Data => cell.immediate = self.datum(word)?,
                'c' | 'l' => cell.immediate = self.immediate(word)?,
                _ => {
                    cell.registers[index] = register(word)?;
                    if index > 0
                        && kinds.starts_with('d')
                        && cell.registers[index] == cell.registers[0]
                    {
                        let message = format!("`{}` is both changed and read", word.text);
                        let hint = "that loses information, so the step could not be undone";
                        return Err(word.error(message).with_hint(hint));
                    }
                }
            }
        }
        Ok(cell)
    }

    /// The value of `label` or `-label`.
    fn label(&self, text: &str) -> Option<i32> {
        let address = |name| self.addresses.get(name).map(|&address| address as i32);
        address(text).or_else(|| Some(address(text.strip_prefix('-')?)?.wrapping_neg()))
    }

    fn immediate(&self, word: Word<'_>) -> Result<i32, AssemblyError> {
        if let Some(value) = self.label(word.text) {
            return Ok(value);
        }
        let name = word.text.trim_start_matches(['-', '+']);
        if name.starts_with(|first: char| first.is_ascii_digit()) {
            return number(word);
        }
        if Register::parse(word.text).is_some() {
            let message = format!("expected a number or a label, found the register `{name}`");
            return Err(word.error(message));
        }
        let error = word.error(format!("the label `{name}` is not defined"));
        Err(suggest(error, name, self.labels.iter().map(|(label, _)| label.as_str())))
    }

    fn datum(&self, word: Word<'_>) -> Result<i32, AssemblyError> {
        number(word).map_err(|error| match self.label(word.text) {
            Some(_) => word
                .error(format!("`DATA` takes a number, and `{}` is a label", word.text))
                .with_hint("PendVM would read it as 0; load an address with `ADDI`"),
            None => error,
        })
    }
}

fn register(word: Word<'_>) -> Result<Register, AssemblyError> {
    Register::parse(word.text).ok_or_else(|| {
        word.error(format!("`{}` is not a register", word.text))
            .with_hint("the registers are `$0` to `$31`")
    })
}

/// An integer as C writes it. Its low 32 bits are kept.
fn number(word: Word<'_>) -> Result<i32, AssemblyError> {
    let unsigned = word.text.strip_prefix(['-', '+']).unwrap_or(word.text);
    let (digits, radix) = match unsigned.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&unsigned[2..], 16),
        [b'0', b'0'..=b'9', ..] => (&unsigned[1..], 8),
        _ => (unsigned, 10),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        let error = word.error(format!("`{}` is not a number", word.text));
        return Err(if radix == 8 { error.with_hint("a leading 0 means octal") } else { error });
    }
    let magnitude = i64::from_str_radix(digits, radix)
        .map_err(|_| word.error("this number is far too large: a word has 32 bits"))?;
    Ok(if word.text.starts_with('-') { -magnitude } else { magnitude } as i32)
}

fn unknown_mnemonic(word: Word<'_>) -> AssemblyError {
    if word.text.ends_with(':') {
        return word.error("a line may have only one label");
    }
    let error = word.error(format!("`{}` is not an instruction", word.text));
    match word.text.to_ascii_uppercase().as_str() {
        text if text.contains(':') => error.with_hint("put a space after the label's colon"),
        "SUBI" => error.with_hint("use `ADDI` with the constant negated"),
        "BEZ" | "RBEZ" => error.with_hint("Vieri's hardware dialect is not supported"),
        text => suggest(error, text, Opcode::ALL.iter().map(|opcode| opcode.mnemonic())),
    }
}

fn suggest<'a>(
    error: AssemblyError,
    written: &str,
    known: impl Iterator<Item = &'a str>,
) -> AssemblyError {
    let near = known.filter(|name| name.len().abs_diff(written.len()) <= 1 && name.len() < 100);
    let mut near = near.filter(|name| {
        name.eq_ignore_ascii_case(written) || strsim::osa_distance(name, written) == 1
    });
    match near.next() {
        Some(name) => error.with_hint(format!("did you mean `{name}`?")),
        None => error,
    }
}

fn usage(opcode: Opcode) -> String {
    let operands = opcode.operands().chars().map(|kind| match kind {
        'c' => " NUMBER",
        'l' => " LABEL",
        _ => " $REGISTER",
    });
    format!("write `{}{}`", opcode.mnemonic(), operands.collect::<String>())
}
