//! Describes a variable that the Customizer offers, and checks a saved value for it.

use std::fmt;

/// A variable of a script that a form can offer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The name of the variable.
    pub name: String,
    /// The name in the last comment such as `/* [Box] */`, or else `Parameters`. It may be empty. A form shows the
    /// group `Global` with each of the others.
    pub group: String,
    /// The comment on the line above. It may be empty.
    pub description: String,
    /// The value that the script gives it, which also tells its type.
    pub initial: ParameterValue,
    /// Which values it may take.
    pub control: Control,
}

/// The value of a [`Parameter`]. It displays as a literal of the language.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ParameterValue {
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(f64),
    /// A string.
    Text(String),
    /// A list of one to four numbers.
    Vector(Vec<f64>),
}

/// The values that a [`Parameter`] may take, by the comment after its assignment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Control {
    /// Either truth value.
    Checkbox,
    /// Any string.
    #[non_exhaustive]
    Text {
        /// The most bytes that it may have, from `// 8`.
        max_length: Option<usize>,
    },
    /// A number, or each number of a vector. The range always holds the initial value.
    #[non_exhaustive]
    Number {
        /// The first number of `// [5:50]`.
        minimum: Option<f64>,
        /// The last number of `// [5:50]`, or that of `// [50]`.
        maximum: Option<f64>,
        /// The middle number of `// [5:0.5:50]`, or that of `// 0.5`.
        step: Option<f64>,
    },
    /// One of a list, such as `// [S:Small, L:Large]`. The list always holds the initial value.
    Menu(Vec<Choice>),
}

/// An entry of a [`Control::Menu`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// What the menu shows.
    pub label: String,
    /// What the variable gets: a number or a string.
    pub value: ParameterValue,
}

impl Parameter {
    /// Reads a value as a saved set spells it, such as `12`, `Lid` or `[1, 2]`. A number is clamped to the range,
    /// and a string is cut to its length. Returns `None` if the value has another type or is not on the menu.
    pub fn accept(&self, saved: &str) -> Option<ParameterValue> {
        match (&self.control, &self.initial) {
            (Control::Checkbox, _) => match saved.trim() {
                "true" | "1" => Some(ParameterValue::Bool(true)),
                "false" | "0" => Some(ParameterValue::Bool(false)),
                _ => None,
            },
            (Control::Text { max_length }, _) => {
                let end = saved.floor_char_boundary(max_length.unwrap_or(usize::MAX));
                Some(ParameterValue::Text(saved[..end].into()))
            }
            (Control::Menu(choices), _) => {
                let spellings =
                    [Some(ParameterValue::Text(saved.into())), finite(saved).map(ParameterValue::Number)];
                choices.iter().map(|choice| Some(choice.value.clone())).find(|it| spellings.contains(it))?
            }
            (&Control::Number { minimum, maximum, .. }, initial) => {
                let (least, most) = (minimum.unwrap_or(f64::MIN), maximum.unwrap_or(f64::MAX));
                let clamped = |text: &str| Some(finite(text)?.max(least).min(most));
                let ParameterValue::Vector(initial) = initial else {
                    return clamped(saved).map(ParameterValue::Number);
                };
                let items = saved.trim().strip_prefix('[')?.strip_suffix(']')?.split(',');
                let numbers: Vec<_> = items.map(clamped).collect::<Option<_>>()?;
                (numbers.len() == initial.len()).then_some(ParameterValue::Vector(numbers))
            }
        }
    }
}

/// Reads a number, but not the words for infinity that Rust would take.
pub(super) fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

impl fmt::Display for ParameterValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ParameterValue::Bool(truth) => write!(f, "{truth}"),
            ParameterValue::Number(number) => write!(f, "{number}"),
            ParameterValue::Text(text) => {
                let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
                write!(f, "\"{}\"", escaped.replace('\n', "\\n").replace('\r', "\\r"))
            }
            ParameterValue::Vector(numbers) => {
                write!(f, "[{}]", Vec::from_iter(numbers.iter().map(f64::to_string)).join(", "))
            }
        }
    }
}
