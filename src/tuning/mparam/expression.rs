//! Reads C's integer expressions, and tables of pairs of them.

use super::Fault;
use super::macros::{Macro, Macros};
use super::tokens::Token;

/// `MP_SIZE_T_MAX`, which as a threshold means never.
pub const NEVER: i64 = i64::MAX;

/// Brackets and macros may nest this deep. The first call may come on a small stack.
const MAX_DEPTH: usize = 24;

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["|"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

pub struct Reader<'m, 'a> {
    macros: &'m Macros<'a>,
    /// What is being read, for messages.
    name: &'a str,
    tokens: &'a [Token<'a>],
    line: usize,
    depth: usize,
    /// In a condition, a name that is not defined is 0.
    is_condition: bool,
}

/// A pair of a table, and its line.
pub struct Pair {
    pub line: usize,
    pub limbs: i64,
    pub value: i64,
}

impl<'m, 'a> Reader<'m, 'a> {
    fn new(macros: &'m Macros<'a>, Macro { name, body }: Macro<'a>) -> Self {
        Self {
            macros,
            name: name.text,
            tokens: body,
            line: name.line,
            depth: 0,
            is_condition: false,
        }
    }

    pub fn condition(macros: &'m Macros<'a>, condition: Macro<'a>) -> Result<bool, Fault> {
        Ok(Self { is_condition: true, name: "#if", ..Self::new(macros, condition) }
            .whole_number()?
            != 0)
    }

    pub fn number(macros: &'m Macros<'a>, definition: Macro<'a>) -> Result<i64, Fault> {
        Self::new(macros, definition).whole_number()
    }

    /// `{{limbs, value}, …}`, or the name of such a table.
    pub fn table(macros: &'m Macros<'a>, definition: Macro<'a>) -> Result<Vec<Pair>, Fault> {
        let mut reader = Self::new(macros, definition);
        while let Some(named) = reader
            .tokens
            .first()
            .filter(|_| reader.tokens.len() == 1)
            .and_then(|name| macros.get(name.text))
        {
            reader = reader.inside(named.body)?;
        }
        let mut pairs = Vec::new();
        reader.expect("{")?;
        while !reader.accept("}") {
            reader.expect("{")?;
            let (line, limbs) = (reader.line, reader.expression(0)?);
            reader.expect(",")?;
            pairs.push(Pair { line, limbs, value: reader.expression(0)? });
            reader.accept(",");
            reader.expect("}")?;
            if reader.peek() != Some("}") {
                reader.expect(",")?;
            }
        }
        reader.end().map(|()| pairs)
    }

    fn peek(&mut self) -> Option<&'a str> {
        while let [Token { text: "\n", .. }, rest @ ..] = self.tokens {
            self.tokens = rest;
        }
        self.tokens.first().map(|token| token.text)
    }

    fn accept(&mut self, text: &str) -> bool {
        let found = self.peek() == Some(text);
        if found {
            (self.line, self.tokens) = (self.tokens[0].line, &self.tokens[1..]);
        }
        found
    }

    fn fault<T>(&self, cause: &str) -> Result<T, Fault> {
        Fault::at(self.line, format!("{}: {cause}", self.name))
    }

    fn expected<T>(&mut self, what: &str) -> Result<T, Fault> {
        let found = self.peek().map_or("the end".into(), |_| self.tokens[0].quoted());
        self.line = self.tokens.first().map_or(self.line, |token| token.line);
        self.fault(&format!("expected {what}, found {found}"))
    }

    fn expect(&mut self, text: &str) -> Result<(), Fault> {
        if self.accept(text) { Ok(()) } else { self.expected(&format!("'{text}'")) }
    }

    fn end(&mut self) -> Result<(), Fault> {
        if self.peek().is_none() { Ok(()) } else { self.expected("the end of the line") }
    }

    fn whole_number(mut self) -> Result<i64, Fault> {
        let value = self.expression(0)?;
        self.end().map(|()| value)
    }

    /// A reader one level further in.
    fn inside(&self, tokens: &'a [Token<'a>]) -> Result<Self, Fault> {
        if self.depth == MAX_DEPTH {
            return self.fault("nested too deeply, or defined by itself");
        }
        Ok(Self { tokens, depth: self.depth + 1, ..*self })
    }

    /// Reads one level further in, and goes on from where that stops.
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<i64, Fault>) -> Result<i64, Fault> {
        let mut inner = self.inside(self.tokens)?;
        let value = read(&mut inner)?;
        (self.tokens, self.line) = (inner.tokens, inner.line);
        Ok(value)
    }

    /// An expression of operators no looser than `loosest`.
    fn expression(&mut self, loosest: usize) -> Result<i64, Fault> {
        let mut x = self.operand()?;
        while let Some(operator) = self.peek()
            && let Some(level) =
                (loosest..OPERATORS.len()).find(|&level| OPERATORS[level].contains(&operator))
        {
            self.accept(operator);
            let y = self.nested(|inner| inner.expression(level + 1))?;
            x = apply(operator, x, y)
                .map_or_else(|| self.fault("the value is out of range"), Ok)?;
        }
        Ok(x)
    }

    fn operand(&mut self) -> Result<i64, Fault> {
        let Some(fuel) = self.macros.fuel.get().checked_sub(1) else {
            return self.fault("too much to expand");
        };
        self.macros.fuel.set(fuel);
        if self.accept("(") {
            let value = self.nested(|inner| inner.expression(0))?;
            return self.expect(")").map(|()| value);
        }
        for (sign, operator) in [("!", "=="), ("-", "-"), ("+", "+")] {
            if self.accept(sign) {
                let value = apply(operator, 0, self.nested(Self::operand)?);
                return value.map_or_else(|| self.fault("the value is out of range"), Ok);
            }
        }
        if self.is_condition && self.accept("defined") {
            let is_bracketed = self.accept("(");
            let Some(name) = self.peek() else { return self.expected("a name") };
            self.accept(name);
            is_bracketed.then(|| self.expect(")")).transpose()?;
            return Ok(self.macros.get(name).is_some().into());
        }
        let Some(text) = self.peek() else { return self.expected("a number") };
        let value = match (self.macros.get(text), text) {
            (_, "MP_SIZE_T_MAX" | "LONG_MAX") => NEVER,
            (Some(named), _) => self.inside(named.body)?.whole_number()?,
            (None, "GMP_LIMB_BITS" | "GMP_NUMB_BITS") => 64,
            (None, _) if self.is_condition && self.tokens[0].is_name() => 0,
            (None, _) => {
                literal(text).map_or_else(|| self.expected("a whole number below 2^63"), Ok)?
            }
        };
        self.accept(text);
        Ok(value)
    }
}

fn literal(text: &str) -> Option<i64> {
    let text = text.trim_end_matches(['u', 'U', 'l', 'L']);
    let hexadecimal = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    i64::from_str_radix(
        hexadecimal.unwrap_or(text),
        if hexadecimal.is_some() {
            16
        } else if text.starts_with('0') {
            8
        } else {
            10
        },
    )
    .ok()
}

fn apply(operator: &str, x: i64, y: i64) -> Option<i64> {
    let holds = match operator {
        "+" => return x.checked_add(y),
        "-" => return x.checked_sub(y),
        "*" => return x.checked_mul(y),
        "/" => return x.checked_div(y),
        "%" => return x.checked_rem(y),
        "<<" => return x.checked_mul(2i64.checked_pow(y.try_into().ok()?)?),
        ">>" => return x.checked_shr(y.try_into().ok()?),
        "|" => return Some(x | y),
        "&" => return Some(x & y),
        "||" => x != 0 || y != 0,
        "&&" => x != 0 && y != 0,
        "==" => x == y,
        "!=" => x != y,
        "<" => x < y,
        "<=" => x <= y,
        ">" => x > y,
        _ => x >= y,
    };
    Some(holds.into())
}
