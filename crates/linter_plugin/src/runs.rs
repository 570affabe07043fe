//! The runs of one rule on one node.
//!
//! To search the project for every type would cost too much. So that is done in a second run, and
//! only where the first one reports.

use linter_semantic::types::{Witness, take_witness, uncounted};
use linter_semantic::{Basis, Mode, Purpose};
use ruff_python_ast::AnyNodeRef;
use ruff_text_size::Ranged;

use crate::{Context, Finding, Label, Rule};

/// A function that is passed more kinds of value is made to take anything.
const MAX_VARIANTS: usize = 3;

pub(crate) fn check_node<'a>(rule: &dyn Rule, node: AnyNodeRef<'a>, context: &mut Context<'a>) {
    context.reports_unreachable_code = rule.reports_unreachable_code();
    let (mut found, witness) = confirmed(rule, node, context, None);
    match witness {
        None => {}
        Some(witness) if !found.is_empty() => {
            for finding in &mut found {
                finding.labels.push(Label {
                    file: witness.place.file(),
                    range: witness.place.range(),
                    message: format!("{} here", passed(&witness)),
                });
            }
        }
        // The callers differ, so the function works for some, and the fault is one call's.
        Some(Witness { variants, .. }) if (2..=MAX_VARIANTS).contains(&variants.len()) => {
            for call in variants {
                let (own, witness) = uncounted(|| confirmed(rule, node, context, Some(call)));
                let witness = witness.filter(|it| it.place.file() == context.module.file());
                found.extend(
                    witness
                        .zip(own.into_iter().next())
                        .map(|(witness, it)| at_call(it, &witness)),
                );
            }
        }
        Some(_) => {}
    }
    context.findings.get_mut().append(&mut found);
}

/// What `rule` reports in both runs, and the caller that the last run's types rested on.
fn confirmed<'a>(
    rule: &dyn Rule,
    node: AnyNodeRef<'a>,
    context: &mut Context<'a>,
    call: Option<u8>,
) -> (Vec<Finding>, Option<Witness>) {
    let heeds_callers = rule.heeds_callers();
    let basis = if heeds_callers {
        Basis::Callers
    } else {
        Basis::Inferred
    };
    let earlier = context.findings.get_mut().len();
    let mut run = |purpose| {
        context.module = context.module.in_mode(Mode {
            basis,
            purpose,
            call,
        });
        rule.check(node, context);
        let witness = heeds_callers.then(take_witness).flatten();
        (context.findings.get_mut().split_off(earlier), witness)
    };
    match run(Purpose::Screening) {
        (found, witness) if found.is_empty() => (found, witness),
        _ => uncounted(|| run(Purpose::Reporting)),
    }
}

/// The function's own code is right for its other callers, so the fix goes.
fn at_call(mut finding: Finding, witness: &Witness) -> Finding {
    finding.labels.push(Label {
        file: witness.place.file(),
        range: finding.range,
        message: "it goes wrong here".to_owned(),
    });
    Finding {
        range: witness.place.range(),
        message: format!("{}, so {}", passed(witness), finding.message),
        fix: None,
        ..finding
    }
}

fn passed(witness: &Witness) -> String {
    format!(
        "`{}` is passed a value of type `{}`",
        witness.parameter, witness.passed
    )
}
