//! The saturations that take turns, each with its share.
//!
//! A search that fails under one setting often succeeds at once under another. These were chosen
//! greedily from some hundred random settings, each for the problems that it added. See docs/benchmarks.md.

use crate::first_order::saturation::Axioms::{RelevantFirst, Within};
use crate::first_order::saturation::Precedence::{Late, ManyArguments, OutsideGoal, Rare, Unary};
use crate::first_order::saturation::Preference::{
    Disequation, FewPartners, FewVariables, ManySymbols, SmallGround,
};
use crate::first_order::saturation::Selection::{AnySign, Maximal, Negative, Preferred};
use crate::first_order::saturation::TermOrder::{Kbo, KboByRank, Lpo};
use crate::first_order::saturation::Weighing::{
    GoalSymbols, GoalTerms, Ground, LargerSides, Relevance, Short, Symbols,
};
use crate::first_order::saturation::{Naming, SaturationSettings as Settings};

pub(super) const GENERAL: &[(u64, Settings)] = &[
    (
        3,
        Settings::new(Kbo, Rare, AnySign, FewPartners)
            .giving(1, &[GoalSymbols, GoalTerms, Ground])
            .preferring_goals(1.5)
            .with_passive_units()
            .splitting()
            .naming(Naming::GroundTerms),
    ),
    (
        1,
        Settings::new(Kbo, Rare, Negative, ManySymbols)
            .giving(5, &[GoalSymbols])
            .preferring_goals(2.0)
            .splitting(),
    ),
    (2, Settings::new(Kbo, ManyArguments, Maximal, ManySymbols).giving(2, &[Symbols])),
    (
        2,
        Settings::new(KboByRank, Rare, AnySign, Disequation)
            .giving(1, &[GoalSymbols, GoalTerms, Ground])
            .ranking_predicates()
            .preferring_goals(1.5)
            .splitting()
            .with_extensionality(),
    ),
    (
        3,
        Settings::new(Kbo, Late, AnySign, FewPartners)
            .giving(20, &[GoalTerms, Symbols])
            .splitting()
            .naming(Naming::GoalTerms),
    ),
    (
        1,
        Settings::new(Kbo, Rare, Negative, SmallGround)
            .giving(1, &[Relevance, Short])
            .ranking_predicates()
            .with_axioms(RelevantFirst)
            .with_extensionality()
            .naming(Naming::GroundTerms),
    ),
    (
        1,
        Settings::new(Kbo, ManyArguments, Preferred, SmallGround)
            .giving(4, &[GoalSymbols, GoalTerms])
            .preferring_goals(3.0)
            .with_axioms(Within { steps: 1, tolerance: 1.5 })
            .with_passive_units()
            .splitting()
            .with_extensionality(),
    ),
    (
        1,
        Settings::new(KboByRank, OutsideGoal, AnySign, Disequation)
            .giving(8, &[Relevance])
            .ranking_predicates()
            .preferring_goals(3.0)
            .with_axioms(RelevantFirst)
            .with_passive_units()
            .splitting(),
    ),
    (
        2,
        Settings::new(Kbo, OutsideGoal, Negative, FewVariables)
            .giving(4, &[GoalTerms, LargerSides, Symbols])
            .with_axioms(RelevantFirst)
            .with_passive_units()
            .splitting(),
    ),
    (
        1,
        Settings::new(Kbo, Rare, Negative, ManySymbols)
            .giving(8, &[Symbols])
            .splitting()
            .naming(Naming::GroundTerms),
    ),
    (
        1,
        Settings::new(Lpo, Late, AnySign, ManySymbols)
            .giving(1, &[GoalTerms, Short, Symbols])
            .preferring_goals(3.0)
            .with_axioms(RelevantFirst)
            .with_extensionality()
            .naming(Naming::GroundTerms),
    ),
    (
        1,
        Settings::new(Lpo, OutsideGoal, AnySign, FewPartners)
            .giving(8, &[GoalSymbols])
            .ranking_predicates()
            .preferring_goals(3.0)
            .splitting(),
    ),
];

/// For problems whose only predicate is `=`.
pub(super) const EQUATIONAL: &[(u64, Settings)] = &[
    (2, Settings::new(Kbo, ManyArguments, Maximal, ManySymbols).giving(2, &[Symbols])),
    (
        3,
        Settings::new(Kbo, Late, AnySign, FewPartners)
            .giving(20, &[GoalTerms, Symbols])
            .splitting()
            .naming(Naming::GoalTerms),
    ),
    (
        3,
        Settings::new(Lpo, Unary, AnySign, FewPartners)
            .giving(8, &[GoalSymbols, GoalTerms, Relevance]),
    ),
    (2, Settings::new(Lpo, Late, AnySign, FewPartners).giving(8, &[GoalTerms, Symbols])),
    (
        3,
        Settings::new(Kbo, Rare, Negative, ManySymbols)
            .giving(8, &[Symbols])
            .splitting()
            .naming(Naming::GroundTerms),
    ),
    (
        3,
        Settings::new(Kbo, Rare, Negative, ManySymbols)
            .giving(5, &[GoalSymbols])
            .preferring_goals(2.0)
            .splitting(),
    ),
    (
        3,
        Settings::new(KboByRank, Rare, Maximal, ManySymbols)
            .giving(5, &[LargerSides, GoalSymbols])
            .naming(Naming::GoalTerms),
    ),
];
