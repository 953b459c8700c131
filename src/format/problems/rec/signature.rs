//! Telling equations from other texts, without reading them.

use crate::format::shared::statement;
use crate::language::{is_a_formula, is_name, normalized, plain_subscript};
use std::borrow::Cow;

/// So many equals signs are looked at.
const SAMPLE: usize = 200;
/// No left side is longer than this many bytes.
const LONGEST_LEFT_SIDE: usize = 120;
/// So many bytes of a text are looked at.
const OPENING: usize = 1 << 16;

fn opening(text: &str) -> Cow<'_, str> {
    normalized(&text[..text.floor_char_boundary(OPENING)])
}

/// Whether the first statement begins like `name(…) =`, with one index.
pub(crate) fn begins_with_an_equation(text: &str) -> bool {
    let text = &*opening(text);
    // A function of Python or Maple is refused, but as equations.
    let is_maple =
        |line: &str| line.split_once(":=").is_some_and(|(name, rest)| is_name(name.trim()) && rest.contains("->"));
    if statement::lines(text)
        .next()
        .is_some_and(|line| line.starts_with("def ") && line.contains("):") || is_maple(line))
    {
        return true;
    }
    let Some((name, rest)) = statement::lines(text).next().and_then(|line| line.split_once(['(', '['])) else {
        return false;
    };
    let Some((index, rest)) = rest.split_once([')', ']']) else { return false };
    // In DOT, `a [label` has a `=` inside the brackets.
    is_name(name.trim())
        && !index.contains([',', '='])
        && ["=", ":="].iter().any(|mark| rest.trim_start().starts_with(mark))
}

/// Whether some name is defined in terms of an index. `A_{ij} = [1 2; 3 4]` alone is a matrix.
pub(crate) fn defines_a_sequence(text: &str) -> bool {
    // A large table may come before the first equation, and is searched as it stands.
    has_an_indexed_left_side(&opening(text)) || text.len() > OPENING && has_an_indexed_left_side(text)
}

fn has_an_indexed_left_side(text: &str) -> bool {
    let signs = Vec::from_iter(memchr::memchr_iter(b'=', text.as_bytes()).take(SAMPLE));
    signs.iter().any(|&sign| {
        let before = &text[text.ceil_char_boundary(sign.saturating_sub(LONGEST_LEFT_SIDE))..sign];
        let left = before.rsplit('\n').next().unwrap_or_default().trim_start();
        let right = text[sign + 1..].trim_start_matches([' ', '&', '\n', '\r']);
        let is_a_matrix =
            ["[", "(", "{", "\\left", "matrix", "Matrix", "array", "np."].iter().any(|start| right.starts_with(start))
                || right.starts_with("\\begin")
                    && !right.starts_with("\\begin{cases")
                    && !right.starts_with("\\begin{dcases");
        let is_a_number = right
            .lines()
            .next()
            .is_none_or(|line| line.split([' ', ',', '\t']).all(|cell| cell.parse::<f64>().is_ok() || cell.is_empty()));
        !left.starts_with(['#', '%', '/']) && has_an_index(left) && (signs.len() > 1 || !is_a_matrix && !is_a_number)
    })
}

/// Whether the text ends as `f(n)`, `d[i][j]`, `x_{k+1}`, `x_k` or `xₖ` do.
fn has_an_index(left: &str) -> bool {
    let left = left.trim_end_matches([' ', '&', ':']);
    let Some(last) = left.chars().last() else { return false };
    let opening = match last {
        ')' => '(',
        ']' => '[',
        '}' => '{',
        _ if plain_subscript(last).is_some() => return true,
        // `weight_a=3` in the midst of a line is an attribute.
        _ => {
            let statement = left
                .rsplit([';', ',', '$', '`', '[', '(', '}'])
                .next()
                .unwrap_or_default()
                .trim_start_matches([' ', '\\']);
            return is_name(statement) && statement.rsplit_once('_').is_some_and(|pair| pair.1.chars().count() == 1);
        }
    };
    left.rsplit_once(opening).is_some_and(|(name, index)| {
        let is_attached = name.ends_with(|c: char| c.is_alphanumeric() || "_}])^'".contains(c));
        is_attached && index.contains(char::is_alphanumeric) && !index.contains(['"', ':'])
    })
}

/// Whether the whole text is one expression in n. A row of a table, such as `n 1 2` or `n,n,3`, has no operator.
pub(crate) fn is_a_bare_formula(text: &str) -> bool {
    let text = opening(text);
    let line = text.trim();
    let has_a_multiple = line.as_bytes().windows(2).any(|pair| pair[0].is_ascii_digit() && pair[1] == b'n');
    let has_an_operator = line.contains(['(', '{', '+', '*', '/', '%', '⌊', '⌈']) || line.contains("mod");
    let has_a_difference = line.replace(' ', "").replace("->", "").contains("n-") && !line.contains('>');
    is_a_formula(line) && (has_a_multiple || has_an_operator || has_a_difference)
}

/// Whether an argument that names no file is itself the text to read.
pub(crate) fn is_inline(argument: &str) -> bool {
    let argument = &*normalized(argument);
    let is_a_list = argument
        .split_once('=')
        .is_some_and(|(name, rest)| is_name(name.trim()) && rest.trim_start().starts_with(['[', '(', '{']));
    let has_statements = argument.contains('=') && argument.contains(['\n', ';']);
    begins_with_an_equation(argument)
        || defines_a_sequence(argument) && argument.contains([' ', ';', '{', '+'])
        || is_a_list
        || has_statements
        || is_a_bare_formula(argument)
}
