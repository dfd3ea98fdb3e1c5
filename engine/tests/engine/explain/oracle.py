"""Checks explanations with clingo alone. Reads cases as JSON, and prints their faults."""

import json
import sys

import clingo
from clingo import ast


def statements(text):
    found = []
    ast.parse_string(text, found.append)
    return found[1:]


def models(text, most=0):
    control = clingo.Control([str(most), "--warn=none", "--opt-mode=ignore", "--eq=0"])
    control.add("base", [], text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as found:
        return [{str(atom) for atom in model.symbols(atoms=True)} for model in found]


def plain(text):
    """With `-p` as a predicate like any other, so that nothing but the text forbids."""
    return text.replace("-p(", "np(")


def facts(atoms, prefix=""):
    return "".join(f"{prefix}{plain(atom)}. " for atom in atoms)


class Prefix(ast.Transformer):
    def __init__(self, prefix):
        self.prefix = prefix

    def visit_SymbolicAtom(self, atom):
        return atom.update(symbol=ast_prefixed(atom.symbol, self.prefix))


def ast_prefixed(term, prefix):
    if term.ast_type == ast.ASTType.Pool:
        return term.update(arguments=[ast_prefixed(it, prefix) for it in term.arguments])
    return term.update(name=prefix + term.name)


class Reduct(ast.Transformer):
    """Whatever stands under `not` is read in the model, as `m_` atoms."""

    def visit_Literal(self, literal):
        if literal.sign != ast.Sign.NoSign:
            return Prefix("m_")(literal)
        return literal.update(**self.visit_children(literal))


def one_step(text):
    """The rule without bounds, and with `h_` before its heads so that it cannot feed itself."""
    rule = statements(plain(text))[0]
    head = without_bounds(rule.head)
    if head.ast_type == ast.ASTType.Literal:
        head = Prefix("h_")(head)
    else:
        parts = [
            getattr(it, "condition", it) if head.ast_type == ast.ASTType.HeadAggregate else it
            for it in head.elements
        ]
        parts = [it.update(literal=Prefix("h_")(it.literal)) for it in parts]
        head = ast.Aggregate(head.location, None, parts, None)
    return str(Reduct()(rule.update(head=head)))


def without_bounds(head):
    if head.ast_type in (ast.ASTType.Aggregate, ast.ASTType.HeadAggregate):
        return head.update(left_guard=None, right_guard=None)
    return head


def check_derivation(lines, model, steps):
    done = set()
    while len(done) < len(steps):
        ready = {at for at, step in enumerate(steps) if set(step["premises"]) <= done} - done
        assert ready, "an atom rests on itself"
        done |= ready
    for step in steps:
        atom = step["atom"]
        assert atom in model, f"{atom} is not in the model"
        assert not set(step["absent"]) & model, f"{step['absent']} is not absent"
        if step.get("basis") == "external":
            assert lines[step["line"] - 1].startswith("#external")
            continue
        given = facts(steps[at]["atom"] for at in step["premises"]) + facts(model, "m_")
        for rule in (step["instance"] + ".", lines[step["line"] - 1]):
            replay = f"{given} {one_step(rule)} :- not h_{plain(atom)}."
            assert models(replay, 1), f"{rule} does not give {atom}"
        for aggregate in step.get("aggregates", []):
            assert holds(aggregate["aggregate"], model), f"{aggregate} is false"


def holds(literal, model):
    return "ok" in models(f"{facts(model)} ok :- {plain(literal)}.")[0]


def check_attempts(lines, model, attempts):
    for attempt in attempts:
        if "blocked_by" in attempt:
            assert not holds(attempt["blocked_by"], model), f"{attempt} is not blocked"
        if "because" in attempt:
            check_derivation(lines, model, attempt["because"])


OPPOSITES = ":- p(X), np(X)."


def forbids(line):
    rule = statements(line)[0]
    if rule.ast_type != ast.ASTType.Rule:
        return rule.ast_type == ast.ASTType.Edge
    return line.startswith(":-") or without_bounds(rule.head) != rule.head


def deriving(line):
    """What is left of a statement when all that it forbids is dropped."""
    if not forbids(line):
        return line
    rule = statements(line)[0]
    if line.startswith((":-", "#edge")):
        return ""
    # With no bound at all, clingo would let a sum choose the elements that it ignores.
    always = statements("#inf <= #sum { }.")[0].head.left_guard
    return str(rule.update(head=rule.head.update(left_guard=always, right_guard=None)))


def as_tuple(items):
    return "(" + "".join(item + "," for item in items) + ")"


def without(lines, dropped):
    """The program, but for some instances. Line 0 is the ban on opposites."""
    text = ""
    for number, line in enumerate([OPPOSITES, *map(plain, lines)]):
        tests = [
            f"{as_tuple(bindings)} != {as_tuple(bindings.values())}"
            for at, bindings in dropped
            if at == number
        ]
        if tests:
            text += deriving(line) if forbids(line) and not is_whole(dropped, number) else ""
            line = line[:-1] + "".join("; " + test for test in tests) + "."
        text += line + "\n"
    return text


def is_whole(dropped, number):
    return any(at == number and isinstance(bindings, Whole) for at, bindings in dropped)


class Whole(dict):
    """The bindings of an instance that is dropped with its choices."""


def named(instance):
    if instance["instance"].startswith(":- p(") and not instance["bindings"]:
        return 0, {"X": instance["instance"][5:].split(")")[0]}
    return instance["line"], (dict if instance.get("bounds") else Whole)(instance["bindings"])


def check_conflict(lines, found, assumption):
    base = "\n".join(deriving(plain(line)) for line in lines) + assumption
    members = [plain(it["instance"]) + "." for it in found["conflict"]]
    assert found["conflict_minimal"] and members
    is_odd = not models(base, 1)
    if not is_odd:
        assert not models(base + "".join(members), 1), "the conflict has a model"
        for at in range(len(members)):
            assert models(base + "".join(members[:at] + members[at + 1 :]), 1), (
                f"{members[at]} is spare"
            )
    for fact in found["facts"]:
        assert fact["atom"] in models(lines[fact["line"] - 1])[0], f"{fact} is no fact"
    if assumption:
        return
    assert found["repairs"] and len({len(it) for it in found["repairs"]}) == 1
    for repair, model in zip(found["repairs"], found["repair_models"], strict=True):
        repaired = models(without(lines, [named(it) for it in repair]))
        assert set(map(plain, model)) in repaired, f"{repair} does not allow {model}"
    if len(found["repairs"][0]) > 1:
        for number, line in enumerate([OPPOSITES, *lines]):
            for value in "12" if forbids(line) else "":
                assert not models(without(lines, [(number, {"X": value})]), 1), "one is enough"


def check(case):
    lines, every = case["program"].splitlines(), models(case["program"])
    if "conflict" in case:
        assert not every
        return check_conflict(lines, case["conflict"], "")
    model = set(case["model"])
    assert model in every
    for report in case["why"]:
        assert report["holds"] and report["derivation"][0]["atom"] == report["atom"], report
        check_derivation(lines, model, report["derivation"])
    for report in case["why_not"]:
        atom = report["atom"]
        assert report["holds"] == any(atom in it for it in every), f"the verdict on {atom}"
        assert report["attempts"] or report["note"], f"nothing is said of {atom}"
        check_attempts(lines, model, report["attempts"])
        if report["holds"]:
            assert set(report["model"]) in every and atom in report["model"]
        if "conflict" in report:
            check_conflict(lines, report, f":- not {plain(atom)}.")
    for report in case["passed"]:
        assert all("blocked_by" in it for it in report["attempts"] if it["depth"] == 0)
        check_attempts(lines, model, report["attempts"])
    return None


def fault(text):
    try:
        check(json.loads(text))
    except AssertionError as error:
        return str(error) or f"line {error.__traceback__.tb_next.tb_lineno}"
    return None


json.dump([fault(text) for text in json.load(sys.stdin)], sys.stdout)
