//! Reads one line of a saved proof.

use std::str::FromStr;

use rustc_hash::FxHashSet;

use crate::program::{MAX_NESTING, Position, Predicate};
use crate::proof::calculus::{Alternative, Fact, Inference, IntegerSet, ProofChecker};
use crate::proof::{GroundAtom, Instance};
use crate::term::{Symbol, TermId};

/// A line after the head of the file.
pub(in crate::proof) enum ProofLine {
    /// It gave a term its number.
    Term,
    Inference(Inference),
    Case(Alternative),
    /// With the number of lines before it.
    End(usize),
}

type Parsed<T> = Result<T, String>;

#[derive(Default)]
pub(in crate::proof) struct ProofParser {
    numbered: Vec<TermId>,
    /// The clauses that the head of the file spells out.
    pub listed: FxHashSet<usize>,
}

impl ProofParser {
    pub fn line(&mut self, text: &str, checker: &mut ProofChecker) -> Parsed<ProofLine> {
        let mut cursor = LineCursor { parser: self, checker, rest: text };
        let line = cursor.line()?;
        if cursor.rest.is_empty() { Ok(line) } else { Err(cursor.expected("the end of the line")) }
    }
}

enum WrittenArgument {
    Term(TermId),
    Subset(IntegerSet),
    Blank,
}

struct LineCursor<'a, 'p> {
    parser: &'a mut ProofParser,
    checker: &'a mut ProofChecker<'p>,
    rest: &'a str,
}

impl LineCursor<'_, '_> {
    fn expected(&self, what: &str) -> String {
        match self.rest.chars().take(20).collect::<String>() {
            found if found.is_empty() => format!("expected {what}, but the line ends"),
            found => format!("expected {what} at `{found}`"),
        }
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{}`", text.trim()))) }
    }

    fn word(&mut self) -> &str {
        let end = self.rest.find(|next: char| !next.is_alphanumeric() && next != '_');
        let word;
        (word, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        word
    }

    fn number<T: FromStr>(&mut self) -> Parsed<T> {
        let before = self.rest;
        self.eat("-");
        self.word();
        let number = before[..before.len() - self.rest.len()].parse();
        number.map_err(|_| {
            self.rest = before;
            self.expected("a number")
        })
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The items in round brackets, if there are any.
    fn bracketed<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if !self.eat("(") {
            return Ok(Vec::new());
        }
        let items = self.separated(",", item)?;
        self.expect(")").map(|()| items)
    }

    fn line(&mut self) -> Parsed<ProofLine> {
        let kind = self.word().to_owned();
        self.eat(" ");
        Ok(ProofLine::Inference(match &*kind {
            "case" => return self.alternative().map(ProofLine::Case),
            "end" => return self.number().map(ProofLine::End),
            "term" => {
                self.expect(&format!("#{} ", self.parser.numbered.len() + 1))?;
                let term = self.term(0)?;
                self.parser.numbered.push(term);
                return Ok(ProofLine::Term);
            }
            "fire" => {
                let instance = self.instance()?;
                self.expect(" gives ")?;
                Inference::Fire(instance, self.alternative()?)
            }
            "close" => Inference::Close(self.separated(", ", Self::predicate)?),
            "violated" => Inference::Violated(self.instance()?),
            "clash" => Inference::Clash(self.atom()?),
            "unsupported" => Inference::Unsupported(self.atom()?),
            "unstable" => Inference::Unstable(self.separated(", ", Self::atom)?),
            "split" => Inference::Split(self.instance()?),
            "assume" => Inference::Assume(self.atom()?),
            "divide" => {
                let atom = self.atom()?;
                self.expect(" argument ")?;
                let argument = self.number::<usize>()?.wrapping_sub(1);
                self.expect(" after ")?;
                Inference::Divide { atom, argument, at_most: self.number()? }
            }
            _ => return Err("this is no line of a proof".into()),
        }))
    }

    fn instance(&mut self) -> Parsed<Instance> {
        let number: usize = self.number()?;
        let clause = number.wrapping_sub(1);
        if !self.parser.listed.contains(&clause) {
            return Err(format!("clause {number} is not listed at the head of the proof"));
        }
        let bindings = self
            .bracketed(|cursor| if cursor.eat("_") { Ok(TermId::NONE) } else { cursor.term(0) })?;
        match self.checker.program.clauses[clause].variables.len() {
            wanted if wanted == bindings.len() => {
                Ok(Instance { clause, bindings: bindings.into() })
            }
            wanted => Err(format!("clause {number} takes {wanted} values, not {}", bindings.len())),
        }
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        if self.eat("not not ") {
            self.atom().map(Alternative::Require)
        } else if self.eat("not ") {
            self.atom().map(Alternative::Exclude)
        } else if self.rest == "true" && self.eat("true") {
            Ok(Alternative::Derive(Vec::new()))
        } else {
            self.separated(", ", |cursor| cursor.fact(true)).map(Alternative::Derive)
        }
    }

    fn find(&self, negative: bool, name: String, arity: usize) -> Parsed<usize> {
        let predicate = Predicate { negative, ..Predicate::new(name, arity) };
        self.checker
            .signature
            .find(&predicate)
            .ok_or_else(|| format!("the program has no `{predicate}`"))
    }

    fn predicate(&mut self) -> Parsed<usize> {
        let (negative, name) = (self.eat("-"), self.name()?);
        self.expect("/")?;
        let arity = self.number()?;
        self.find(negative, name, arity)
    }

    fn atom(&mut self) -> Parsed<GroundAtom> {
        self.fact(false).map(|fact| fact.atom)
    }

    fn fact(&mut self, has_subsets: bool) -> Parsed<Fact> {
        let (negative, name) = (self.eat("-"), self.name()?);
        let written = self.bracketed(Self::argument)?;
        let predicate = self.find(negative, name, written.len())?;
        let (mut arguments, mut subsets) = (Vec::new(), Vec::new());
        for pair in written.into_iter().zip(&self.checker.signature.relations[predicate].positions)
        {
            match pair {
                (WrittenArgument::Term(term), Position::Term) => arguments.push(term),
                (WrittenArgument::Subset(subset), Position::Domain(_)) if has_subsets => {
                    subsets.push(subset)
                }
                (WrittenArgument::Blank, Position::Domain(_)) if !has_subsets => {}
                _ => return Err("an argument does not fit its place in the atom".into()),
            }
        }
        Ok(Fact { atom: GroundAtom { predicate, arguments: arguments.into() }, subsets })
    }

    fn argument(&mut self) -> Parsed<WrittenArgument> {
        if self.eat("_") {
            return Ok(WrittenArgument::Blank);
        } else if !self.eat("{") {
            return self.term(0).map(WrittenArgument::Term);
        }
        let runs = self.separated(",", |cursor| {
            let first = cursor.number()?;
            Ok((first, if cursor.eat("..") { cursor.number()? } else { first }))
        })?;
        self.expect("}").map(|()| WrittenArgument::Subset(IntegerSet::from_runs(runs)))
    }

    fn term(&mut self, depth: usize) -> Parsed<TermId> {
        let term = if depth > MAX_NESTING {
            return Err(format!("a term nests more than {MAX_NESTING} deep"));
        } else if self.eat("#") {
            let number: usize = self.number()?;
            let term = self.parser.numbered.get(number.wrapping_sub(1));
            return term.copied().ok_or_else(|| format!("#{number} has not been defined"));
        } else if self.rest.starts_with(|first: char| first == '-' || first.is_ascii_digit()) {
            let value = self.number()?;
            self.checker.terms.integer(value)
        } else if self.eat("\"") {
            let text = self.quoted('"')?;
            let text = self.checker.terms.symbol(&text);
            self.checker.terms.string(text)
        } else if !self.rest.starts_with("[]") && self.eat("[") {
            let items = self.separated(",", |cursor| cursor.term(depth + 1))?;
            let tail = if self.eat("|") { self.term(depth + 1)? } else { self.admit(TermId::NIL)? };
            self.expect("]")?;
            items
                .into_iter()
                .rfold(tail, |rest, item| self.checker.terms.function(Symbol::CONS, &[item, rest]))
        } else {
            let name = self.name()?;
            let (name, arguments) = (
                self.checker.terms.symbol(&name),
                self.bracketed(|cursor| cursor.term(depth + 1))?,
            );
            self.checker.terms.function(name, &arguments)
        };
        self.admit(term)
    }

    fn admit(&mut self, term: TermId) -> Parsed<TermId> {
        if self.checker.vocabulary.admits(self.checker.terms.get(term), &self.checker.terms) {
            Ok(term)
        } else {
            Err("a term has a symbol that is not in the program".into())
        }
    }

    fn name(&mut self) -> Parsed<String> {
        if self.eat("'") {
            self.quoted('\'')
        } else if self.eat("[]") {
            Ok("[]".into())
        } else if self
            .rest
            .starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase())
        {
            Ok(self.word().into())
        } else {
            Err(self.expected("a name"))
        }
    }

    /// What stands before the closing `mark`.
    fn quoted(&mut self, mark: char) -> Parsed<String> {
        let (mut text, mut characters) = (String::new(), self.rest.chars());
        loop {
            let next = match characters.next() {
                Some(closing) if closing == mark => break,
                Some('\\') => match characters.next() {
                    Some('n') => Some('\n'),
                    Some('r') => Some('\r'),
                    Some('t') => Some('\t'),
                    Some('x') => {
                        let digits: String =
                            characters.by_ref().take_while(|&next| next != '\\').collect();
                        u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32)
                    }
                    other => other,
                },
                other => other,
            };
            text.push(next.ok_or("a quotation is not closed, or has a wrong escape")?);
        }
        self.rest = characters.as_str();
        Ok(text)
    }
}
