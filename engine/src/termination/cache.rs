//! Results kept from one version of a program to the next, by the fingerprint of what they rest on.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fuel::Fuel;

/// The reasons for a proof, or None if an attempt showed nothing.
pub(super) type Proof = Option<Arc<[String]>>;

/// What one check keeps for the next. It changes how long a check takes, and never what it finds.
#[derive(Debug, Default)]
pub struct Cache {
    /// Each result has the steps that it took.
    current: FxHashMap<u64, (Proof, u64)>,
    previous: FxHashMap<u64, (Proof, u64)>,
}

impl Cache {
    /// Forgets what the last whole check did not use.
    pub(super) fn sweep(&mut self) {
        self.previous = std::mem::take(&mut self.current);
    }

    /// Charges for a remembered result as much as it cost.
    pub(super) fn recall(&mut self, fuel: &Fuel, key: u64) -> Option<Proof> {
        self.current.extend(self.previous.remove_entry(&key));
        let (proof, steps) = self.current.get(&key)?;
        fuel.charge(*steps);
        Some(proof.clone())
    }

    /// `since` is the fuel that had been used when the attempt began.
    pub(super) fn remember(&mut self, fuel: &Fuel, key: u64, since: u64, proof: Proof) {
        if fuel.stop().is_none() {
            self.current.insert(key, (proof, fuel.used() - since));
        }
    }

    /// Keeps a check that was cut short from piling its results on those of the one before.
    pub(super) fn trim(&mut self) {
        if self.current.len() > 1024 + 2 * self.previous.len() {
            self.sweep();
        }
    }
}
