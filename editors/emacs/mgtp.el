;;; mgtp.el --- MGTP, clingo, TPTP and Prolog with Eglot  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))

;;; Commentary:

;; Major modes for MGTP, answer-set programs and TPTP, and the server
;; `mgtp-lsp' for these and for Emacs's own `prolog-mode'.

;;; Code:

(defvar eglot-server-programs)
(declare-function eglot-ensure "eglot")

(defun mgtp--syntax-table (&rest entries)
  "Return the syntax that the languages share, with ENTRIES on top.
They are characters and their descriptors, in turn."
  (let ((table (make-syntax-table)))
    (dolist (character (string-to-list "+-*/=<>&|$"))
      (modify-syntax-entry character "." table))
    (modify-syntax-entry ?% "<" table)
    (modify-syntax-entry ?\n ">" table)
    (while entries
      (modify-syntax-entry (pop entries) (pop entries) table))
    table))

(defconst mgtp--keywords
  '(("#[a-z]+\\|^\\(?:cnf\\|fof\\|t[fch]f\\|include\\|declare\\)\\_>" . font-lock-builtin-face)
    ("\\_<not\\_>\\|:[-~]\\|\\?-\\|-+>\\|<?=>" . font-lock-keyword-face)
    ("\\_<[A-Z_][[:alnum:]_]*" . font-lock-variable-name-face)
    ("\\_<\\([a-z][[:alnum:]_]*\\)(" 1 font-lock-function-name-face)))

(define-derived-mode mgtp-base-mode prog-mode "Clauses"
  "What the modes for MGTP, answer-set programs and TPTP share."
  (setq-local comment-start "% "
              font-lock-defaults '(mgtp--keywords)))

(define-derived-mode mgtp-mode mgtp-base-mode "MGTP"
  "Major mode for MGTP programs."
  :syntax-table (mgtp--syntax-table ?' "\"" ?/ ". 14" ?* ". 23b"))

(define-derived-mode mgtp-tptp-mode mgtp-base-mode "TPTP"
  "Major mode for TPTP problems."
  :syntax-table (mgtp--syntax-table ?' "\"" ?/ ". 14" ?* ". 23b"))

(define-derived-mode mgtp-clingo-mode mgtp-base-mode "clingo"
  "Major mode for answer-set programs."
  :syntax-table (mgtp--syntax-table ?' "_" ?% "< 14" ?* ". 23bn"))

;; Perl and Pascal keep `.pl' and `.p'.
(dolist (entry '(("\\.mgtp\\'" . mgtp-mode)
                 ("\\.lp\\'" . mgtp-clingo-mode)
                 ("\\.\\(?:tptp\\|ax\\)\\'" . mgtp-tptp-mode)
                 ("\\.\\(?:prolog\\|plt\\)\\'" . prolog-mode)))
  (add-to-list 'auto-mode-alist entry))

(with-eval-after-load 'eglot
  (dolist (mode '((mgtp-mode :language-id "mgtp")
                  (mgtp-clingo-mode :language-id "clingo")
                  (mgtp-tptp-mode :language-id "tptp")
                  (prolog-mode :language-id "prolog")))
    (add-to-list 'eglot-server-programs `((,mode) "mgtp-lsp" "--stdio"))))

(add-hook 'mgtp-base-mode-hook #'eglot-ensure)
(add-hook 'prolog-mode-hook #'eglot-ensure)

(provide 'mgtp)

;;; mgtp.el ends here
