//! Horn clauses as trees, from which each representation makes its own.

use mgtp_engine::program::{self, Atom, Language, Literal, TermKind};

#[derive(Clone, Debug)]
pub enum Tree {
    Variable(u32),
    Apply(u32, Box<[Tree]>),
}

impl Tree {
    pub fn symbol(&self) -> u32 {
        match self {
            Tree::Apply(symbol, _) => *symbol,
            Tree::Variable(_) => panic!("an atom is no variable"),
        }
    }
}

pub struct Clause {
    pub head: Tree,
    pub body: Vec<Tree>,
    pub variables: u32,
}

/// The query is a clause whose head is the term to be shown for each answer.
pub struct Problem {
    pub names: Vec<String>,
    pub clauses: Vec<Clause>,
    pub query: Clause,
}

struct Reader(Vec<String>);

impl Reader {
    fn apply(&mut self, name: &str, arguments: Vec<Tree>) -> Tree {
        let symbol = self.0.iter().position(|known| known == name).unwrap_or_else(|| {
            self.0.push(name.into());
            self.0.len() - 1
        });
        Tree::Apply(symbol as u32, arguments.into())
    }

    fn compound(&mut self, name: &str, arguments: &[program::Term]) -> Tree {
        let arguments = arguments.iter().map(|argument| self.term(argument)).collect();
        self.apply(name, arguments)
    }

    fn term(&mut self, term: &program::Term) -> Tree {
        match &term.kind {
            TermKind::Variable(variable) => Tree::Variable(variable.index() as u32),
            TermKind::Function(name, arguments) => self.compound(name, arguments),
            TermKind::List(items, tail) => {
                let end = match tail {
                    Some(tail) => self.term(tail),
                    None => self.apply("nil", Vec::new()),
                };
                items.iter().rev().fold(end, |rest, item| {
                    let item = self.term(item);
                    self.apply("cons", vec![item, rest])
                })
            }
            other => panic!("the problems are pure, but one has {other:?}"),
        }
    }

    fn clause(&mut self, clause: &program::Clause) -> Clause {
        let mut atom = |atom: &Atom| self.compound(&atom.name, &atom.arguments);
        Clause {
            head: atom(clause.single_head().expect("the problems are Horn")),
            body: clause.body.iter().filter_map(Literal::positive).map(atom).collect(),
            variables: clause.variables.len() as u32,
        }
    }
}

impl Problem {
    /// The last clause of the text is the query.
    pub fn read(text: &str) -> Problem {
        let program = mgtp_engine::read::text(text, Language::Mgtp);
        assert_eq!(program.diagnostics, []);
        let mut reader = Reader(Vec::new());
        let mut clauses: Vec<_> = program.clauses.iter().map(|it| reader.clause(it)).collect();
        let query = clauses.pop().expect("there is a query");
        Problem { names: reader.0, clauses, query }
    }

    pub fn text(&self, symbol: u32, arguments: impl Iterator<Item = String>) -> String {
        let (name, arguments) = (&self.names[symbol as usize], arguments.collect::<Vec<_>>());
        if arguments.is_empty() { name.clone() } else { format!("{name}({})", arguments.join(",")) }
    }
}
