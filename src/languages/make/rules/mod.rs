//! The Make rules.

mod assignment_in_recipe;
mod automatic_variable_in_directive;
mod bare_variable_name;
mod bashism_in_shell_call;
mod blank_condition;
mod blank_in_reference;
mod causes;
mod constant_condition;
mod contradicted_condition;
mod copied_condition;
mod dialect;
mod directive_as_text;
mod empty_passes_filter;
mod error_in_shell_branch;
mod error_in_template;
mod exit_status_in_recipe;
mod false_text_is_true;
mod file_tested_too_early;
mod flag_in_makeflags;
mod hash_in_shell_call;
mod ifdef_of_built_in;
mod ifdef_of_empty_expansion;
mod ifdef_of_expression;
mod ifdef_of_switch;
mod ifdef_of_value;
mod impossible_output;
mod impossible_value;
mod latent_syntax_error;
mod misread_pattern;
mod misspelt_directive;
mod misspelt_variable;
mod no_break_space;
mod one_letter_reference;
mod operator_in_comparison;
mod quotes_in_comparison;
mod redundant_condition;
mod repeated_branch;
mod repeated_operand;
mod shell_text_in_comparison;
mod stakes;
mod symbol_type;
mod syntax_error;
mod tab_prefixed_directive;
mod templates;
mod text_after_directive;
mod undeclared_symbol;
mod unknown_function;
mod unreachable_argument;
mod unstripped_emptiness_test;
mod variable_set_too_late;
mod whitespace_in_comparison;
mod wrong_argument_count;

use super::analysis::Analysis;
use super::syntax::Makefile;
use crate::frontend::Script;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, run_selected};

type Check = fn(&Analysis<'_>, &mut Vec<Diagnostic>);

static RULES: &[(&Rule, Check)] = &[
    (&assignment_in_recipe::RULE, assignment_in_recipe::check),
    (&automatic_variable_in_directive::RULE, automatic_variable_in_directive::check),
    (&bare_variable_name::RULE, bare_variable_name::check),
    (&bashism_in_shell_call::RULE, bashism_in_shell_call::check),
    (&blank_condition::RULE, blank_condition::check),
    (&blank_in_reference::RULE, blank_in_reference::check),
    (&constant_condition::RULE, constant_condition::check),
    (&contradicted_condition::RULE, contradicted_condition::check),
    (&copied_condition::RULE, copied_condition::check),
    (&directive_as_text::RULE, directive_as_text::check),
    (&empty_passes_filter::RULE, empty_passes_filter::check),
    (&error_in_shell_branch::RULE, error_in_shell_branch::check),
    (&error_in_template::RULE, error_in_template::check),
    (&exit_status_in_recipe::RULE, exit_status_in_recipe::check),
    (&false_text_is_true::RULE, false_text_is_true::check),
    (&file_tested_too_early::RULE, file_tested_too_early::check),
    (&flag_in_makeflags::RULE, flag_in_makeflags::check),
    (&hash_in_shell_call::RULE, hash_in_shell_call::check),
    (&ifdef_of_built_in::RULE, ifdef_of_built_in::check),
    (&ifdef_of_empty_expansion::RULE, ifdef_of_empty_expansion::check),
    (&ifdef_of_expression::RULE, ifdef_of_expression::check),
    (&ifdef_of_switch::RULE, ifdef_of_switch::check),
    (&ifdef_of_value::RULE, ifdef_of_value::check),
    (&impossible_output::RULE, impossible_output::check),
    (&impossible_value::RULE, impossible_value::check),
    (&latent_syntax_error::RULE, latent_syntax_error::check),
    (&misread_pattern::RULE, misread_pattern::check),
    (&misspelt_directive::RULE, misspelt_directive::check),
    (&misspelt_variable::RULE, misspelt_variable::check),
    (&no_break_space::RULE, no_break_space::check),
    (&one_letter_reference::RULE, one_letter_reference::check),
    (&operator_in_comparison::RULE, operator_in_comparison::check),
    (&quotes_in_comparison::RULE, quotes_in_comparison::check),
    (&redundant_condition::RULE, redundant_condition::check),
    (&repeated_branch::RULE, repeated_branch::check),
    (&repeated_operand::RULE, repeated_operand::check),
    (&shell_text_in_comparison::RULE, shell_text_in_comparison::check),
    (&symbol_type::RULE, symbol_type::check),
    (&syntax_error::RULE, syntax_error::check),
    (&tab_prefixed_directive::RULE, tab_prefixed_directive::check),
    (&text_after_directive::RULE, text_after_directive::check),
    (&undeclared_symbol::RULE, undeclared_symbol::check),
    (&unknown_function::RULE, unknown_function::check),
    (&unreachable_argument::RULE, unreachable_argument::check),
    (&unstripped_emptiness_test::RULE, unstripped_emptiness_test::check),
    (&variable_set_too_late::RULE, variable_set_too_late::check),
    (&whitespace_in_comparison::RULE, whitespace_in_comparison::check),
    (&wrong_argument_count::RULE, wrong_argument_count::check),
];

pub(super) fn all() -> Vec<&'static Rule> {
    RULES.iter().map(|(rule, _)| *rule).collect()
}

pub(super) fn check(script: Script<'_>, makefile: &Makefile) -> Vec<Diagnostic> {
    let analysis = Analysis::new(script, makefile);
    let mut findings = run_selected(RULES, script.settings, |check, found| check(&analysis, found));
    findings.extend(templates::check(&analysis));
    if findings.is_empty() || dialect::is_for_other_reader(&analysis) {
        return Vec::new();
    }
    dialect::drop_foreign(&analysis, &mut findings);
    dialect::drop_rewritten(&analysis, &mut findings);
    stakes::weigh(&analysis, &mut findings);
    let findings =
        causes::without_symptoms(causes::without_lost_values(causes::without_twins(findings)));
    causes::without_repeats(analysis.text, causes::without_later_faults(findings))
}

/// Whether a file's syntax errors are none, since GNU make does not read it.
pub(super) fn excuses_errors(script: Script<'_>, makefile: &Makefile) -> bool {
    let analysis = Analysis::new(script, makefile);
    dialect::is_for_other_reader(&analysis) || dialect::is_for_other_make(&analysis)
}
