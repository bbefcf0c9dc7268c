//! Splits text into C's tokens, without comments or continued lines.

use super::Fault;

/// A word, a number, a string, an operator, or `"\n"` for the end of a line.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
}

impl Token<'_> {
    pub fn is_name(self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
    }

    /// For a message.
    pub fn quoted(self) -> String {
        format!("'{}'", self.text[..self.text.len().min(40)].escape_debug())
    }
}

/// The length of a backslash and the end of its line, forgiving blanks between them.
fn continuation(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('\\')?.trim_start_matches([' ', '\t']);
    (rest.is_empty() || rest.starts_with('\n')).then(|| text.len() - rest.len() + rest.len().min(1))
}

/// The text in ASCII, with a line feed at the end of each line. Other characters can matter only in
/// a comment, and become `?`.
pub fn normalised(text: &str) -> Result<String, Fault> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if let Some(at) = text.find('\0') {
        let line = 1 + text[..at].matches('\n').count();
        return Fault::at(line, "there is a zero byte; save the file as UTF-8");
    }
    let ascii = |c: char| match c {
        // A no-break space, and the mark that DOS put at a file's end.
        '\u{a0}' | '\u{1a}' => ' ',
        _ if c.is_ascii() => c,
        _ => '?',
    };
    Ok(text.chars().map(ascii).collect())
}

/// `text` must be `normalised`.
pub fn scan(mut text: &str) -> Result<Vec<Token<'_>>, Fault> {
    let (mut tokens, mut line) = (Vec::new(), 1);
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.';
    while let Some(first) = text.chars().next() {
        let (len, is_token) = if let Some(len) = continuation(text) {
            (len, false)
        } else if let Some(comment) = text.strip_prefix("/*") {
            let Some(end) = comment.find("*/") else {
                return Fault::at(line, "this comment never ends");
            };
            (end + 4, false)
        } else if text.starts_with("//") {
            let ends = |&end: &usize| !text[..end].trim_end_matches([' ', '\t']).ends_with('\\');
            (text.match_indices('\n').map(|(end, _)| end).find(ends).unwrap_or(text.len()), false)
        } else if first == '"' {
            let end = text[1..].find(['"', '\n']).filter(|&end| text[1 + end..].starts_with('"'));
            (end.map_or(1, |end| end + 2), true)
        } else if is_word(first) {
            (text.find(|c| !is_word(c)).unwrap_or(text.len()), true)
        } else if first != '\n' && first.is_whitespace() {
            (text.find(|c: char| c == '\n' || !c.is_whitespace()).unwrap_or(text.len()), false)
        } else {
            let is_pair = ["&&", "||", "==", "!=", "<=", ">=", "<<", ">>"]
                .iter()
                .any(|pair| text.starts_with(pair));
            (1 + usize::from(is_pair), true)
        };
        let (taken, rest) = text.split_at(len);
        if is_token {
            tokens.push(Token { text: taken, line });
        }
        (text, line) = (rest, line + taken.bytes().filter(|&byte| byte == b'\n').count());
    }
    Ok(tokens)
}
