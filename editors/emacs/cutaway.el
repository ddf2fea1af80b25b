;;; cutaway.el --- See what a compiler sees  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A major mode for each of Cutaway's languages, served through Eglot.
;; Call `cutaway-setup' from your init file.

;;; Code:

(require 'cl-lib)
(require 'compile)
(require 'eglot)

(defgroup cutaway nil "A language server that shows what a compiler sees." :group 'languages)

(defcustom cutaway-program "cutaway"
  "The server: a path, or a name to look up in variable `exec-path'."
  :type 'string)

(defcustom cutaway-ocaml-files nil
  "Whether `cutaway-setup' claims .ml files too."
  :type 'boolean)

(defcustom cutaway-hidden-hints nil
  "The kinds of inlay hint to leave out.  Customize applies a change at once."
  :type '(set (const parameterTypes) (const resultTypes) (const letTypes) (const stackTypes) (const claims))
  :initialize #'custom-initialize-default
  :set (lambda (symbol value)
         (set-default symbol value)
         (cutaway--send-settings)))

;;;; Modes

(defvar cutaway-mode-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "C-c C-s") #'cutaway-show)
    (define-key map (kbd "C-c C-r") #'cutaway-run)
    map))

(define-derived-mode cutaway-mode prog-mode "Cutaway"
  "The parent of the modes of Cutaway's languages."
  (setq indent-tabs-mode nil)
  (add-hook 'eglot-managed-mode-hook #'cutaway--take-over-typing nil t)
  (when buffer-file-name
    (eglot-ensure)))

(defun cutaway--comments (start end &rest syntax)
  "Make START and END delimit comments.
SYNTAX alternates characters and their classes."
  (setq-local comment-start start comment-end end)
  (cl-loop for (character class) on syntax by #'cddr do (modify-syntax-entry character class)))

(define-derived-mode cutaway-fl-mode cutaway-mode "FL"
  "Major mode for FL."
  (cutaway--comments "(* " " *)" ?\( "()1n" ?\) ")(4n" ?* ". 23n"))

(define-derived-mode cutaway-ocaml-mode cutaway-fl-mode "OCaml"
  "Major mode for core OCaml.")

(define-derived-mode cutaway-subscript-mode cutaway-mode "Subscript"
  "Major mode for Subscript."
  (cutaway--comments "% " "" ?% "<" ?\n ">"))

(define-derived-mode cutaway-pasm-mode cutaway-mode "Pasm"
  "Major mode for pseudo-assembly."
  (cutaway--comments "// " "" ?/ ". 12" ?\n ">"))

(define-derived-mode cutaway-jbc-mode cutaway-mode "Bytecode"
  "Major mode for JVM bytecode."
  (cutaway--comments "// " "" ?/ ". 12" ?\n ">"))

(define-derived-mode cutaway-lambda-mode cutaway-mode "Lambda calculus"
  "Major mode for .lam files."
  (cutaway--comments "-- " "" ?- ". 12" ?\n ">"))

(define-derived-mode cutaway-kat-mode cutaway-mode "Kleene algebra"
  "Major mode for .kat files."
  (cutaway--comments "-- " "" ?- ". 12" ?\n ">"))

(define-derived-mode cutaway-scheme-r-mode cutaway-mode "SCHEME/R"
  "Major mode for .schr files."
  (cutaway--comments "; " "" ?\; "<" ?\n ">"))

(define-derived-mode cutaway-scheme-xsp-mode cutaway-mode "SCHEME/XSP"
  "Major mode for .xsp files."
  (cutaway--comments "; " "" ?\; "<" ?\n ">"))

(define-derived-mode cutaway-flk-mode cutaway-mode "FLK!"
  "Major mode for .flk files."
  (cutaway--comments "; " "" ?\; "<" ?\n ">"))

(defconst cutaway--languages
  '((cutaway-fl-mode "fl" "fl")
    (cutaway-ocaml-mode "ocaml" "ml")
    (cutaway-subscript-mode "subscript" "subs")
    (cutaway-pasm-mode "pasm" "pasm")
    (cutaway-jbc-mode "jbc" "jbc")
    (cutaway-lambda-mode "lambda" "lam")
    (cutaway-kat-mode "kat" "kat")
    (cutaway-scheme-r-mode "scheme-r" "schr")
    (cutaway-scheme-xsp-mode "scheme-xsp" "xsp")
    (cutaway-flk-mode "flk" "flk"))
  "Each mode, with the server's name for its language and its extension.")

;;;; The server

(defclass cutaway-server (eglot-lsp-server) ())

(defun cutaway--server ()
  "The current buffer's server, if it is Cutaway."
  (let ((server (eglot-current-server)))
    (and (cl-typep server 'cutaway-server) server)))

(defun cutaway--settings ()
  "The settings, as the server takes them."
  ;; Every kind is named, since one that is left out would keep the value that the server started with.
  (list :hints (cl-loop for kind in '(parameterTypes resultTypes letTypes stackTypes claims)
                        append (list (intern (format ":%s" kind))
                                     (if (memq kind cutaway-hidden-hints) :json-false t)))))

(cl-defmethod eglot-initialization-options ((_ cutaway-server))
  "Start with the settings."
  (cutaway--settings))

(defun cutaway--renew-eglot-hints ()
  "Have Eglot ask for hints again."
  ;; It does not ask twice in a row about the same region.
  (when (boundp 'eglot--outstanding-inlay-hints-last-region)
    (setq eglot--outstanding-inlay-hints-last-region nil))
  (jit-lock-refontify))

(defun cutaway--send-settings ()
  "Bring each server's settings, and the hints on display, up to date."
  (dolist (buffer (buffer-list))
    (with-current-buffer buffer
      (when-let* (((derived-mode-p 'cutaway-mode))
                  (server (cutaway--server)))
        (jsonrpc-notify server :workspace/didChangeConfiguration (list :settings (cutaway--settings)))
        (if (bound-and-true-p eglot-inlay-hints-mode)
            (cutaway--renew-eglot-hints)
          (cutaway--draw-hints))))))

(cl-defmethod eglot-handle-notification :after
  ((_ cutaway-server) (_method (eql textDocument/publishDiagnostics)) &key uri &allow-other-keys)
  "Refresh the hints and views of URI, since diagnostics follow every edit."
  (dolist (buffer (buffer-list))
    (with-current-buffer buffer
      (when (and (derived-mode-p 'cutaway-mode) (cutaway--server)
                 (equal uri (plist-get (eglot--TextDocumentIdentifier) :uri)))
        (cutaway--draw-hints)
        (cutaway--refresh-views)))))

(defun cutaway--ask (method params key on-result)
  "Request METHOD with PARAMS about this buffer.
Call ON-RESULT in it, unless it has changed.  The request waits for
edits to be sent, and replaces a waiting one with the same KEY."
  (let ((buffer (current-buffer))
        (tick (buffer-chars-modified-tick)))
    (jsonrpc-async-request
     (cutaway--server) method `(:textDocument ,(eglot--TextDocumentIdentifier) ,@params)
     :deferred key
     :success-fn (lambda (result)
                   (when (and (buffer-live-p buffer) (= tick (buffer-chars-modified-tick buffer)))
                     (with-current-buffer buffer (funcall on-result result)))))))

;;;; Inlay hints, for an Eglot that has none

(defconst cutaway--hint-reach 10000
  "How many characters on each side of point get hints.")

(defvar-local cutaway--hinted-around nil
  "Where point was when hints were last asked for.")

(defun cutaway--draw-hints ()
  "Show the hints around point."
  (unless (fboundp 'eglot-inlay-hints-mode)
    (setq cutaway--hinted-around (point))
    (add-hook 'post-command-hook #'cutaway--follow-point nil t)
    (cutaway--ask
     :textDocument/inlayHint
     `(:range (:start ,(eglot--pos-to-lsp-position (max (point-min) (- (point) cutaway--hint-reach)))
               :end ,(eglot--pos-to-lsp-position (min (point-max) (+ (point) cutaway--hint-reach)))))
     'hints
     (lambda (hints)
       (remove-overlays nil nil 'cutaway-hint t)
       ;; One overlay for each place, since Emacs would show several in no fixed order.
       (pcase-dolist (`(,position . ,here) (seq-group-by (lambda (hint) (plist-get hint :position)) hints))
         (let* ((place (eglot--lsp-position-to-point position))
                (overlay (make-overlay place place))
                (text (mapconcat (lambda (hint) (plist-get hint :label)) here "")))
           (overlay-put overlay 'cutaway-hint t)
           (overlay-put overlay 'after-string (propertize text 'face 'shadow))))))))

(defun cutaway--follow-point ()
  "Ask for hints again before point leaves them behind.
Drop them if the server has gone."
  (cond ((not (cutaway--server))
         (remove-overlays nil nil 'cutaway-hint t))
        ((> (abs (- (point) cutaway--hinted-around)) (/ cutaway--hint-reach 2))
         (cutaway--draw-hints))))

;;;; Views

(defvar-local cutaway--views nil
  "The views of this buffer, each as (STAGE BUFFER MARKER).
One of the whole file has no marker.")

(defun cutaway--view-params (stage marker)
  "What asks for STAGE of the function at MARKER."
  `(:stage ,stage ,@(and marker (list :position (eglot--pos-to-lsp-position marker)))))

(defun cutaway--fill-view (buffer result)
  "Put the text of RESULT into BUFFER, keeping the place in it."
  (when (buffer-live-p buffer)
    (with-current-buffer buffer
      (let ((inhibit-read-only t)
            (place (point)))
        (erase-buffer)
        (insert (plist-get result :text))
        (goto-char place)))))

(defun cutaway--refresh-views ()
  "Bring this buffer's views up to date."
  (pcase-dolist (`(,stage ,buffer ,marker) cutaway--views)
    (when (buffer-live-p buffer)
      (cutaway--ask :cutaway/view (cutaway--view-params stage marker) buffer
                    (lambda (result) (cutaway--fill-view buffer result))))))

(defun cutaway--request (method &rest params)
  "The answer to METHOD with PARAMS about this buffer."
  (let ((server (or (cutaway--server) (user-error "Cutaway is not serving this buffer; try M-x eglot"))))
    (eglot--signal-textDocument/didChange)
    (jsonrpc-request server method `(:textDocument ,(eglot--TextDocumentIdentifier) ,@params))))

(defun cutaway--read-stage ()
  "Ask for one of the stages that this buffer's language has."
  (let ((stages (plist-get (cutaway--request :cutaway/viewChoices) :stages)))
    (completing-read (format-prompt "Stage" "asm") (mapcar (lambda (stage) (plist-get stage :name)) stages)
                     nil t nil nil "asm")))

(defun cutaway-show (stage &optional whole-file)
  "Show STAGE of the function at point, and follow edits.
With prefix argument WHOLE-FILE, show the file."
  (interactive (list (cutaway--read-stage) current-prefix-arg))
  (let* ((marker (unless whole-file (copy-marker (point) t)))
         (result (apply #'cutaway--request :cutaway/view (cutaway--view-params stage marker)))
         (buffer (get-buffer-create (format "*Cutaway %s: %s*" stage (buffer-name)))))
    (setf (alist-get stage cutaway--views nil nil #'equal) (list buffer marker))
    (with-current-buffer buffer (special-mode))
    (cutaway--fill-view buffer result)
    (display-buffer buffer)))

(defun cutaway--show-for-command (arguments)
  "Show the view that the ARGUMENTS of cutaway.showView name."
  (save-excursion
    (goto-char (eglot--lsp-position-to-point (elt arguments 1)))
    (cutaway-show (elt arguments 2))))

;; Eglot carries out commands through `eglot-execute' from Emacs 30 on.
(if (fboundp 'eglot-execute)
    (cl-defmethod eglot-execute ((_ cutaway-server) action)
      "Carry out ACTION here, if it shows a view."
      (if (equal (plist-get action :command) "cutaway.showView")
          (cutaway--show-for-command (plist-get action :arguments))
        (cl-call-next-method)))
  (with-suppressed-warnings ((obsolete eglot-execute-command))
    (cl-defmethod eglot-execute-command ((_ cutaway-server) command arguments)
      "Carry out COMMAND with ARGUMENTS here, if it shows a view."
      (if (equal (format "%s" command) "cutaway.showView")
          (cutaway--show-for-command arguments)
        (cl-call-next-method)))))

;;;; Indentation

(defun cutaway--format-on-type ()
  "Let the server indent what was just typed."
  (when (cutaway--server)
    ;; Eglot would report its edits, even none, after most words.  Version 1.9 takes RET for no newline.
    (let ((last-input-event last-command-event)
          (inhibit-message t)
          (message-log-max nil))
      (eglot--post-self-insert-hook))
    ;; Eglot leaves point before the spaces that it adds to a new line.
    (when (and (eq last-command-event ?\n) (< (current-column) (current-indentation)))
      (back-to-indentation))))

(defun cutaway--take-over-typing ()
  "Ask the server after Electric Indent mode has acted, which would undo its answer."
  (when (and (derived-mode-p 'cutaway-mode) (cutaway--server))
    (remove-hook 'post-self-insert-hook #'eglot--post-self-insert-hook t)
    (add-hook 'post-self-insert-hook #'cutaway--format-on-type 90 t)))

;;;; Running

(defun cutaway-run ()
  "Save the file and run it, in a buffer where it can read input."
  (interactive)
  (save-buffer)
  (let ((words (list cutaway-program "run" "--language" (cadr (assq major-mode cutaway--languages))
                     (file-local-name buffer-file-name))))
    (compilation-start (mapconcat #'shell-quote-argument words " ") t (lambda (_) "*Cutaway run*"))))

;;;###autoload
(defun cutaway-setup ()
  "Open Cutaway's files in its modes, and tell Eglot how to start the server."
  (pcase-dolist (`(,mode ,id ,extension) cutaway--languages)
    (when (or cutaway-ocaml-files (not (equal extension "ml")))
      (add-to-list 'auto-mode-alist (cons (format "\\.%s\\'" extension) mode)))
    (add-to-list 'eglot-server-programs `(((,mode :language-id ,id)) cutaway-server ,cutaway-program "lsp"))))

(provide 'cutaway)
;;; cutaway.el ends here
