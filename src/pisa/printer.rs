//! The output device. The words of `SHOW` alternate between a header and what it announces.

const NEWLINE: i32 = 0xFF00;
const NOTHING: i32 = -1;

#[derive(Clone, Debug, Default)]
pub struct Printer {
    /// The header whose value comes next.
    header: Option<i32>,
    /// What has been printed and not yet taken.
    pub bytes: Vec<u8>,
}

impl Printer {
    /// Says whether the word was printed, and not read as a header.
    pub fn show(&mut self, word: i32) -> bool {
        let Some(header) = self.header.take() else {
            match word {
                NEWLINE => self.print("\n"),
                NOTHING => {}
                _ => self.header = Some(word),
            }
            return false;
        };
        match header & 0xFF00 {
            0 if header & 0x10 != 0 => self.print(format!("{word:x}")),
            0 if header & 1 != 0 => self.print((word as u32).to_string()),
            0 => self.print(word.to_string()),
            0x100 => {
                let letters = word.to_le_bytes();
                self.print(letters.split(|&letter| letter == 0).next().unwrap_or_default());
                self.header = Some(header).filter(|_| letters[3] != 0);
            }
            0x200 => self.print(float(f32::from_bits(word as u32), header & 1 != 0)),
            _ => {
                self.print(format!("unknown type: {word:x}\n"));
                self.header = Some(header);
            }
        }
        true
    }

    pub fn emit(&mut self, word: i32, hexadecimal: bool) {
        self.print(if hexadecimal { format!("{word:08x}\n") } else { format!("{word:08}\n") });
    }

    fn print(&mut self, text: impl AsRef<[u8]>) {
        self.bytes.extend_from_slice(text.as_ref());
    }
}

/// C's `%f`, or its `%e`.
fn float(value: f32, with_exponent: bool) -> String {
    match format!("{value:.6e}").split_once('e') {
        Some((digits, exponent)) if with_exponent => {
            let sign = if exponent.starts_with('-') { '-' } else { '+' };
            format!("{digits}e{sign}{:0>2}", exponent.trim_start_matches('-'))
        }
        _ => format!("{value:.6}").to_lowercase(),
    }
}
