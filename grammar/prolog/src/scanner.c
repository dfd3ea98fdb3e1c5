// The Prolog tokens that a regular expression cannot give.

#include "tree_sitter/parser.h"

enum Token { FULL_STOP, BLOCK_COMMENT, QUOTED_ATOM, STRING, CODES };

// Comments nested more deeply than this are taken not to nest, which keeps scanning linear.
enum { MAX_COMMENT_DEPTH = 16 };

static bool is_layout(int32_t c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || c == 0x85 || c == 0xa0 || c == 0x1680 ||
         (c >= 0x2000 && c <= 0x200a) || c == 0x2028 || c == 0x2029 || c == 0x202f ||
         c == 0x205f || c == 0x3000 || c == 0xfeff;
}

static bool is_octal(int32_t c) { return c >= '0' && c <= '7'; }

static bool is_hexadecimal(int32_t c) {
  return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F');
}

static bool take(TSLexer *lexer, int32_t c) {
  if (lexer->lookahead != c) return false;
  lexer->advance(lexer, false);
  return true;
}

// SWI-Prolog nests block comments and ISO does not. Nest them where the nesting closes.
static void scan_block_comment(TSLexer *lexer) {
  bool has_closed = false;
  for (int depth = 1; depth <= MAX_COMMENT_DEPTH || !has_closed;) {
    if (lexer->eof(lexer)) {
      if (!has_closed) lexer->mark_end(lexer);
      return;
    }
    if (take(lexer, '*')) {
      if (!take(lexer, '/')) continue;
      if (--depth == 0 || !has_closed) lexer->mark_end(lexer);
      if (depth == 0) return;
      has_closed = true;
    } else if (take(lexer, '/')) {
      if (lexer->lookahead == '*') depth++;
    } else {
      lexer->advance(lexer, false);
    }
  }
}

// A numeric escape may end with a backslash, which then escapes nothing.
static void skip_escape(TSLexer *lexer) {
  bool (*is_digit)(int32_t) = is_octal;
  if (take(lexer, 'x')) {
    is_digit = is_hexadecimal;
  } else if (!is_octal(lexer->lookahead)) {
    if (!lexer->eof(lexer)) lexer->advance(lexer, false);
    return;
  }
  while (is_digit(lexer->lookahead)) lexer->advance(lexer, false);
  take(lexer, '\\');
}

static bool scan_quoted(TSLexer *lexer, int32_t quote) {
  while (!lexer->eof(lexer)) {
    if (take(lexer, quote)) {
      if (!take(lexer, quote)) return true;
    } else if (take(lexer, '\\')) {
      skip_escape(lexer);
    } else {
      lexer->advance(lexer, false);
    }
  }
  return false;
}

bool tree_sitter_prolog_external_scanner_scan(void *state, TSLexer *lexer, const bool *valid) {
  (void)state;
  (void)valid;
  while (is_layout(lexer->lookahead)) lexer->advance(lexer, true);
  int32_t first = lexer->lookahead;
  if (take(lexer, '.')) {
    lexer->result_symbol = FULL_STOP;
    return lexer->eof(lexer) || is_layout(lexer->lookahead) || lexer->lookahead == '%';
  }
  if (take(lexer, '/')) {
    if (!take(lexer, '*')) return false;
    lexer->result_symbol = BLOCK_COMMENT;
    scan_block_comment(lexer);
    return true;
  }
  if (take(lexer, '\'') || take(lexer, '"') || take(lexer, '`')) {
    lexer->result_symbol = first == '\'' ? QUOTED_ATOM : first == '"' ? STRING : CODES;
    return scan_quoted(lexer, first);
  }
  return false;
}

void *tree_sitter_prolog_external_scanner_create(void) { return NULL; }

void tree_sitter_prolog_external_scanner_destroy(void *state) { (void)state; }

unsigned tree_sitter_prolog_external_scanner_serialize(void *state, char *buffer) {
  (void)state;
  (void)buffer;
  return 0;
}

void tree_sitter_prolog_external_scanner_deserialize(void *state, const char *buffer,
                                                     unsigned length) {
  (void)state;
  (void)buffer;
  (void)length;
}
