//! Make's built-in functions and how many arguments they take.

macro_rules! functions {
    ($($variant:ident $name:literal $least:literal $most:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(in crate::languages::make) enum Function {
            $($variant),*
        }

        impl Function {
            pub const NAMES: &[&str] = &[$($name),*];

            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }

            /// With fewer arguments make stops.
            pub fn least_arguments(self) -> usize {
                [$($least),*][self as usize]
            }

            /// Further commas are part of the last argument.
            pub fn most_arguments(self) -> usize {
                [$($most),*][self as usize]
            }
        }
    };
}

functions! {
    Abspath "abspath" 0 1;
    Addprefix "addprefix" 2 2;
    Addsuffix "addsuffix" 2 2;
    And "and" 1 usize::MAX;
    Basename "basename" 0 1;
    Call "call" 1 usize::MAX;
    Dir "dir" 0 1;
    Error "error" 0 1;
    Eval "eval" 0 1;
    File "file" 1 2;
    Filter "filter" 2 2;
    FilterOut "filter-out" 2 2;
    Findstring "findstring" 2 2;
    Firstword "firstword" 0 1;
    Flavor "flavor" 0 1;
    Foreach "foreach" 3 3;
    Guile "guile" 0 1;
    If "if" 2 3;
    Info "info" 0 1;
    Intcmp "intcmp" 2 5;
    Join "join" 2 2;
    Lastword "lastword" 0 1;
    Let "let" 3 3;
    Notdir "notdir" 0 1;
    Or "or" 1 usize::MAX;
    Origin "origin" 0 1;
    Patsubst "patsubst" 3 3;
    Realpath "realpath" 0 1;
    Shell "shell" 0 1;
    Sort "sort" 0 1;
    Strip "strip" 0 1;
    Subst "subst" 3 3;
    Suffix "suffix" 0 1;
    Value "value" 0 1;
    Warning "warning" 0 1;
    Wildcard "wildcard" 0 1;
    Word "word" 2 2;
    Wordlist "wordlist" 3 3;
    Words "words" 0 1;
}

impl Function {
    /// Whether the function tests its arguments for emptiness.
    pub fn is_conditional(self) -> bool {
        matches!(self, Self::If | Self::Or | Self::And)
    }

    /// Whether make 4.3 takes a call for a reference to an unset variable.
    pub fn is_new_in_4_4(self) -> bool {
        matches!(self, Self::Let | Self::Intcmp)
    }

    /// Whether the result depends on nothing but the arguments, and the call has no effect.
    pub fn is_pure(self) -> bool {
        use Function::*;
        matches!(
            self,
            Abspath
                | Addprefix
                | Addsuffix
                | And
                | Basename
                | Dir
                | Filter
                | FilterOut
                | Findstring
                | Firstword
                | Foreach
                | If
                | Intcmp
                | Join
                | Lastword
                | Let
                | Notdir
                | Or
                | Patsubst
                | Sort
                | Strip
                | Subst
                | Suffix
                | Word
                | Wordlist
                | Words
        )
    }

    pub fn always_expands_to_nothing(self) -> bool {
        matches!(self, Self::Info | Self::Warning | Self::Error | Self::Eval)
    }
}
