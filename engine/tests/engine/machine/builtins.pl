% Both systems load this. `report/1` writes one line: a goal's output, its first answers, and its error.

:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- dynamic fact/2.

report(Goal) :-
    retractall(fact(_, _)),
    forall(member(K-V, [a-1, b-2, a-3]), assertz(fact(K, V))),
    with_output_to(string(Line), \+ ( limit(6, ending(Goal, Shown)), show(Shown), fail )),
    writeq(Line),
    nl.

ending(Goal, Shown) :- catch(( Goal, Shown = yes(Goal) ), Ball, formal(Ball, Shown)).

% The goal in these is one of SWI-Prolog's own helpers.
formal(error(existence_error(matching_rule, _), _), no_rule) :- !.
formal(inference_limit_exceeded, _) :- throw(inference_limit_exceeded).
formal(error(syntax_error(_), _), syntax_error) :- !.
formal(error(Formal, _), error(Formal)) :- !.
formal(Ball, ball(Ball)).

show(Term) :- copy_term(Term, Copy, _), numbervars(Copy, 0, _), writeq(Copy), write(' ').

add(X, Y, Z) :- Z is X + Y.
small(X) :- X @< 3.
double(X, Y) :- Y is 2 * X.
