;;; cutaway-test.el --- The set-up in real Emacs  -*- lexical-binding: t -*-

;; Runs against the server that CUTAWAY names.  `scripts/test emacs' runs it.

(require 'cutaway)
(require 'ert)

(setq cutaway-program (or (getenv "CUTAWAY") (error "CUTAWAY must name the server"))
      cutaway-ocaml-files t
      make-backup-files nil)
(cutaway-setup)

(defconst cutaway-test-examples (expand-file-name "../../../examples" (file-name-directory load-file-name)))

(defun cutaway-test-eventually (read pattern)
  "Wait until what READ gives matches PATTERN.  The limit only keeps a failure from hanging."
  (let ((limit (+ (float-time) 30)))
    ;; Eglot sends edits when Emacs is idle, which in batch mode it never is.
    (eglot--signal-textDocument/didChange)
    (while (and (not (string-match-p pattern (funcall read))) (< (float-time) limit))
      (accept-process-output nil 0.02))
    (should (string-match-p pattern (funcall read)))))

(defmacro cutaway-test-in (name text &rest body)
  "Visit a new file NAME that holds TEXT, and evaluate BODY there."
  (declare (indent 2))
  `(let* ((folder (make-temp-file "cutaway-test" t))
          (file (expand-file-name ,name folder)))
     (let ((coding-system-for-write 'utf-8))
       (write-region ,text nil file nil 'quietly))
     (with-current-buffer (find-file-noselect file)
       (unwind-protect
           (progn
             ;; Eglot connects after the command that visited the file.
             (run-hooks 'post-command-hook)
             (should (cutaway--server))
             ,@body)
         (when (cutaway--server)
           (eglot-shutdown (cutaway--server)))
         (set-buffer-modified-p nil)
         (kill-buffer)
         (delete-directory folder t)))))

(defun cutaway-test-errors ()
  ;; An error keeps its old place until the answer to an edit comes.
  (mapconcat (lambda (it) (buffer-substring (flymake-diagnostic-beg it) (min (flymake-diagnostic-end it) (point-max))))
             (flymake-diagnostics) "|"))

(defun cutaway-test-hints ()
  (when (fboundp 'eglot-inlay-hints-mode)
    ;; What Emacs does when it is idle, and then when it draws the window.
    (jit-lock-context-fontify)
    (jit-lock-fontify-now))
  (mapconcat (lambda (it) (concat (overlay-get it 'before-string) (overlay-get it 'after-string)))
             (overlays-in (point-min) (point-max)) ""))

(defun cutaway-test-text-of (name)
  (lambda () (with-current-buffer name (buffer-string))))

(ert-deftest cutaway-shows-an-error-until-it-is-mended ()
  (cutaway-test-in "wrong.fl" "let s = \"😀\", missing\n"
    (flymake-start)
    (cutaway-test-eventually #'cutaway-test-errors "\\`missing\\'")
    (search-forward "missing")
    (replace-match "1")
    (cutaway-test-eventually #'cutaway-test-hints "string \\* int")
    (cutaway-test-eventually #'cutaway-test-errors "\\`\\'")))

(ert-deftest cutaway-serves-every-kind-of-example ()
  (let ((kinds (seq-group-by #'file-name-extension (directory-files cutaway-test-examples t "\\`[^.]"))))
    (should (>= (length kinds) 5))
    (pcase-dolist (`(,_ ,example . ,_) kinds)
      (cutaway-test-in (file-name-nondirectory example) (with-temp-buffer (insert-file-contents example) (buffer-string))
        (cutaway-show "asm" t)
        (cutaway-test-eventually (cutaway-test-text-of (format "*Cutaway asm: %s*" (buffer-name)))
                                 (if (derived-mode-p 'cutaway-kat-mode) "is not compiled" "halt\\|jmp"))))))

(ert-deftest cutaway-hover-gives-the-type ()
  (cutaway-test-in "hover.fl" "let double x = x * 2\n"
    (set-window-buffer nil (current-buffer))
    (search-forward "dou")
    (let ((shown ""))
      (eglot-hover-eldoc-function (lambda (text &rest _) (setq shown text)))
      (cutaway-test-eventually (lambda () shown) "double : int -> int"))))

(ert-deftest cutaway-hints-follow-the-settings ()
  (let ((cutaway-hidden-hints '(letTypes)))
    (cutaway-test-in "hints.fl" "let f x = x + 1\nlet s = \"a\"\n"
      (cutaway-test-eventually #'cutaway-test-hints " : int)")
      (should-not (string-match-p "string" (cutaway-test-hints)))
      (customize-set-variable 'cutaway-hidden-hints '(parameterTypes resultTypes))
      (cutaway-test-eventually #'cutaway-test-hints "\\` : string\\'"))))

(ert-deftest cutaway-view-stays-with-its-function ()
  (cutaway-test-in "view.fl" "let double x = x * 2\n"
    (let ((view (cutaway-test-text-of "*Cutaway cps: view.fl*")))
      (search-forward "dou")
      (cutaway-show "cps")
      (cutaway-test-eventually view "x \\* 2")
      (search-forward "2")
      (replace-match "37")
      (goto-char (point-min))
      (insert "let first y = y\n")
      (cutaway-test-eventually view "x \\* 37")
      (should-not (string-match-p "first" (funcall view))))))

(ert-deftest cutaway-code-action-opens-a-view ()
  (cutaway-test-in "action.fl" "let double x = x * 2\n"
    (search-forward "dou")
    (let ((completing-read-function (lambda (&rest _) "Show assembly"))
          (last-nonmenu-event ?\r))
      (call-interactively #'eglot-code-actions))
    (cutaway-test-eventually (cutaway-test-text-of "*Cutaway asm: action.fl*") "^double:")))

(ert-deftest cutaway-formats-the-region-alone ()
  (cutaway-test-in "range.fl" "let  a  =  1\nlet  b  =  2\nlet  c  =  3\n"
    (forward-line)
    (eglot-format (point) (line-end-position))
    (should (equal (buffer-string) "let  a  =  1\nlet b = 2\nlet  c  =  3\n"))))

(ert-deftest cutaway-indents-what-is-typed-key-by-key ()
  (pcase-dolist (`(,name . ,lines)
                 '(("typed.ml" "let sum n =" "  let total = ref 0 in" "  for i = 1 to n do" "    total := !total + i"
                    "  done;" "  !total" "" "let two = sum 2")
                   ("typed.lam" "twice f x =" "  f (f x)" "twice g y")))
    (cutaway-test-in name ""
      (switch-to-buffer (current-buffer))
      (execute-kbd-macro (mapconcat #'string-trim-left lines "\r"))
      (should (equal (buffer-string) (string-join lines "\n"))))))

(ert-deftest cutaway-run-saves-the-file-first ()
  (cutaway-test-in "my program.fl" ";; 6"
    (goto-char (point-max))
    (insert " * 7\n")
    (save-current-buffer (cutaway-run))
    (cutaway-test-eventually (cutaway-test-text-of "*Cutaway run*") "^42$")))

(defun cutaway-test-run ()
  "Run the tests, and exit with their verdict."
  (let* ((stats (ert-run-tests-batch))
         (failed (ert-stats-completed-unexpected stats)))
    (princ (format "emacs: %d passed, %d failed\n" (ert-stats-completed-expected stats) failed))
    (kill-emacs (min failed 1))))
