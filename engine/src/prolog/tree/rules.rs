//! Clauses as patterns from which goals are built, each goal with its place in the text.

use rustc_hash::FxHashMap;

use crate::analysis::has_cut;
use crate::budget::{Budget, Stop};
use crate::program::{Atom, Clause, Control, Literal, LiteralKind, Predicate, Program};
use crate::program::{Query, Style, Term, TermKind};
use crate::prolog::code::ProcedureId;
use crate::prolog::compile::Compiler;
use crate::prolog::library::is_protected;
use crate::prolog::load::load;
use crate::prolog::store::{Cell, TermPattern};
use crate::prolog::world::World;
use crate::read::prolog::shown_names;
use crate::source::Span;
use crate::term::Name;
use crate::transform::query::lift;

/// Where a goal is written. Its parts are the places of the arguments of the goal's term.
pub struct GoalSite {
    pub span: Span,
    pub parts: Vec<GoalSite>,
    pub kind: SiteKind,
}

pub enum SiteKind {
    /// Its term says what it is.
    Prolog,
    /// An MGTP atom, with its sign.
    Atom(Predicate),
    /// An MGTP `not`, as a query of one literal, and its atom. The term holds the clause's variables.
    Not(Box<Query>, Box<Template>),
    /// An MGTP built-in, as a query of one literal, and its code. The term is as for `Not`.
    Test(Box<Query>, ProcedureId),
}

impl GoalSite {
    fn prolog(span: Span, parts: Vec<GoalSite>) -> Self {
        Self { span, parts, kind: SiteKind::Prolog }
    }

    /// A goal that was made at run time has the place of the variable that held it.
    pub fn part(&self, index: usize) -> &GoalSite {
        self.parts.get(index).unwrap_or(self)
    }

    fn of_term(term: &Term) -> Self {
        let parts = match &term.kind {
            TermKind::Function(_, arguments) => arguments.iter().map(GoalSite::of_term).collect(),
            _ => Vec::new(),
        };
        Self::prolog(term.span, parts)
    }
}

/// Variable number n of the clause is slot n.
pub struct Template {
    pub pattern: TermPattern,
    pub site: GoalSite,
}

pub struct SldClause {
    pub span: Span,
    pub variables: Vec<Name>,
    pub head: Template,
    pub body: Vec<Template>,
}

#[derive(Default)]
pub struct SldProcedure {
    pub rules: Vec<SldClause>,
    pub has_cut: bool,
    /// The first MGTP clause that derives the predicate and is not in the backward set.
    pub forward: Option<Span>,
}

pub struct SldProgram {
    /// Without those that only the machine can run, such as tabled ones.
    pub procedures: FxHashMap<Predicate, SldProcedure>,
    /// Its head means nothing.
    pub query: SldClause,
    /// How many of its variables, from the first, the user wrote.
    pub written_variables: usize,
    /// What the directives have left, which the steps of the machine go on to change.
    pub world: World,
    /// The library's step for a Prolog goal as a query, and its code.
    pub call: Option<(Query, ProcedureId)>,
    pub symbols: ControlSymbols,
}

/// What the control constructs are rewritten to.
pub struct ControlSymbols {
    pub cut: Cell,
    pub and: Cell,
    pub not: Cell,
}

impl SldProgram {
    pub fn new(
        compiler: &mut Compiler,
        program: &Program,
        query: &Query,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let is_prolog = program.dialect().is_top_down;
        let (world, _) = load(compiler, program, false, budget)?;
        let mut builder = TemplateBuilder { compiler, budget, is_prolog };
        let mut procedures = FxHashMap::<Predicate, SldProcedure>::default();
        for clause in program.clauses.iter().chain(&program.abducibles) {
            budget.tick()?;
            let is_backward = clause.is_backward() && !is_special(program, clause);
            for head in clause.head_atoms() {
                let procedure = procedures.entry(head.predicate()).or_default();
                if is_backward {
                    let names = shown_names(&clause.variables);
                    let rule = builder.rule(clause.span, head, &clause.body, &names)?;
                    procedure.rules.push(rule);
                    procedure.has_cut |= has_cut(clause);
                } else {
                    procedure.forward.get_or_insert(clause.span);
                }
            }
        }
        let committed = program.clauses.iter().filter(|clause| clause.style == Style::Committed);
        for head in committed.flat_map(Clause::head_atoms) {
            procedures.remove(&head.predicate());
        }
        let tabled = program.tabled.iter().map(|mention| &mention.predicate);
        for predicate in tabled {
            procedures.remove(predicate);
        }
        let prolog = &program.prolog;
        procedures.retain(|predicate, _| {
            let is_doubtful = world.is_incomplete.get() && prolog.is_changed(predicate);
            !is_prolog
                || !is_doubtful
                    && !is_protected(predicate)
                    && prolog.why_unrunnable(predicate).is_none()
        });
        let (head, written_variables) =
            (Atom::new(query.span, "query", Vec::new()), query.variables.len());
        let query = builder.rule(query.span, &head, &query.body, &query.variables)?;
        let call = if is_prolog { Some(builder.call(query.span)?) } else { None };
        let symbol = |name| compiler.code.names.symbol(name);
        let symbols = ControlSymbols {
            cut: Cell::atom(symbol("!")),
            and: Cell::functor(symbol(","), 2),
            not: Cell::functor(symbol("\\+"), 1),
        };
        Ok(Self { procedures, query, written_variables, world, call, symbols })
    }
}

/// Resolution knows nothing of constraint atoms, nor of what may be assumed.
fn is_special(program: &Program, clause: &Clause) -> bool {
    program.abducibles.iter().any(|abducible| abducible.span == clause.span)
        || clause.head_atoms().any(|head| program.declaration(head).is_some())
}

struct TemplateBuilder<'b, 'p> {
    compiler: &'b mut Compiler<'p>,
    budget: &'b Budget,
    is_prolog: bool,
}

impl TemplateBuilder<'_, '_> {
    fn call(&mut self, span: Span) -> Result<(Query, ProcedureId), Stop> {
        let variables = ["Goal", "Before", "After"].map(Name::from).into();
        let query = Query { span, body: Vec::new(), variables };
        let procedure = self.compiler.library("$tree_step", 3, self.budget)?;
        Ok((query, procedure))
    }

    fn rule(
        &mut self,
        span: Span,
        head: &Atom,
        body: &[Literal],
        variables: &[Name],
    ) -> Result<SldClause, Stop> {
        let mut variables = variables.to_vec();
        if self.is_prolog {
            let body = body.iter().map(|literal| self.prolog_goal(literal)).collect();
            return Ok(SldClause { span, variables, head: self.atom(head), body });
        }
        // Arithmetic is no term to unify, so it becomes an equation before the atom that held it.
        let (mut head, mut literals) = (head.clone(), Vec::new());
        for argument in &mut head.arguments {
            lift(argument, &Term::is_arithmetic, &mut variables, &mut literals);
        }
        for mut literal in body.iter().cloned() {
            let is_atom = literal.atom().is_some();
            for argument in literal.terms_mut().iter_mut().filter(|_| is_atom) {
                lift(argument, &Term::is_arithmetic, &mut variables, &mut literals);
            }
            literals.push(literal);
        }
        let body = literals.into_iter().map(|literal| self.mgtp_goal(literal, &variables));
        let body = body.collect::<Result<_, _>>()?;
        Ok(SldClause { span, variables, head: self.atom(&head), body })
    }

    fn atom(&mut self, atom: &Atom) -> Template {
        let pattern = self.compiler.open_pattern(&atom.name, &atom.arguments);
        let kind = if self.is_prolog { SiteKind::Prolog } else { SiteKind::Atom(atom.predicate()) };
        let parts = atom.arguments.iter().map(GoalSite::of_term).collect();
        Template { pattern, site: GoalSite { span: atom.span, parts, kind } }
    }

    fn mgtp_goal(&mut self, literal: Literal, variables: &[Name]) -> Result<Template, Stop> {
        if let Some(atom) = literal.positive() {
            return Ok(self.atom(atom));
        }
        let span = literal.span;
        let negated = literal.negated().map(|atom| Box::new(self.atom(atom)));
        let query = Box::new(Query { span, body: vec![literal], variables: variables.to_vec() });
        let kind = match negated {
            Some(atom) => SiteKind::Not(query, atom),
            None => {
                let procedure = self.compiler.query(&query, self.budget)?;
                SiteKind::Test(query, procedure)
            }
        };
        let functor = Cell::functor(self.compiler.code.names.symbol("$"), variables.len());
        let pattern =
            TermPattern::Structure(functor, (0..variables.len()).map(TermPattern::Again).collect());
        Ok(Template { pattern, site: GoalSite { span, parts: Vec::new(), kind } })
    }

    fn prolog_goal(&mut self, literal: &Literal) -> Template {
        let span = literal.span;
        let (control, parts) = match &literal.kind {
            LiteralKind::Atom(atom) => return self.atom(atom),
            LiteralKind::Control(control, parts) => (control, parts),
            _ => unreachable!("a Prolog body has only atoms and control constructs"),
        };
        let mut parts: Vec<_> = parts.iter().map(|part| self.conjunction(part, span)).collect();
        match control {
            Control::Cut => self.compound("!", parts, span),
            Control::Not => self.compound("\\+", parts, span),
            Control::Or => self.chain(";", parts, span),
            Control::IfThenElse => {
                let otherwise = parts.split_off(2);
                let mut branches = vec![self.compound("->", parts, span)];
                branches.extend(otherwise);
                self.chain(";", branches, span)
            }
        }
    }

    fn conjunction(&mut self, literals: &[Literal], span: Span) -> Template {
        let goals = literals.iter().map(|literal| self.prolog_goal(literal)).collect();
        self.chain(",", goals, span)
    }

    /// Joins the goals from the right. None at all is `true`.
    fn chain(&mut self, operator: &str, mut goals: Vec<Template>, span: Span) -> Template {
        // A long chain is joined as two halves, so that it does not nest deeply.
        const LONG: usize = 32;
        if goals.len() > LONG {
            let later = goals.split_off(goals.len() / 2);
            goals = vec![self.chain(operator, goals, span), self.chain(operator, later, span)];
        }
        let joined = goals.into_iter().rev().reduce(|later, goal| {
            // `(If -> Then)` must not take the next alternative as its else part.
            let goal = if operator == ";" { self.without_else(goal, span) } else { goal };
            self.compound(operator, vec![goal, later], span)
        });
        joined.unwrap_or_else(|| self.compound("true", Vec::new(), span))
    }

    /// An if-then that is not the one at `span` itself gets `fail` as its else part.
    fn without_else(&mut self, goal: Template, span: Span) -> Template {
        let arrow = Cell::functor(self.compiler.code.names.symbol("->"), 2);
        let is_if_then =
            matches!(goal.pattern, TermPattern::Structure(functor, _) if functor == arrow);
        if !is_if_then || goal.site.span == span {
            return goal;
        }
        let goal_span = goal.site.span;
        let fail = self.compound("fail", Vec::new(), goal_span);
        self.compound(";", vec![goal, fail], goal_span)
    }

    fn compound(&mut self, name: &str, parts: Vec<Template>, span: Span) -> Template {
        let symbol = self.compiler.code.names.symbol(name);
        let (patterns, sites): (Vec<_>, _) =
            parts.into_iter().map(|part| (part.pattern, part.site)).unzip();
        let pattern = match patterns.len() {
            0 => TermPattern::Constant(Cell::atom(symbol)),
            arity => TermPattern::Structure(Cell::functor(symbol, arity), patterns.into()),
        };
        Template { pattern, site: GoalSite::prolog(span, sites) }
    }
}
