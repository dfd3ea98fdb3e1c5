//! Finds each stable model once, or one for each projection.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::cubes::cubes;
use super::solver::{Model, Solver};
use super::threads;
use crate::budget::Stop;
use crate::ground::{GroundProgram, Literal};
use crate::sat::{Lit, Value};
use crate::work::{Effort, Pause};

/// With many more cubes than threads, large and small ones even out.
const CUBES_PER_THREAD: usize = 32;
/// A thread that only counts reports after this many models.
const BATCH: u64 = 1 << 12;

pub(crate) struct Enumeration {
    pub solver: Solver,
    /// Only the models in which these hold are listed.
    cube: Vec<Lit>,
    /// Of the models that agree on these, only one is listed.
    projection: Option<Vec<Lit>>,
    is_on_model: bool,
}

impl Enumeration {
    pub fn new(solver: Solver) -> Self {
        Self { solver, cube: Vec::new(), projection: None, is_on_model: false }
    }

    pub fn projected(solver: Solver, onto: &[Literal]) -> Self {
        let mut projection = Vec::from_iter(onto.iter().map(|&it| solver.literals.of(it)));
        projection.retain(|&lit| lit != Lit::TRUE && lit != Lit::FALSE);
        Self { projection: Some(projection), ..Self::new(solver) }
    }

    /// Says whether it has found another. After a pause, ask again.
    #[inline]
    pub fn advance(&mut self, effort: &mut Effort) -> Result<bool, Pause> {
        if std::mem::take(&mut self.is_on_model) {
            let Solver { circuit, propagators, .. } = &mut self.solver;
            match &mut self.projection {
                None => circuit.solver.pass_model(),
                Some(projection) => {
                    let trail = circuit.solver.trail();
                    projection.iter_mut().for_each(|lit| *lit = lit.signed(trail.is_true(*lit)));
                    circuit.solver.pass_projection(projection, propagators, effort)?;
                }
            }
        }
        self.is_on_model = self.solver.solve(&self.cube, effort)?;
        Ok(self.is_on_model)
    }
}

/// Takes a model, and says whether it wants more.
type Receiver<'a> = &'a mut dyn FnMut(Model) -> Result<bool, Stop>;

enum Found {
    Model(Vec<Value>),
    Count(u64),
}

/// Divides the models among the threads, and adds them to `count`. Each goes to `receive` if there is
/// one. Says whether all were listed.
pub(crate) fn list_on_threads(
    ground: &GroundProgram,
    mut solver: Solver,
    threads: usize,
    effort: &mut Effort,
    count: &mut u64,
    mut receive: Option<Receiver>,
) -> Result<bool, Stop> {
    let cubes = cubes(ground, &mut solver, CUBES_PER_THREAD * threads, effort)?;
    let (next, literals, wants_models) =
        (AtomicUsize::new(0), solver.literals.clone(), receive.is_some());
    let list = |solver: Solver, effort: &mut Effort, send: &dyn Fn(Found)| {
        let (mut enumeration, mut unreported) = (Enumeration::new(solver), 0);
        while let Some(cube) = cubes.get(next.fetch_add(1, Ordering::Relaxed)) {
            enumeration.cube = cube.iter().map(|&literal| literals.of(literal)).collect();
            while enumeration.advance(effort).map_err(Pause::into_stop)? {
                if wants_models {
                    send(Found::Model(enumeration.solver.model().values.to_vec()));
                    continue;
                }
                unreported += 1;
                if unreported == BATCH {
                    send(Found::Count(std::mem::take(&mut unreported)));
                }
            }
        }
        send(Found::Count(unreported));
        Ok(())
    };
    let solvers = vec![solver.clone(); threads::affordable(&solver, threads, effort)];
    drop(solver);
    threads::gather(solvers, effort, list, |found| match (found, &mut receive) {
        (Found::Model(values), Some(receive)) => {
            *count += 1;
            receive(Model { literals: &literals, values: &values })
        }
        (Found::Model(_), None) => unreachable!("models are sent only if they are wanted"),
        (Found::Count(more), _) => {
            *count += more;
            Ok(true)
        }
    })
}
