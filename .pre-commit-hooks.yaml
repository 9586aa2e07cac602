# Files without a suffix are passed too: condlint reads their `#!` line and skips what is not its own.
- id: condlint
  name: condlint
  description: Lint the conditionals of CMake, GNU Make and Tcl scripts.
  entry: condlint check
  language: rust
  files: &scripts >-
    (?x)
    (^|/)( CMakeLists\.txt | (GNUm|[Mm])akefile\.[^/]+ | Kbuild\.[^/]+ | [^./]+ )$
    | \.( cmake | mk | make | mak | tcl | tm | itcl | exp | sdc | xdc )$
  require_serial: true

- id: condlint-fix
  name: condlint --fix
  description: Apply the safe fixes, format, and report what remains.
  entry: condlint check --fix --exit-non-zero-on-fix
  language: rust
  files: *scripts
  require_serial: true

- id: condlint-format
  name: condlint format
  description: Normalise the layout of blocks.
  entry: condlint format
  language: rust
  files: *scripts
  require_serial: true
