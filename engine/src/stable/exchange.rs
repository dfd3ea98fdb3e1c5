//! Passes the literals that one thread's solver has fixed to the others.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::sat::{Backend, Cdcl, Lit, Trail};

#[derive(Default)]
struct Units {
    list: Mutex<Vec<Lit>>,
    count: AtomicUsize,
}

/// One solver's link to the others.
#[derive(Clone)]
pub(super) struct Exchange {
    units: Arc<Units>,
    /// The variables that mean the same to all. Each solver adds others of its own.
    common: usize,
    sent: usize,
    received: usize,
}

impl Exchange {
    /// For copies of the solver with this trail.
    pub fn new(trail: &Trail) -> Self {
        Self {
            units: Arc::default(),
            common: trail.variables(),
            sent: trail.fixed().len(),
            received: 0,
        }
    }

    pub fn has_news(&self, trail: &Trail) -> bool {
        trail.fixed().len() > self.sent || self.units.count.load(Ordering::Relaxed) > self.received
    }

    pub fn trade(&mut self, solver: &mut Cdcl) {
        let mut units = self.units.list.lock().unwrap_or_else(PoisonError::into_inner);
        let news = units[self.received..].to_vec();
        units.extend(
            solver.trail().fixed()[self.sent..].iter().filter(|lit| lit.variable() < self.common),
        );
        self.received = units.len();
        self.units.count.store(units.len(), Ordering::Relaxed);
        drop(units);
        for unit in news {
            if !solver.trail().is_fixed(unit) {
                solver.add([unit]);
            }
        }
        self.sent = solver.trail().fixed().len();
    }
}
