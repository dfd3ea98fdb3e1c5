# Both run the `mgtp` on your PATH. Perl, Pascal and others share `.pl`, `.pro`, `.p`, `.plt` and
# `.asp`, so those are taken only if your own `files` names them.
- id: mgtp-check
  name: mgtp check
  description: Mend the syntax errors that have one reading, and fail on any other error.
  entry: mgtp check --fix
  language: system
  files: \.(mgtp|lp|tptp|ax|prolog)$
  require_serial: true
- id: mgtp-fmt
  name: mgtp fmt
  description: Format the files.
  entry: mgtp fmt
  language: system
  files: \.(mgtp|lp|tptp|ax|prolog)$
