//! The table of spellings. Each row lists the ways to write one thing, with blanks between them.

use super::token::{FRACTION, Gap, MOD, PMOD, QUOTIENT, SAME, UNDERSET, UPDATE};
use super::tree::{Heading, Op};
use crate::automaton::Semiring::{MaxPlus, MinPlus};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// What a sign or a LaTeX command stands for.
#[derive(Clone, Copy)]
pub(super) enum Spelled {
    Mark(char),
    Word(&'static str),
    Space(Gap),
    /// Only its argument counts.
    Font,
    /// It and its argument are passed over.
    Label,
    /// The size of the bracket that follows.
    Size,
}

use Spelled::{Font, Label, Mark, Size, Space, Word};

const SIGNS: &[(&str, Spelled)] = &[
    (r":= ≔ ← \gets \leftarrow \coloneqq \triangleq", Mark('=')),
    ("==", Mark(SAME)),
    (r"<= ⩽ ≦ \le \leq \leqslant", Mark('≤')),
    (r">= ⩾ ≧ \ge \geq \geqslant", Mark('≥')),
    (r"\lt", Mark('<')),
    (r"\gt", Mark('>')),
    (r"!= <> ~= \ne \neq", Mark('≠')),
    (r"\equiv", Mark('≡')),
    (r"∊ \in", Mark('∈')),
    (r"\notin", Mark('∉')),
    (r"&& \land \wedge", Mark('∧')),
    (r"|| \lor \vee", Mark('∨')),
    (r"! \not \neg \lnot", Mark('¬')),
    (r"=> ⟹ \implies \Rightarrow", Mark('⇒')),
    (r"-> \to \mapsto \rightarrow", Mark('→')),
    ("+= -= *=", Mark(UPDATE)),
    (r"· × ⋅ ∗ \cdot \times \ast", Mark('*')),
    (r"÷ \div", Mark('/')),
    ("**", Mark('^')),
    ("//", Mark(QUOTIENT)),
    (r"\%", Mark('%')),
    (r"\bmod", Mark(MOD)),
    (r"\pmod \mod", Mark(PMOD)),
    (r"\frac \dfrac \tfrac", Mark(FRACTION)),
    (r"\underset", Mark(UNDERSET)),
    (r"\oplus", Mark('⊕')),
    (r"⊙ \otimes \odot", Mark('⊗')),
    (r"\bigoplus", Mark('⨁')),
    (r"\sum", Mark('∑')),
    (r"\lfloor", Mark('⌊')),
    (r"\rfloor", Mark('⌋')),
    (r"\lceil", Mark('⌈')),
    (r"\rceil", Mark('⌉')),
    (r"\{ \lbrace", Mark('{')),
    (r"\} \rbrace", Mark('}')),
    (r"\lbrack", Mark('[')),
    (r"\rbrack", Mark(']')),
    (r"∣ \mid \vert \lvert \rvert", Mark('|')),
    (r"\nmid", Mark('∤')),
    (r"\colon", Mark(':')),
    (r"\cup", Mark('∪')),
    (r"\cap", Mark('∩')),
    (r"\setminus", Mark('∖')),
    (r"∆ \triangle", Mark('△')),
    (r"\Box \square", Mark('□')),
    (r"\boxtimes", Mark('⊠')),
    (r"\top \intercal", Mark('⊤')),
    (".. ..=", Mark('‥')),
    (r"... ⋯ ⋮ \dots \ldots \cdots \vdots \dotsc", Mark('…')),
    (r"\min", Word("min")),
    (r"\max", Word("max")),
    (r"\deg", Word("deg")),
    (r"∀ \forall", Word("for")),
    (r"∞ \infty %inf float('inf') float(\x22inf\x22) Integer.MAX_VALUE sys.maxsize", Word("∞")),
    (r"ϵ \epsilon \varepsilon", Word("ε")),
    (r"\mathbb{N} \mathbb{N}_0 \mathbb{N}_{0} \N", Word("ℕ")),
    (r"\emptyset \varnothing", Mark('∅')),
    (r"\ell", Word("ℓ")),
    (r"~ \, \; \: \> \enspace \thinspace", Space(Gap::Blank)),
    (r"\! \limits \nolimits \displaystyle \textstyle \scriptstyle \rm \it \bf \nonumber \notag", Space(Gap::None)),
    (r"$ ` \( \) \quad \qquad \hfill", Space(Gap::Formula)),
    (r"\[ \] \newline \cr", Space(Gap::Line)),
    (r"\text \textrm \textit \textbf \texttt \textsf \textsc \textnormal \mbox \hbox \emph \boxed", Font),
    (r"\mathrm \mathit \mathbf \mathtt \mathsf \mathcal \mathop \operatorname \boldsymbol \bm", Font),
    (r"\label \tag \hspace \vspace \phantom", Label),
    (r"\left \right \middle \big \Big \bigg \Bigg \bigl \bigr \Bigl \Bigr \biggl \biggr \Biggl \Biggr", Size),
];

/// `\nu` and `ν` are one name.
const GREEK: &str = "alpha α beta β gamma γ delta δ zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ lambda λ mu μ nu ν \
    xi ξ pi π rho ρ varrho ϱ sigma σ tau τ upsilon υ phi φ varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ \
    Lambda Λ Xi Ξ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω";

/// What programs put before `min`, `floor` and `inf`.
pub(super) const MODULES: [&str; 7] = ["Math.", "math.", "np.", "numpy.", "std::", "Double.", "Number."];

/// The environments whose cells matter, and those that only lay out statements.
pub(super) const CASES_ENVIRONMENTS: [&str; 2] = ["cases", "dcases"];
pub(super) const MATRIX_ENVIRONMENTS: [&str; 5] = ["pmatrix", "bmatrix", "Bmatrix", "matrix", "smallmatrix"];
pub(super) const LAYOUT_ENVIRONMENTS: [&str; 13] = [
    "align",
    "aligned",
    "alignat",
    "flalign",
    "eqnarray",
    "equation",
    "gather",
    "gathered",
    "split",
    "multline",
    "displaymath",
    "subequations",
    "array",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    For,
    If,
    Then,
    Else,
    Otherwise,
    /// It introduces a further statement or clause.
    Where,
    /// It may follow `for`, and says nothing.
    Every,
    From,
    To,
    Is,
    Even,
    Odd,
    Negative,
    Positive,
    /// It belongs to a program.
    Code,
}

/// What a word is, unless the text defines it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Name,
    Operator(char),
    Keyword(Keyword),
    Function(Op),
    Heading(Heading),
}

const WORDS: &[(&str, Role)] = &[
    ("min minimum", Role::Function(Op::Best(MinPlus))),
    ("max maximum", Role::Function(Op::Best(MaxPlus))),
    ("sum", Role::Function(Op::Total)),
    ("any", Role::Function(Op::Any)),
    ("all", Role::Function(Op::All)),
    ("count", Role::Function(Op::Count)),
    ("floor", Role::Function(Op::Floor)),
    ("ceil ceiling", Role::Function(Op::Ceil)),
    ("abs", Role::Function(Op::Abs)),
    ("len length", Role::Function(Op::Length)),
    ("zip", Role::Function(Op::Zip)),
    ("enumerate", Role::Function(Op::Enumerate)),
    ("range", Role::Function(Op::Steps)),
    ("transpose", Role::Function(Op::Transpose)),
    ("mod modulo", Role::Operator(MOD)),
    ("div", Role::Operator(QUOTIENT)),
    ("in", Role::Operator('∈')),
    ("and", Role::Operator('∧')),
    ("or", Role::Operator('∨')),
    ("not", Role::Operator('¬')),
    ("implies", Role::Operator('⇒')),
    ("for over", Role::Keyword(Keyword::For)),
    ("if when whenever", Role::Keyword(Keyword::If)),
    ("then", Role::Keyword(Keyword::Then)),
    ("else", Role::Keyword(Keyword::Else)),
    ("otherwise elsewhere", Role::Keyword(Keyword::Otherwise)),
    ("where with given let", Role::Keyword(Keyword::Where)),
    ("each every", Role::Keyword(Keyword::Every)),
    ("from", Role::Keyword(Keyword::From)),
    ("to", Role::Keyword(Keyword::To)),
    ("is", Role::Keyword(Keyword::Is)),
    ("even", Role::Keyword(Keyword::Even)),
    ("odd", Role::Keyword(Keyword::Odd)),
    ("negative", Role::Keyword(Keyword::Negative)),
    ("positive", Role::Keyword(Keyword::Positive)),
    ("def return while do function int var import print", Role::Keyword(Keyword::Code)),
    ("graph", Role::Heading(Heading::Graph)),
    ("label labels", Role::Heading(Heading::Label)),
    ("minimize minimise", Role::Heading(Heading::Objective(MinPlus))),
    ("maximize maximise", Role::Heading(Heading::Objective(MaxPlus))),
    ("rule", Role::Heading(Heading::Rule)),
];

/// A word that has a value unless the text defines it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Constant {
    Infinity,
    /// Absent, in either semiring.
    Epsilon,
    /// The `e` of max-plus algebra, which is 0.
    Unit,
    Naturals,
}

pub(crate) fn constant_named(word: &str) -> Option<Constant> {
    let is_infinity = ["∞", "inf", "infinity", "INT_MAX"].iter().any(|known| known.eq_ignore_ascii_case(word));
    match word {
        _ if is_infinity => Some(Constant::Infinity),
        "ε" | "eps" | "epsilon" => Some(Constant::Epsilon),
        "e" => Some(Constant::Unit),
        "ℕ" | "ℕ₀" => Some(Constant::Naturals),
        _ => None,
    }
}

/// The spellings by [`key_of`], longest first.
type Index = FxHashMap<u8, Vec<(String, Spelled)>>;

static SIGN_INDEX: LazyLock<Index> = LazyLock::new(|| {
    let mut index = Index::default();
    let mut add = |spelling: String, meaning: Spelled| {
        let similar: &mut Vec<_> = index.entry(key_of(&spelling)).or_default();
        let place = similar.partition_point(|other| other.0.len() > spelling.len());
        similar.insert(place, (spelling, meaning));
    };
    for (spellings, meaning) in SIGNS {
        spellings.split(' ').for_each(|spelling| add(spelling.replace(r"\x22", "\""), *meaning));
    }
    let mut letters = GREEK.split_whitespace();
    while let (Some(name), Some(letter)) = (letters.next(), letters.next()) {
        add(format!("\\{name}"), Word(letter));
    }
    index
});

/// The first byte that tells spellings apart.
fn key_of(text: &str) -> u8 {
    text.strip_prefix('\\').unwrap_or(text).bytes().next().unwrap_or(0)
}

/// The longest spelling that the text begins with: its length, and what it stands for.
pub(super) fn sign_at(text: &str) -> Option<(usize, Spelled)> {
    let is_letter = |c: char| c.is_ascii_alphabetic();
    let fits = |spelling: &str| {
        // `\in` is not the start of `\int`.
        text.strip_prefix(spelling).is_some_and(|rest| !(spelling.ends_with(is_letter) && rest.starts_with(is_letter)))
    };
    let found = SIGN_INDEX.get(&key_of(text))?.iter().find(|pair| fits(&pair.0))?;
    Some((found.0.len(), found.1))
}

/// Case does not matter, so `Min` and `Floor` need no rows.
pub(super) fn role_of(word: &str) -> Role {
    static ROLES: LazyLock<FxHashMap<&str, Role>> = LazyLock::new(|| {
        WORDS.iter().flat_map(|(words, role)| words.split(' ').map(move |word| (word, *role))).collect()
    });
    ROLES.get(word.to_ascii_lowercase().as_str()).copied().unwrap_or(Role::Name)
}

/// Whether a sequence of this name might be taken for something else.
pub(crate) fn is_reserved(word: &str) -> bool {
    let is_sure = matches!(role_of(word), Role::Function(Op::Best(_)) | Role::Keyword(Keyword::For | Keyword::If));
    is_sure || constant_named(word) == Some(Constant::Infinity)
}

/// The character that this one is the subscript of.
pub(crate) fn plain_subscript(c: char) -> Option<char> {
    const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ";
    const PLAIN: &[u8] = b"0123456789+-aehijklmnoprstuvx";
    if c.is_ascii() {
        return None;
    }
    SUBSCRIPTS.chars().position(|other| other == c).map(|position| PLAIN[position].into())
}

/// The words of the language that are long enough to be misspelt.
pub(crate) fn vocabulary<'a>() -> impl Iterator<Item = &'a str> {
    let is_of_equations = |role: &Role| !matches!(role, Role::Heading(_) | Role::Keyword(Keyword::Code));
    let rows = WORDS.iter().filter(move |(_, role)| is_of_equations(role));
    rows.flat_map(|(words, _)| words.split(' ')).filter(|word| word.len() > 2)
}

/// Whether a line is an expression in n and nothing else, such as `floor((3n + 4)/4)`.
pub(crate) fn is_a_formula(line: &str) -> bool {
    let mut has_n = false;
    let mut rest = line;
    while let Some(start) = rest.find(|c: char| c.is_alphabetic() || c == '\\') {
        rest = &rest[start..];
        let word = &rest[..rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len())];
        has_n |= word == "n";
        rest = match sign_at(rest) {
            Some((length, _)) => &rest[length..],
            None if word == "n" || role_of(word) != Role::Name => &rest[word.len()..],
            None => return false,
        };
    }
    has_n && line.contains(|c: char| c.is_ascii_digit()) && !line.contains(['\n', '_', '\t'])
}
