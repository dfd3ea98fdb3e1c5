//! Keeps the names of a statement that cannot be run, so that the editor can follow them.

use super::declaration::sort_name;
use super::formula::name;
use super::input::CONJECTURED_ROLES;
use crate::program::{FormulaArgument, NameKind, Sketch, SketchedName};
use crate::read::statement::{Node, Variables};

/// The names are those of `part`.
pub(super) fn sketch(statement: Node, part: Node) -> Sketch {
    let sketch = Sketch {
        span: statement.span(),
        label: name(statement.field("name")),
        is_conjecture: CONJECTURED_ROLES.contains(&statement.field("role").field("name").text()),
        is_type: statement.field("formula").kind() == "typing",
        names: Vec::new(),
        formula_arguments: Vec::new(),
    };
    let is_first_order = statement.field("form").kind() != "thf";
    let mut sketcher = Sketcher { sketch, variables: Variables::default(), is_first_order };
    sketcher.visit(part);
    sketcher.sketch
}

struct Sketcher<'a> {
    sketch: Sketch,
    variables: Variables<'a>,
    is_first_order: bool,
}

impl<'a> Sketcher<'a> {
    fn visit(&mut self, node: Node<'a>) {
        match node.kind() {
            "quantified_formula" => return self.quantified(node, node.field("formula")),
            "quantified_type" => return self.quantified(node, node.field("type")),
            "variable" => {
                let variable = self.variables.named(node.text());
                self.add(node, NameKind::Variable(variable.index()), false);
            }
            "named_type" => {
                let word = node.field("name");
                self.add(word, NameKind::Sort(sort_name(word)), false);
                return node.fields("argument").for_each(|argument| self.visit(argument));
            }
            "application" | "typing" | "atom" | "compound" => return self.symbol(node),
            "name" | "quoted_name" => self.add(node, NameKind::Symbol(name(node), 0), false),
            _ => {}
        }
        node.children().for_each(|child| self.visit(child));
    }

    fn symbol(&mut self, node: Node<'a>) {
        node.children().skip(1).for_each(|child| self.visit(child));
        let word = node.field("name");
        if !matches!(word.kind(), "name" | "quoted_name") {
            return;
        }
        let kind = NameKind::Symbol(name(word), node.fields("argument").count());
        self.add(word, kind, node.kind() == "typing");
        for (position, argument) in node.fields("argument").enumerate() {
            let is_formula = matches!(
                argument.kind(),
                "binary_formula" | "quantified_formula" | "negation" | "equation"
            );
            if is_formula && self.is_first_order {
                let (symbol, span) = (name(word), argument.span());
                self.sketch.formula_arguments.push(FormulaArgument { symbol, position, span });
            }
        }
    }

    /// A variable is in scope in the types of those after it.
    fn quantified(&mut self, node: Node<'a>, scope: Node<'a>) {
        let mut hidden = Vec::new();
        for binding in node.fields("variable") {
            binding.optional("type").into_iter().for_each(|written| self.visit(written));
            let word = binding.optional("name").unwrap_or(binding);
            let variable = self.variables.bind(word.text(), &mut hidden);
            self.add(word, NameKind::Variable(variable.index()), true);
        }
        self.visit(scope);
        self.variables.unbind(hidden);
    }

    fn add(&mut self, word: Node, kind: NameKind, is_binding: bool) {
        self.sketch.names.push(SketchedName { span: word.span(), kind, is_binding });
    }
}
