//! The Tcl rules.

mod bad_octal;
mod bareword;
mod bitwise_precedence;
mod boolean_comparison;
mod causes;
mod chained_comparison;
mod comment_brace;
mod condition_as_command;
mod constant_condition;
mod copied_condition;
mod covered_branch;
mod decided_by_guard;
mod decided_by_values;
mod detached_else;
mod failing_condition;
mod impossible_value;
mod index_as_boolean;
mod invalid_expression;
mod inverted_exists;
mod malformed_block;
mod malformed_if;
mod misquoted_value;
mod misread_pattern;
mod missing_dollar;
mod misspelt_command;
mod mixed_and_or;
mod needs_tcl_9;
mod negation_precedence;
mod nested_expr;
mod never_set;
mod not_a_boolean;
mod numeric_operator_on_text;
mod numeric_string_equality;
mod repeated_operand;
mod sifting;
mod single_equals;
mod stray_break;
mod stuck_loop;
mod swapped_arguments;
mod switch_comment;
mod syntax_error;
mod unbraced_condition;
mod unbraced_expr;
mod unbraced_loop_condition;
mod unreachable_arm;
mod value_as_name;

use super::analysis::File;
use super::syntax::{Link, Operator};
use crate::frontend::diagnostic::{Diagnostic, Edit};
use crate::frontend::rule::{self, Rule};

type Check = fn(&File<'_>, &mut Vec<Diagnostic>);

pub(super) static ALL: &[(&Rule, Check)] = &[
    (&bad_octal::RULE, bad_octal::check),
    (&bareword::RULE, bareword::check),
    (&bitwise_precedence::RULE, bitwise_precedence::check),
    (&boolean_comparison::RULE, boolean_comparison::check),
    (&chained_comparison::RULE, chained_comparison::check),
    (&comment_brace::RULE, comment_brace::check),
    (&condition_as_command::RULE, condition_as_command::check),
    (&constant_condition::RULE, constant_condition::check),
    (&copied_condition::RULE, copied_condition::check),
    (&covered_branch::RULE, covered_branch::check),
    (&decided_by_guard::RULE, decided_by_guard::check),
    (&decided_by_values::RULE, decided_by_values::check),
    (&detached_else::RULE, detached_else::check),
    (&failing_condition::RULE, failing_condition::check),
    (&impossible_value::RULE, impossible_value::check),
    (&index_as_boolean::RULE, index_as_boolean::check),
    (&invalid_expression::RULE, invalid_expression::check),
    (&inverted_exists::RULE, inverted_exists::check),
    (&malformed_block::RULE, malformed_block::check),
    (&malformed_if::RULE, malformed_if::check),
    (&misquoted_value::RULE, misquoted_value::check),
    (&misread_pattern::RULE, misread_pattern::check),
    (&missing_dollar::RULE, missing_dollar::check),
    (&misspelt_command::RULE, misspelt_command::check),
    (&mixed_and_or::RULE, mixed_and_or::check),
    (&needs_tcl_9::RULE, needs_tcl_9::check),
    (&negation_precedence::RULE, negation_precedence::check),
    (&nested_expr::RULE, nested_expr::check),
    (&never_set::RULE, never_set::check),
    (&not_a_boolean::RULE, not_a_boolean::check),
    (&numeric_operator_on_text::RULE, numeric_operator_on_text::check),
    (&numeric_string_equality::RULE, numeric_string_equality::check),
    (&repeated_operand::RULE, repeated_operand::check),
    (&single_equals::RULE, single_equals::check),
    (&stray_break::RULE, stray_break::check),
    (&stuck_loop::RULE, stuck_loop::check),
    (&swapped_arguments::RULE, swapped_arguments::check),
    (&switch_comment::RULE, switch_comment::check),
    (&syntax_error::RULE, syntax_error::check),
    (&unbraced_condition::RULE, unbraced_condition::check),
    (&unbraced_expr::RULE, unbraced_expr::check),
    (&unbraced_loop_condition::RULE, unbraced_loop_condition::check),
    (&unreachable_arm::RULE, unreachable_arm::check),
    (&value_as_name::RULE, value_as_name::check),
];

/// The help for `$a eq "x" || "y"`.
const SEPARATE_TESTS: &str = "each side of `&&` and `||` needs a comparison of its own; \
    `in` tests for one of several values";

pub(super) fn run(file: &File<'_>) -> Vec<Diagnostic> {
    let mut findings = rule::run_selected(ALL, file.settings, |check, found| check(file, found));
    sifting::drop_what_jim_allows(file, &mut findings);
    sifting::drop_what_irules_allow(file, &mut findings);
    sifting::drop_what_is_meant(file, &mut findings);
    sifting::drop_what_is_idle(file, &mut findings);
    sifting::drop_all_if_foreign(file, &mut findings);
    causes::drop_symptoms(file, &mut findings);
    causes::merge_faulty_calls(file, &mut findings);
    causes::merge_split_conditions(file, &mut findings);
    causes::merge_lone_keywords(&mut findings);
    causes::merge_syntax_errors(file, &mut findings);
    causes::merge_foreign_grammar(file, &mut findings);
    sifting::withhold_fixes(file, &mut findings);
    causes::merge_habits(file, &mut findings);
    causes::merge_copies(file, &mut findings);
    findings
}

/// What is true but harmless is reported along with `tcl/decided-by-values`.
fn wants_harmless(file: &File<'_>) -> bool {
    file.settings.is_selected(&decided_by_values::RULE)
}

/// The edit that turns `==` into `eq`, or `!=` into `ne`.
fn text_operator(file: &File<'_>, link: &Link<'_>) -> Edit {
    let blank = |neighbour: Option<&u8>| {
        if neighbour.is_some_and(u8::is_ascii_whitespace) { "" } else { " " }
    };
    let bytes = file.text.as_bytes();
    let (before, after) = (blank(bytes[..link.span.start].last()), blank(bytes.get(link.span.end)));
    let operator = if link.operator == Operator::Equal { "eq" } else { "ne" };
    Edit::replace(link.span, format!("{before}{operator}{after}"))
}
