;;; emacs.el --- The manual's set-up, in real Emacs  -*- lexical-binding: t -*-

;; Run by tests/editors/run, with mgtp-lsp on PATH and mgtp.el on `load-path'.

(require 'ert)
(require 'mgtp)
(require 'eglot)

(defun test-eventually (probe)
  "Return the first value of PROBE that is not nil.  Only a failure waits long."
  (let ((deadline (+ (float-time) 60)) found)
    (while (and (not (setq found (funcall probe))) (< (float-time) deadline))
      ;; Eglot sends edits when Emacs is idle, which a batch run never is.
      (mapc #'timer-event-handler (copy-sequence timer-idle-list))
      (accept-process-output nil 0.05))
    (or found (ert-fail (list probe (buffer-string) (test-messages))))))

(defun test-messages ()
  (with-current-buffer (messages-buffer) (buffer-string)))

(defun test-act (place title)
  "Take the code action that is called TITLE, with point after PLACE."
  (goto-char (point-min))
  (search-forward place)
  (let ((last-nonmenu-event t)
        (completing-read-function
         (lambda (_prompt choices &rest _)
           (should (member title (all-completions "" choices)))
           title)))
    (call-interactively #'eglot-code-actions)))

(defun test-main-job (name text place action outcome)
  "Mend and format TEXT in the file NAME, then see ACTION at PLACE say OUTCOME.
The first line of TEXT lacks its full stop, and has a space too many."
  (let* ((folder (make-temp-file "mgtp-emacs" t))
         (file (expand-file-name name folder)))
    (write-region text nil file)
    (unwind-protect
        (with-current-buffer (find-file file)
          (run-hooks 'post-command-hook)
          (test-eventually #'eglot-managed-p)
          (flymake-start)
          (let ((found (car (test-eventually #'flymake-diagnostics))))
            (should (string-match-p "full stop" (flymake-diagnostic-text found))))
          (test-act place "Fix all the syntax errors")
          (test-eventually (lambda () (not (flymake-diagnostics))))
          (eglot-format-buffer)
          (should-not (string-match-p "  " (buffer-string)))
          (font-lock-ensure)
          (should (memq (get-text-property (- (point-max) 2) 'face) '(font-lock-comment-face)))
          (should-not (nth 4 (syntax-ppss (progn (goto-char (point-min)) (search-forward place)))))
          (test-act place action)
          (test-eventually (lambda () (string-match-p outcome (test-messages))))
          (eglot-shutdown (eglot-current-server)))
      (delete-directory folder t))))

(ert-deftest mgtp ()
  (test-main-job "a.mgtp" "p(1) ;    q(1)\np(X) -> /* % */ false.\nq(X) -> false. % End\n"
                 "false" "Prove" "Unsatisfiable"))

(ert-deftest clingo ()
  (test-main-job "a.lp" "n(1,  2)\n%* a\nb *%\n1 { pick(X) } 1 :- n(_, X). % End\n"
                 "pick" "List the models" "pick(2)"))

(ert-deftest tptp ()
  (test-main-job "a.tptp" "fof(a,  axiom, p)\nfof(b, conjecture, p | q). % End\n"
                 "conjecture" "Prove" "Theorem"))

(ert-deftest prolog ()
  (test-main-job "a.prolog" "age(ann,  42)\nage(bob, 7).\n?- age(ann, Years). % End\n"
                 "Years" "Run this query" "Years = 42"))
