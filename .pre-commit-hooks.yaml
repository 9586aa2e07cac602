# Every file is passed: condlint skips what is not its own, by the same tests as in a walk.
- id: condlint
  name: condlint
  description: Lint the conditionals of CMake, GNU Make and Tcl scripts.
  entry: condlint check
  language: rust
  require_serial: true

- id: condlint-fix
  name: condlint --fix
  description: Apply the safe fixes, format, and report what remains.
  entry: condlint check --fix --exit-non-zero-on-fix
  language: rust
  require_serial: true

- id: condlint-format
  name: condlint format
  description: Normalise the layout of blocks.
  entry: condlint format
  language: rust
  require_serial: true
