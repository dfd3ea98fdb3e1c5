% SYNTAX TEST "source.prolog"
  ch(0'%, '\\') :- !.
%    ^^^ constant.numeric.character.prolog
%         ^^^^ string.quoted.single.prolog
%               ^^ keyword.control.prolog - string.quoted.single.prolog
