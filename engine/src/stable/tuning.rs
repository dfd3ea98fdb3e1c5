//! The thresholds that choose between techniques. None of them can change a result, and the tests
//! force each both ways.

#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// Up to this many literals that exclude each other do so by a clause for each pair.
    pub longest_pairwise: usize,
    /// A sum is expanded at once if its diagram can have at most this many edges.
    pub small_diagram: usize,
    /// Any other is looked at once it has explained this many literals, and two more for each term.
    pub sum_patience: u64,
    /// Its diagram may then have this many edges for every hundred explanations.
    pub diagram_room: usize,
    /// Whether unfounded sets are looked for in partial assignments too.
    pub propagates_loops: bool,
    /// The work that may go into checking partial assignments for minimality, in hundredths of the search's.
    pub partial_minimality: u64,
    /// Looking for symmetry, or starting threads, pays only after this much work for each literal.
    pub symmetry_patience: u64,
    /// The shares of core-guided search, branch and bound, and local improvement.
    pub shares: [u64; 3],
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            longest_pairwise: 24,
            small_diagram: 64,
            sum_patience: 200,
            diagram_room: 30,
            propagates_loops: true,
            partial_minimality: 5,
            symmetry_patience: 256,
            shares: [2, 2, 1],
        }
    }
}
