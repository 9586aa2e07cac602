//! The rules for CMake.

mod always_defined;
mod ambiguous_quoted_operand;
mod before_project;
mod causes;
mod cleared_capture;
mod command_case;
mod constant_condition;
mod copied_condition;
mod covered_branch;
mod decided_by_guard;
mod decided_by_values;
mod double_dereference;
mod empty_condition;
mod endless_while;
mod env_always_false;
mod expanded_name;
mod foreach_keyword;
mod foreach_list_name;
mod foreach_range;
mod generator_expression;
mod impossible_value;
mod index_as_boolean;
mod loop_variable_after_loop;
mod macro_parameter_as_variable;
mod malformed_condition;
mod mismatched_block_arguments;
mod misread_operator;
mod misread_regex;
mod missing_comparison;
mod missing_found_variable;
mod misspelt_elseif;
mod misspelt_variable;
mod mixed_and_or;
mod needs_newer_cmake;
mod no_short_circuit;
mod quoted_variable_name;
mod repeated_block_arguments;
mod repeated_operand;
mod shell_syntax;
mod stored_expression;
mod switch_as_text;
mod syntax_error;
mod text_as_number;
mod text_as_truth;
mod undeclared_keyword;
mod unexpanded_variable;
mod unguarded_range;
mod unquoted_expansion;
mod unquoted_text;
mod unset_compared_to_empty;
mod unsupported_regex;
mod vanishing_expansion;
mod variable_case;
mod version_as_number;
mod version_boundary;

pub(super) use self::causes::without_symptoms;
pub(super) use self::misspelt_variable::UnsetName;
use super::analysis::Analysis;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::Rule;

pub(super) static SYNTAX_ERROR: &Rule = &syntax_error::RULE;

type Check = fn(&Analysis<'_>, &mut Vec<Diagnostic>);

pub(super) static RULES: &[(&Rule, Check)] = &[
    (&always_defined::RULE, always_defined::check),
    (&ambiguous_quoted_operand::RULE, ambiguous_quoted_operand::check),
    (&before_project::RULE, before_project::check),
    (&cleared_capture::RULE, cleared_capture::check),
    (&command_case::RULE, command_case::check),
    (&constant_condition::RULE, constant_condition::check),
    (&copied_condition::RULE, copied_condition::check),
    (&covered_branch::RULE, covered_branch::check),
    (&decided_by_guard::RULE, decided_by_guard::check),
    (&decided_by_values::RULE, decided_by_values::check),
    (&double_dereference::RULE, double_dereference::check),
    (&empty_condition::RULE, empty_condition::check),
    (&endless_while::RULE, endless_while::check),
    (&env_always_false::RULE, env_always_false::check),
    (&expanded_name::RULE, expanded_name::check),
    (&foreach_keyword::RULE, foreach_keyword::check),
    (&foreach_list_name::RULE, foreach_list_name::check),
    (&foreach_range::RULE, foreach_range::check),
    (&generator_expression::RULE, generator_expression::check),
    (&impossible_value::RULE, impossible_value::check),
    (&index_as_boolean::RULE, index_as_boolean::check),
    (&loop_variable_after_loop::RULE, loop_variable_after_loop::check),
    (&macro_parameter_as_variable::RULE, macro_parameter_as_variable::check),
    (&malformed_condition::RULE, malformed_condition::check),
    (&mismatched_block_arguments::RULE, mismatched_block_arguments::check),
    (&misread_operator::RULE, misread_operator::check),
    (&misread_regex::RULE, misread_regex::check),
    (&missing_comparison::RULE, missing_comparison::check),
    (&missing_found_variable::RULE, missing_found_variable::check),
    (&misspelt_elseif::RULE, misspelt_elseif::check),
    (&misspelt_variable::RULE, misspelt_variable::check),
    (&mixed_and_or::RULE, mixed_and_or::check),
    (&needs_newer_cmake::RULE, needs_newer_cmake::check),
    (&no_short_circuit::RULE, no_short_circuit::check),
    (&quoted_variable_name::RULE, quoted_variable_name::check),
    (&repeated_block_arguments::RULE, repeated_block_arguments::check),
    (&repeated_operand::RULE, repeated_operand::check),
    (&shell_syntax::RULE, shell_syntax::check),
    (&stored_expression::RULE, stored_expression::check),
    (&switch_as_text::RULE, switch_as_text::check),
    (&syntax_error::RULE, syntax_error::check),
    (&text_as_number::RULE, text_as_number::check),
    (&text_as_truth::RULE, text_as_truth::check),
    (&undeclared_keyword::RULE, undeclared_keyword::check),
    (&unexpanded_variable::RULE, unexpanded_variable::check),
    (&unguarded_range::RULE, unguarded_range::check),
    (&unquoted_expansion::RULE, unquoted_expansion::check),
    (&unquoted_text::RULE, unquoted_text::check),
    (&unset_compared_to_empty::RULE, unset_compared_to_empty::check),
    (&unsupported_regex::RULE, unsupported_regex::check),
    (&vanishing_expansion::RULE, vanishing_expansion::check),
    (&variable_case::RULE, variable_case::check),
    (&version_as_number::RULE, version_as_number::check),
    (&version_boundary::RULE, version_boundary::check),
];
