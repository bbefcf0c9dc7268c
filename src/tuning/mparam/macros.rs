//! Follows the directives, and keeps what is defined at the end.

use super::Fault;
use super::expression::Reader;
use super::tokens::Token;
use std::cell::Cell;
use std::collections::BTreeMap;

/// A definition: its name, and the tokens after that.
#[derive(Clone, Copy)]
pub struct Macro<'a> {
    pub name: Token<'a>,
    pub body: &'a [Token<'a>],
}

pub struct Macros<'a> {
    definitions: BTreeMap<&'a str, Macro<'a>>,
    /// Operands that may still be read. Macros that name each other could otherwise take years.
    pub fuel: Cell<usize>,
}

/// An `#if` whose `#endif` is still to come.
struct Conditional {
    line: usize,
    is_active: bool,
    /// No later branch can be taken: one was, or the whole of it is skipped.
    is_settled: bool,
}

/// The length of the first line. A table may run on to its closing brace with no backslashes, as
/// it does when it is pasted from print.
fn line_len(tokens: &[Token]) -> usize {
    let mut open = 0isize;
    let ends = |i: &usize| {
        open += isize::from(tokens[*i].text == "{") - isize::from(tokens[*i].text == "}");
        tokens[*i].text == "\n"
            && (open <= 0 || tokens.get(i + 1).is_some_and(|next| next.text == "#"))
    };
    (0..tokens.len()).find(ends).unwrap_or(tokens.len())
}

impl<'a> Macros<'a> {
    pub fn get(&self, name: &str) -> Option<Macro<'a>> {
        self.definitions.get(name).copied()
    }

    pub fn define(mut tokens: &'a [Token<'a>]) -> Result<Self, Fault> {
        let mut macros =
            Self { definitions: BTreeMap::new(), fuel: Cell::new(4 * tokens.len() + 10_000) };
        let mut open: Vec<Conditional> = Vec::new();
        while !tokens.is_empty() {
            let line = &tokens[..line_len(tokens)];
            tokens = tokens.get(line.len() + 1..).unwrap_or_default();
            let is_active = open.last().is_none_or(|conditional| conditional.is_active);
            match line {
                [Token { text: "#", .. }, directive, rest @ ..] => match directive.text {
                    "if" | "ifdef" | "ifndef" => {
                        let holds = is_active && macros.holds(*directive, rest)?;
                        open.push(Conditional {
                            line: directive.line,
                            is_active: holds,
                            is_settled: holds || !is_active,
                        });
                    }
                    "elif" | "else" | "endif" => {
                        let Some(mut conditional) = open.pop() else {
                            return Fault::at(
                                directive.line,
                                format!("#{} has no #if", directive.text),
                            );
                        };
                        if directive.text != "endif" {
                            conditional.is_active =
                                !conditional.is_settled && macros.holds(*directive, rest)?;
                            conditional.is_settled |= conditional.is_active;
                            open.push(conditional);
                        }
                    }
                    _ if is_active => macros.follow(*directive, rest)?,
                    _ => {}
                },
                [first, ..] if is_active && first.text != "#" => {
                    return Fault::at(
                        first.line,
                        format!("expected a # directive, found {}", first.quoted()),
                    );
                }
                _ => {}
            }
        }
        open.last()
            .map_or(Ok(macros), |conditional| Fault::at(conditional.line, "this #if has no #endif"))
    }

    fn holds(&self, directive: Token<'a>, rest: &'a [Token<'a>]) -> Result<bool, Fault> {
        match directive.text {
            "else" => Ok(true),
            "if" | "elif" => Reader::condition(self, Macro { name: directive, body: rest }),
            _ => Ok(self.get(name_after(directive, rest)?.text).is_some()
                == (directive.text == "ifdef")),
        }
    }

    fn follow(&mut self, directive: Token<'a>, rest: &'a [Token<'a>]) -> Result<(), Fault> {
        match directive.text {
            "define" => {
                let name = name_after(directive, rest)?;
                self.definitions.insert(name.text, Macro { name, body: &rest[1..] });
            }
            "undef" => _ = self.definitions.remove(name_after(directive, rest)?.text),
            "pragma" | "warning" | "line" | "ident" => {}
            // A system header defines no thresholds; another file might.
            "include" if rest.first().is_some_and(|token| token.text == "<") => {}
            "include" => {
                return Fault::at(directive.line, "#include is not followed; paste the file in");
            }
            "error" => return Fault::at(directive.line, "#error was reached"),
            _ => {
                return Fault::at(
                    directive.line,
                    format!("{} is not a directive", directive.quoted()),
                );
            }
        }
        Ok(())
    }
}

fn name_after<'a>(directive: Token, rest: &[Token<'a>]) -> Result<Token<'a>, Fault> {
    match rest.first() {
        Some(&name) if name.is_name() => Ok(name),
        _ => Fault::at(directive.line, format!("#{} needs a name", directive.text)),
    }
}
