//! The parts of a pattern that mean something else in PCRE, Java or Python, or in a textbook.
//!
//! They are looked for in the syntax tree, so that flags such as `(?x)` have had their effect.

use crate::diagnostic::Notes;
use regex_syntax::ast::{self, Ast, ClassSetItem, Literal, LiteralKind, RepetitionKind};
use std::convert::Infallible;

/// What textbooks write for the empty word, the empty set, union, concatenation and the star.
const TEXTBOOK_SIGNS: [char; 11] = ['ε', 'ϵ', 'λ', 'Λ', '∅', '∪', '∣', '·', '⋅', '∘', '∗'];

pub(super) fn note_differences(pattern: &str, syntax: &Ast, notes: &mut Notes) {
    let Ok(()) = ast::visit(syntax, Survey { pattern, notes, pluses: 0, infix_pluses: 0, has_other_syntax: false });
}

struct Survey<'a> {
    pattern: &'a str,
    notes: &'a mut Notes,
    pluses: usize,
    /// Those that stand between two operands, as a union would.
    infix_pluses: usize,
    /// Whether it has anything that a textbook which writes `+` for union lacks, such as `|` or a class.
    has_other_syntax: bool,
}

fn is_a_plus(part: &Ast) -> bool {
    matches!(part, Ast::Repetition(repetition) if repetition.op.kind == RepetitionKind::OneOrMore)
}

impl Survey<'_> {
    fn look_at(&mut self, literal: &Literal) {
        if literal.kind != LiteralKind::Verbatim {
            return;
        }
        let before = &self.pattern[..literal.span.start.offset];
        let after = &self.pattern[literal.span.end.offset..];
        if matches!(literal.c, '\n' | '\r') {
            self.notes.warn("each line break inside the pattern is a character to match; `(?x)` ignores them");
        } else if literal.c.is_whitespace() && (before.is_empty() || after.is_empty()) {
            self.notes.warn("a blank at an end of the pattern is a character to match");
        } else if literal.c.is_whitespace() && (after.starts_with("| ") || after.starts_with("+ ")) {
            self.notes.warn("the blanks around an operator are characters to match; `(?x)` ignores them");
        } else if TEXTBOOK_SIGNS.contains(&literal.c) {
            self.notes.warn(format!(
                "`{}` is a character to match; here the empty word is `()`, a union is `|`, and the star is `*`",
                literal.c
            ));
        }
    }
}

impl ast::Visitor for Survey<'_> {
    type Output = ();
    type Err = Infallible;

    fn finish(self) -> Result<(), Infallible> {
        let are_all_infix = self.pluses > 0 && self.pluses == self.infix_pluses;
        let is_spaced = self.pattern.contains(" + ");
        if are_all_infix && !self.has_other_syntax || is_spaced && self.infix_pluses > 0 {
            let note = "`+` repeats what comes before it; for the union that textbooks write so, use `|`";
            // `a+b` is common in programs too.
            self.notes.add(note.into(), !is_spaced);
        }
        Ok(())
    }

    fn visit_pre(&mut self, part: &Ast) -> Result<(), Infallible> {
        match part {
            Ast::Literal(literal) => self.look_at(literal),
            Ast::Concat(concat) => {
                self.infix_pluses += concat.asts.iter().rev().skip(1).filter(|part| is_a_plus(part)).count();
            }
            Ast::Repetition(outer) if is_a_plus(part) => {
                self.pluses += 1;
                if matches!(*outer.ast, Ast::Repetition(_)) {
                    self.notes.warn(
                        "a `+` after a repetition repeats it again, and is not possessive; leave it out if it was meant so",
                    );
                }
            }
            Ast::Alternation(_) | Ast::ClassBracketed(_) | Ast::ClassPerl(_) | Ast::ClassUnicode(_) => {
                self.has_other_syntax = true;
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        if let ClassSetItem::Literal(literal) = item
            && matches!(literal.c, '\n' | '\r')
        {
            self.look_at(literal);
        }
        Ok(())
    }

    fn visit_class_set_binary_op_pre(&mut self, _: &ast::ClassSetBinaryOp) -> Result<(), Infallible> {
        self.notes.warn("in a class, `&&`, `--` and `~~` are operations on sets; a backslash makes them characters");
        Ok(())
    }
}
