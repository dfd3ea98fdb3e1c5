//! The choices that make one saturation differ from another.

#[derive(Clone, Copy, Debug)]
pub(crate) struct SaturationSettings {
    pub order: TermOrder,
    pub precedence: Precedence,
    /// Whether atoms are compared by their predicates first.
    pub ranks_predicates: bool,
    pub selection: Selection,
    pub preference: Preference,
    /// Each has a queue of passive clauses, and the queues take turns.
    pub weighings: &'static [Weighing],
    /// How many clauses are given for their weight between two given for their age.
    pub lightest_per_oldest: u32,
    /// What the weight of a clause is multiplied by, unless it comes from a conjecture.
    pub axiom_factor: f32,
    pub axioms: Axioms,
    pub naming: Option<Naming>,
    /// Whether a passive clause with one literal already simplifies others.
    pub uses_passive_units: bool,
    pub splits: bool,
    /// Whether an axiom such as that of set equality is resolved with the goal's disequations.
    pub uses_extensionality: bool,
}

impl SaturationSettings {
    pub const fn new(
        order: TermOrder,
        precedence: Precedence,
        selection: Selection,
        preference: Preference,
    ) -> Self {
        Self {
            order,
            precedence,
            ranks_predicates: false,
            selection,
            preference,
            weighings: &[Weighing::Symbols],
            lightest_per_oldest: 1,
            axiom_factor: 1.0,
            axioms: Axioms::All,
            naming: None,
            uses_passive_units: false,
            splits: false,
            uses_extensionality: false,
        }
    }

    pub const fn giving(self, lightest_per_oldest: u32, weighings: &'static [Weighing]) -> Self {
        Self { lightest_per_oldest, weighings, ..self }
    }

    pub const fn ranking_predicates(self) -> Self {
        Self { ranks_predicates: true, ..self }
    }

    pub const fn preferring_goals(self, axiom_factor: f32) -> Self {
        Self { axiom_factor, ..self }
    }

    pub const fn with_axioms(self, axioms: Axioms) -> Self {
        Self { axioms, ..self }
    }

    pub const fn with_passive_units(self) -> Self {
        Self { uses_passive_units: true, ..self }
    }

    pub const fn splitting(self) -> Self {
        Self { splits: true, ..self }
    }

    pub const fn with_extensionality(self) -> Self {
        Self { uses_extensionality: true, ..self }
    }

    pub const fn naming(self, naming: Naming) -> Self {
        Self { naming: Some(naming), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TermOrder {
    /// Knuth-Bendix, with every symbol of weight 1.
    Kbo,
    /// Knuth-Bendix, with a symbol the heavier the greater it is.
    KboByRank,
    /// The lexicographic path order, which can unfold a definition or multiply out.
    Lpo,
}

/// Which symbols are the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precedence {
    Rare,
    ManyArguments,
    /// Those with one argument, and then the rare ones.
    Unary,
    /// Those that the problem names later, since they are often defined by the earlier ones.
    Late,
    /// Those that the goal does not have, and then the rare ones.
    OutsideGoal,
}

/// Which literals of a clause take part in inferences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    /// A negative literal only if it is maximal: ordered resolution.
    Maximal,
    /// Always a negative literal if there is one, so that the search runs forwards from the facts.
    Negative,
    /// The preferred literal if it is negative, and else the maximal ones.
    Preferred,
    /// The preferred literal, of either sign. This can miss refutations.
    AnySign,
}

/// Which literal is selected where there is a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Preference {
    ManySymbols,
    /// A disequation, and then the largest.
    Disequation,
    FewVariables,
    /// The one that unifies with the fewest literals of active clauses.
    FewPartners,
    /// The smallest that is ground, or else one whose predicate is not also positive in the clause.
    SmallGround,
}

/// What makes a passive clause light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weighing {
    /// Few symbols. A variable counts half.
    Symbols,
    /// Few symbols. A variable counts double.
    Ground,
    /// The symbols of the goal count little.
    GoalSymbols,
    /// A term of the goal counts as one symbol.
    GoalTerms,
    /// A symbol counts the more the less relevant it is.
    Relevance,
    /// Few literals, and few of them positive.
    Short,
    /// The smaller side of an equation counts little.
    LargerSides,
}

/// How the clauses that are no goals take part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axioms {
    All,
    /// They start the younger the more relevant they are.
    RelevantFirst,
    /// Only those within so many steps of the goal, at a tolerance.
    Within {
        steps: u32,
        tolerance: f32,
    },
}

/// Which terms get constants of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Naming {
    GoalTerms,
    GroundTerms,
}
