//! Writes a refutation.

use std::collections::BTreeSet;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::spelling::MAX_SYMBOLS;
use super::{MAGIC, Spelling, VERSION, digest};
use crate::proof::calculus::{Alternative, Inference};
use crate::proof::outline::{Outline, Segment, SegmentEnd};
use crate::proof::{GroundAtom, Instance};
use crate::term::{Ground, TermId};

const MAX_INDENT: usize = 20;

impl Outline {
    /// Writes the proof that [`verify`](crate::proof::verify) reads. Fails with
    /// [`io::ErrorKind::InvalidInput`], before it writes anything, unless every branch is refuted.
    pub fn save(&self, out: impl Write) -> io::Result<()> {
        if !self.nodes.iter().all(|node| matches!(node.end, SegmentEnd::Inference(_))) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "the tree is no refutation"));
        }
        let mut writer = ProofWriter {
            outline: self,
            out,
            lines: 0,
            sizes: FxHashMap::default(),
            numbers: FxHashMap::default(),
        };
        writer.line(0, &format!("{MAGIC} {VERSION}"))?;
        let instances =
            self.nodes.iter().flat_map(Segment::inferences).filter_map(Inference::instance);
        for clause in instances.map(|instance| instance.clause).collect::<BTreeSet<_>>() {
            writer.line(0, &format!("clause {} {}", clause + 1, self.program.clauses[clause]))?;
        }
        writer.line(0, &format!("program {}", digest(&self.program, &self.signature)))?;
        self.nodes.iter().try_for_each(|node| writer.segment(node))?;
        writer.line(0, &format!("end {}", writer.lines))?;
        writer.out.flush()
    }
}

impl Segment {
    fn inferences(&self) -> impl Iterator<Item = &Inference> {
        let last = if let SegmentEnd::Inference(last) = &self.end { Some(last) } else { None };
        self.steps.iter().chain(last)
    }
}

impl Inference {
    pub(in crate::proof) fn instance(&self) -> Option<&Instance> {
        match self {
            Inference::Fire(instance, _)
            | Inference::Violated(instance)
            | Inference::Split(instance) => Some(instance),
            _ => None,
        }
    }

    fn atoms(&self) -> Vec<&GroundAtom> {
        match self {
            Inference::Fire(_, gives) => gives.atoms(),
            Inference::Clash(atom)
            | Inference::Unsupported(atom)
            | Inference::Assume(atom)
            | Inference::Divide { atom, .. } => vec![atom],
            Inference::Unstable(atoms) => atoms.iter().collect(),
            Inference::Close(_) | Inference::Violated(_) | Inference::Split(_) => Vec::new(),
        }
    }
}

impl Alternative {
    fn atoms(&self) -> Vec<&GroundAtom> {
        match self {
            Alternative::Derive(facts) => facts.iter().map(|fact| &fact.atom).collect(),
            Alternative::Require(atom) | Alternative::Exclude(atom) => vec![atom],
        }
    }
}

struct ProofWriter<'a, W> {
    outline: &'a Outline,
    out: W,
    lines: usize,
    /// With how many symbols each compound term is written. A numbered one counts as one.
    sizes: FxHashMap<TermId, usize>,
    numbers: FxHashMap<TermId, usize>,
}

impl<W: Write> ProofWriter<'_, W> {
    fn spelling(&self) -> Spelling<'_> {
        Spelling { numbers: Some(&self.numbers), ..self.outline.spelling() }
    }

    fn line(&mut self, indent: usize, text: &str) -> io::Result<()> {
        self.lines += 1;
        writeln!(self.out, "{:1$}{text}", "", indent.min(MAX_INDENT))
    }

    fn segment(&mut self, node: &Segment) -> io::Result<()> {
        if let Some(case) = &node.case {
            self.number_arguments(case.atoms())?;
            self.line(node.depth - 1, &format!("case {}", self.spelling().alternative(case)))?;
        }
        for inference in node.inferences() {
            let values = inference.instance().into_iter().flat_map(|instance| &instance.bindings);
            values
                .filter(|&&value| value != TermId::NONE)
                .try_for_each(|&value| self.number(value))?;
            self.number_arguments(inference.atoms())?;
            self.line(node.depth, &self.spelling().inference(inference))?;
        }
        Ok(())
    }

    fn number_arguments(&mut self, atoms: Vec<&GroundAtom>) -> io::Result<()> {
        atoms.into_iter().flat_map(|atom| &atom.arguments).try_for_each(|&term| self.number(term))
    }

    /// Defines a number for each large part of `term`, so that no line nests deeply or repeats much.
    fn number(&mut self, term: TermId) -> io::Result<()> {
        let terms = &self.outline.terms;
        let arguments =
            |term| if let Ground::Function(_, inner) = terms.get(term) { inner } else { &[] };
        let mut pending = vec![term];
        while let Some(&top) = pending.last() {
            let is_new =
                |term: &TermId| !arguments(*term).is_empty() && !self.sizes.contains_key(term);
            let before = pending.len();
            if is_new(&top) {
                pending.extend(arguments(top).iter().copied().filter(is_new));
            }
            if pending.len() > before || pending.pop().filter(is_new).is_none() {
                continue;
            }
            let sizes =
                arguments(top).iter().map(|argument| self.sizes.get(argument).unwrap_or(&1));
            let size = 1 + sizes.sum::<usize>();
            self.sizes.insert(top, if size > MAX_SYMBOLS { 1 } else { size });
            if size > MAX_SYMBOLS {
                let number = self.numbers.len() + 1;
                self.line(0, &format!("term #{number} {}", self.spelling().term(top)))?;
                self.numbers.insert(top, number);
            }
        }
        Ok(())
    }
}
