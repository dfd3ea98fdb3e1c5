//! Repeats the paper's first table: how many literals a proof makes, and how few shapes they have.

use std::collections::HashMap;

/// A shape is the number of arguments of each cell, in preorder.
pub type Shape = Vec<usize>;

/// How many literals have each shape.
#[derive(Default)]
pub struct Census(HashMap<Shape, usize>);

impl Census {
    pub fn count(&mut self, shape: Shape) {
        *self.0.entry(shape).or_default() += 1;
    }

    pub fn print(&self, problem: &str, form: &str) {
        let literals: usize = self.0.values().sum();
        let commonest = self.0.values().max().copied().unwrap_or(0);
        let (shapes, each) = (self.0.len(), literals as f64 / self.0.len() as f64);
        println!("{problem:8} {form:6} {literals:9} {shapes:7} {each:10.1} {commonest:10}");
    }
}
