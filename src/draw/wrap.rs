//! Breaks texts into lines.

use unicode_width::UnicodeWidthStr;

use crate::trace::clip;

/// A caption is broken when it is wider than this, and cut when a line is wider than twice this.
const LINE: usize = 20;

/// The lines of a block's caption. They break outside brackets where they can.
pub fn block_lines(caption: &str, wires: usize) -> Vec<String> {
    let most_lines = (2 * wires - 1).min(7);
    let mut depth = 0;
    let groups = caption.split(|letter| {
        depth += i32::from("([{⌊".contains(letter)) - i32::from(")]}⌉".contains(letter));
        letter == ' ' && depth == 0
    });
    let words = groups
        .flat_map(|group| group.split(move |letter| letter == ' ' && group.width() > 3 * LINE / 2));
    let mut lines = wrap_words(words, |line| line.width() <= LINE);
    if let [keyword, argument, ..] = &lines[..]
        && keyword.width() <= "It".len()
    {
        lines.splice(..2, [format!("{keyword} {argument}")]);
    }
    if lines.len() > most_lines {
        let rest = lines.split_off(most_lines - 1).join(" ");
        lines.push(rest);
    }
    lines.iter().map(|line| clip(line, 2 * LINE)).collect()
}

/// Fills lines greedily. There is at least one, and a word that does not fit stands alone.
pub fn wrap_words<'a>(
    words: impl Iterator<Item = &'a str>,
    fits: impl Fn(&str) -> bool,
) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in words {
        let line = lines.last_mut().expect("there is a first line");
        let longer = format!("{line} {word}");
        match line.is_empty() {
            true => line.push_str(word),
            false if fits(&longer) => *line = longer,
            false => lines.push(word.to_owned()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn captions_break_between_arguments_and_fit_their_block() {
        let choice = "If (Su ‖ Pr) (Su ;; Sw) (Id 2)";
        assert_eq!(block_lines(choice, 3), ["If (Su ‖ Pr)", "(Su ;; Sw) (Id 2)"]);
        assert_eq!(block_lines(choice, 1), [choice]);
        assert_eq!(block_lines("It step[Su ;; Su ;; Sw ‖ Su]", 5).len(), 1);
        let lines = block_lines(&"Su ;; ".repeat(50), 2);
        assert!(lines.len() == 3 && lines[2].ends_with('…'), "{lines:?}");
    }
}
