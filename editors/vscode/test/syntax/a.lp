% SYNTAX TEST "source.clingo"
  %* a %* b *% c *% #show p(X').
%              ^ comment.block.clingo
%                   ^^^^^ keyword.control.directive.clingo - comment.block.clingo
%                           ^^ variable.other.clingo
