//! The syntax tree of both dialects.
//!
//! A classic file is a list of [`Stmt`], and an OpenSCAD2 file a list of [`Member`]. Both use [`Expr`].
//! Functions and modules are behind `Rc`, because the evaluator keeps them until they are first called.

use std::rc::Rc;

use super::{Span, Symbol};

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Undef,
    Bool(bool),
    Number(f64),
    Text(Rc<str>),
    Name(Symbol),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    /// The condition, and the values if it is true and if it is false.
    Conditional(Box<[Expr; 3]>),
    Index(Box<[Expr; 2]>),
    Member(Box<Expr>, Symbol),
    Call(Box<Expr>, Vec<Argument>),
    /// The start and the end, and the step if it is written.
    Range(Box<[Expr; 2]>, Option<Box<Expr>>),
    List(Vec<Expr>),
    Function(Rc<Function>),
    Let(Vec<Argument>, Box<Expr>),
    Assert(Vec<Argument>, Option<Box<Expr>>),
    Echo(Vec<Argument>, Option<Box<Expr>>),
    /// A generator. It stands only in a list, where it gives any number of elements.
    Generator(Box<Generator>),
    Form(Box<Form>),
}

/// An expression that only OpenSCAD2 has.
#[derive(Debug)]
pub enum Form {
    Object(Vec<Member>),
    Record(Vec<Argument>),
    /// `f x` or `f << x`.
    Apply(Expr, Expr),
    /// `[first, second..last]`.
    NumberList {
        first: Expr,
        second: Option<Expr>,
        last: Expr,
    },
    Slice {
        whole: Expr,
        first: Option<Expr>,
        last: Option<Expr>,
    },
    Defined(Expr, Symbol),
    Only(Vec<(Span, Symbol)>, Expr),
    Overlay(Expr, Expr),
    Modified(Modifier, Expr),
    /// The value of the definition at `span`. If it is geometry, it becomes a part of that name.
    Named {
        name: Symbol,
        span: Span,
        value: Expr,
    },
    /// The body of the named function defined at `span`. `parameters` has a name expression for each
    /// parameter of each of its parameter lists, so that closures capture them for the part's parameters.
    FunctionBody {
        name: Symbol,
        span: Span,
        parameters: Vec<Expr>,
        body: Expr,
    },
}

/// A statement of an OpenSCAD2 script or object.
#[derive(Debug)]
pub enum Member {
    Define(Argument),
    Import(Import, Expr),
    Shapes(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Import {
    Include,
    Use,
    Overlay,
}

#[derive(Debug)]
pub enum Generator {
    For(Vec<Argument>, Expr),
    While { start: Vec<Argument>, condition: Expr, step: Vec<Argument>, body: Expr },
    If { condition: Expr, then: Expr, otherwise: Option<Expr> },
    Let(Vec<Argument>, Expr),
    Each(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnaryOp {
    Negate,
    Not,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinaryOp {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    BitOr,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Modulo,
    Power,
}

/// An argument of a call, or a binding of `let` or `for`.
#[derive(Debug)]
pub struct Argument {
    pub name: Option<Symbol>,
    pub value: Expr,
    pub span: Span,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Symbol,
    pub default: Option<Expr>,
}

/// A function or a module. A function literal has no name.
#[derive(Debug)]
pub struct Routine<Body> {
    pub name: Option<Symbol>,
    pub parameters: Vec<Parameter>,
    pub body: Body,
    pub span: Span,
}

pub type Function = Routine<Expr>;
pub type Module = Routine<Vec<Stmt>>;

#[derive(Debug)]
pub enum Stmt {
    Assign(Assignment),
    Function(Symbol, Rc<Function>),
    Module(Symbol, Rc<Module>),
    /// Bare braces or an included file. Neither opens a scope.
    Inline(Rc<[Stmt]>),
    Instance(Instantiation),
}

#[derive(Debug)]
pub struct Assignment {
    pub name: Symbol,
    pub value: Expr,
    pub span: Span,
    /// Whether the assignment comes from outside the script, and is meant to replace another.
    pub overrides: bool,
}

/// A statement that can give geometry.
#[derive(Debug)]
pub struct Instantiation {
    pub kind: InstantiationKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum InstantiationKind {
    /// A module call. `for`, `let`, `echo` and `assert` are parsed as calls too.
    Call {
        name: Symbol,
        arguments: Vec<Argument>,
        children: Vec<Stmt>,
    },
    If {
        condition: Expr,
        then: Vec<Stmt>,
        otherwise: Option<Vec<Stmt>>,
    },
    Modified(Modifier, Box<Instantiation>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Modifier {
    /// `!`
    Root,
    /// `#`
    Highlight,
    /// `%`
    Background,
}

impl Expr {
    /// Tells whether `test` holds for this expression or for any expression inside it.
    pub fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        fn values(arguments: &[Argument]) -> impl Iterator<Item = &Expr> {
            arguments.iter().map(|argument| &argument.value)
        }
        if test(self) {
            return true;
        }
        let mut any = |inner: &Expr| inner.any(test);
        match &self.kind {
            ExprKind::Undef | ExprKind::Bool(_) | ExprKind::Number(_) | ExprKind::Text(_) => false,
            ExprKind::Name(_) => false,
            ExprKind::Unary(_, operand) | ExprKind::Member(operand, _) => any(operand),
            ExprKind::Binary(_, operands) | ExprKind::Index(operands) => operands.iter().any(any),
            ExprKind::Conditional(parts) => parts.iter().any(any),
            ExprKind::Range(ends, step) => ends.iter().chain(step.as_deref()).any(any),
            ExprKind::List(elements) => elements.iter().any(any),
            ExprKind::Function(function) => {
                function.parameters.iter().flat_map(|p| &p.default).chain([&function.body]).any(any)
            }
            ExprKind::Call(inner, arguments) | ExprKind::Let(arguments, inner) => {
                values(arguments).chain([&**inner]).any(any)
            }
            ExprKind::Assert(arguments, then) | ExprKind::Echo(arguments, then) => {
                values(arguments).chain(then.as_deref()).any(any)
            }
            ExprKind::Generator(generator) => match &**generator {
                Generator::For(bindings, body) | Generator::Let(bindings, body) => {
                    values(bindings).chain([body]).any(any)
                }
                Generator::While { start, condition, step, body } => {
                    values(start).chain(values(step)).chain([condition, body]).any(any)
                }
                Generator::If { condition, then, otherwise } => {
                    [condition, then].into_iter().chain(otherwise).any(any)
                }
                Generator::Each(inner) => any(inner),
            },
            ExprKind::Form(form) => match &**form {
                Form::Object(members) => members.iter().any(|member| match member {
                    Member::Define(Argument { value, .. })
                    | Member::Import(_, value)
                    | Member::Shapes(value) => any(value),
                }),
                Form::Record(fields) => values(fields).any(any),
                Form::Apply(left, right) | Form::Overlay(left, right) => any(left) || any(right),
                Form::NumberList { first, second, last } => [first, last].into_iter().chain(second).any(any),
                Form::Slice { whole, first, last } => [whole].into_iter().chain(first).chain(last).any(any),
                Form::Defined(inner, _) | Form::Only(_, inner) | Form::Modified(_, inner) => any(inner),
                Form::Named { value, .. } => any(value),
                Form::FunctionBody { parameters, body, .. } => parameters.iter().chain([body]).any(any),
            },
        }
    }

    pub fn mentions(&self, name: Symbol) -> bool {
        self.any(&mut |inner| matches!(inner.kind, ExprKind::Name(other) if other == name))
    }
}

/// Visits the statements of one scope, looking through bare braces and included files.
pub fn for_each_statement<'a>(statements: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
    for statement in statements {
        match statement {
            Stmt::Inline(inner) => for_each_statement(inner, visit),
            _ => visit(statement),
        }
    }
}
