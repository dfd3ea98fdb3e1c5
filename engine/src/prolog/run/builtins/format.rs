//! `format/2`: its directives, and its columns.

use std::iter::Peekable;
use std::str::Chars;

use dashu_base::Abs;
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::arguments::code_character;
use crate::budget::Stop;
use crate::prolog::arithmetic::Number;
use crate::prolog::run::{Execution, Proceeds, Raised};
use crate::prolog::store::{Cell, Style};
use crate::prolog::world::column_after;

/// The most digits that may be asked for after a point.
const MAX_DIGITS: usize = 60_000;

pub struct Formatter<'r, 'a> {
    run: &'r mut Execution<'a>,
    arguments: std::vec::IntoIter<Cell>,
    text: String,
    column: usize,
    /// The column of the last column stop.
    stop: usize,
    /// Where padding may go before the next stop, and its character.
    fills: Vec<(usize, char)>,
}

impl<'r, 'a> Formatter<'r, 'a> {
    /// Gives the text as far as it came, even if there is an error.
    pub fn run(
        run: &'r mut Execution<'a>,
        column: usize,
        template: Cell,
        arguments: Cell,
    ) -> (String, Proceeds) {
        let (items, tail) = run.heap.items(arguments);
        let arguments = if tail == Cell::NIL { items } else { vec![arguments] }.into_iter();
        let mut formatter =
            Self { run, arguments, text: String::new(), column, stop: 0, fills: Vec::new() };
        let outcome = formatter.all(template).map(|()| true);
        (formatter.text, outcome)
    }

    fn all(&mut self, template: Cell) -> Result<(), Raised> {
        let template = self.run.nonnumeric_text(template)?;
        let mut rest = template.chars().peekable();
        while let Some(next) = rest.next() {
            if next == '~' {
                let count = self.count(&mut rest)?;
                self.directive(rest.next().unwrap_or('\0'), count)?;
                self.run.reserve(self.text.len())?;
            } else {
                self.push(next.encode_utf8(&mut [0; 4]));
            }
        }
        if self.arguments.len() > 0 { Err(self.error("too many arguments")) } else { Ok(()) }
    }

    fn push(&mut self, text: &str) {
        self.column = column_after(self.column, text);
        self.text.push_str(text);
        if text.contains('\n') {
            self.stop = 0;
            self.fills.clear();
        }
    }

    fn repeat(&mut self, character: char, count: usize) -> Result<(), Raised> {
        self.run.reserve(count.saturating_mul(3 * character.len_utf8()))?;
        self.push(&character.to_string().repeat(count));
        Ok(())
    }

    fn error(&mut self, message: &str) -> Raised {
        self.run.raise("format", &[self.run.atom(message)])
    }

    fn wrong_argument(&mut self, directive: char, culprit: Cell) -> Raised {
        self.run.raise("format_argument_type", &[self.run.character_atom(directive), culprit])
    }

    fn argument(&mut self) -> Result<Cell, Raised> {
        self.arguments.next().ok_or_else(|| self.error("not enough arguments"))
    }

    /// The number before a directive's letter.
    fn count(&mut self, rest: &mut Peekable<Chars>) -> Result<Option<usize>, Raised> {
        if rest.next_if_eq(&'`').is_some() {
            return Ok(rest.next().map(|character| character as usize));
        }
        if rest.next_if_eq(&'*').is_some() {
            let count = self.argument()?.as_small().and_then(|count| usize::try_from(count).ok());
            return count
                .map(Some)
                .ok_or_else(|| self.error("no or negative integer for `*' argument"));
        }
        let digits: String = std::iter::from_fn(|| rest.next_if(char::is_ascii_digit)).collect();
        Ok((!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX)))
    }

    fn directive(&mut self, directive: char, count: Option<usize>) -> Result<(), Raised> {
        let text = match directive {
            'w' | 'p' | 'q' | 'k' | 'W' => {
                let term = self.argument()?;
                let style = match directive {
                    'w' => Style::WRITE,
                    'k' => Style { ignores_operators: true, is_canonical: true, ..Style::ANSWER },
                    'W' => self.argument().and_then(|options| self.run.style(options))?,
                    _ => Style { is_quoted: true, ..Style::WRITE },
                };
                self.run.written(term, style)?
            }
            'a' | 's' => {
                let term = self.argument()?;
                let text = match directive {
                    'a' => self.run.atomic_text(term),
                    _ => self.run.nonnumeric_text(term).ok(),
                };
                text.ok_or_else(|| self.wrong_argument(directive, term))?.to_string()
            }
            'c' => {
                let term = self.argument()?;
                let character =
                    code_character(term).ok_or_else(|| self.wrong_argument('c', term))?;
                return self.repeat(character, count.unwrap_or(1));
            }
            'd' | 'D' | 'I' | 'r' | 'R' | 'e' | 'f' | 'g' => self.number(directive, count)?,
            'n' => return self.repeat('\n', count.unwrap_or(1)),
            'N' => return self.repeat('\n', usize::from(self.column > 0)),
            'i' => return self.argument().map(drop),
            '~' => "~".into(),
            't' => {
                let fill = count.and_then(|code| char::from_u32(code as u32)).unwrap_or(' ');
                self.fills.push((self.text.len(), fill));
                return Ok(());
            }
            '|' => return self.column_stop(count.unwrap_or(self.column)),
            '+' => return self.column_stop(self.stop.saturating_add(count.unwrap_or(8))),
            '@' | ':' | 'h' | 'H' | 'E' | 'G' => {
                return Err(self
                    .run
                    .unsupported(&format!("the directive `~{directive}` cannot be run")));
            }
            _ => {
                let culprit =
                    [self.run.atom("format_character"), self.run.character_atom(directive)];
                return Err(self.run.raise("existence_error", &culprit));
            }
        };
        self.push(&text);
        Ok(())
    }

    /// Shares the padding among the fills. The last ones get what is left over.
    fn column_stop(&mut self, column: usize) -> Result<(), Raised> {
        let padding = column.saturating_sub(self.column);
        self.run.reserve(padding.saturating_mul(8))?;
        if self.fills.is_empty() {
            self.fills.push((self.text.len(), ' '));
        }
        let (share, left_over) = (padding / self.fills.len(), padding % self.fills.len());
        for (from_last, (offset, fill)) in self.fills.drain(..).rev().enumerate() {
            let count = share + usize::from(from_last < left_over);
            self.text.insert_str(offset, &fill.to_string().repeat(count));
        }
        self.column += padding;
        self.stop = self.column;
        Ok(())
    }

    fn number(&mut self, directive: char, count: Option<usize>) -> Result<String, Raised> {
        let term = self.argument()?;
        let number = self.run.value_of(term)?;
        if count.is_some_and(|digits| digits > MAX_DIGITS) {
            return Err(Stop::Memory.into());
        }
        let digits = count.unwrap_or(6);
        let exact = number.as_rational();
        Ok(match (directive, number.as_big(), exact) {
            ('e' | 'f' | 'g', _, None) => number.to_float().to_string().to_lowercase(),
            ('e', ..) => scientific(number.to_float(), digits),
            ('g', ..) => shortest(number.to_float(), digits.max(1)),
            ('f', _, Some(exact)) => match number {
                Number::Float(value) => format!("{value:.digits$}"),
                _ => with_point(
                    &(exact * RBig::from(IBig::from(10).pow(digits))).round(),
                    digits,
                    None,
                ),
            },
            (_, None, _) => return Err(self.wrong_argument(directive, term)),
            ('d', Some(value), _) => with_point(&value, count.unwrap_or(0), None),
            ('D', Some(value), _) => with_point(&value, count.unwrap_or(0), Some((',', 3))),
            ('I', Some(value), _) => with_point(&value, 0, Some(('_', count.unwrap_or(3).max(1)))),
            (_, Some(value), _) => match count.unwrap_or(8) {
                radix @ 2..=36 if directive == 'r' => value.in_radix(radix as _).to_string(),
                radix @ 2..=36 => value.in_radix(radix as _).to_string().to_uppercase(),
                radix => return Err(self.run.domain_error("radix", Cell::count(radix))),
            },
        })
    }
}

/// With so many of its digits after a point, and a mark between the groups of those before.
fn with_point(value: &IBig, decimals: usize, groups: Option<(char, usize)>) -> String {
    let digits = format!("{:0>1$}", value.clone().abs().to_string(), decimals + 1);
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    let mut text = String::from(if *value < IBig::ZERO { "-" } else { "" });
    for (at, digit) in whole.char_indices() {
        match groups {
            Some((mark, size)) if at > 0 && (whole.len() - at) % size == 0 => {
                text.extend([mark, digit])
            }
            _ => text.push(digit),
        }
    }
    if decimals > 0 { format!("{text}.{fraction}") } else { text }
}

/// As C's `%e`.
fn scientific(value: f64, digits: usize) -> String {
    let text = format!("{value:.digits$e}");
    let Some((mantissa, exponent)) = text.split_once('e') else { return text };
    format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or_default())
}

/// As C's `%g`.
fn shortest(value: f64, digits: usize) -> String {
    let text = scientific(value, digits - 1);
    let Some((mantissa, exponent)) = text.split_once('e') else { return text };
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_string(),
        false => text.to_string(),
    };
    match exponent.parse::<i64>().unwrap_or_default() {
        power if (-4..digits as i64).contains(&power) => {
            trimmed(&format!("{value:.0$}", (digits as i64 - 1 - power) as usize))
        }
        _ => format!("{}e{exponent}", trimmed(mantissa)),
    }
}
