//! Typed views of objects. A view borrows the object, so whatever it does not know stays in place.

use std::ops::Deref;

use super::Schema;
use crate::geometry::{AnyCurve, Geometry, Point};
use crate::member::{FromValue, MemberError};
use crate::{Base, Object, Units, Value};

/// A type declared with [`element!`](crate::element).
pub trait ElementType<'a>: Sized {
    /// The last link of its type chain.
    const TYPE_NAME: &'static str;

    /// Its schema info, to [register](crate::Registry::register) it.
    fn schema() -> Schema;

    /// A view of an object that is of this type, or of any subtype.
    fn of(base: &'a Base) -> Option<Self> {
        base.is_a(Self::TYPE_NAME).then(|| Self::assume(base))
    }

    #[doc(hidden)]
    fn assume(base: &'a Base) -> Self;

    #[doc(hidden)]
    fn extend(subtype: Schema) -> Schema {
        subtype.extending(Self::schema())
    }
}

/// The ancestor of all element types. Every view dereferences to its parent, and this one to the [`Base`].
#[derive(Clone, Copy, Debug)]
pub struct AnyElement<'a>(&'a Base);

impl<'a> AnyElement<'a> {
    #[doc(hidden)]
    pub fn typed_member<T: FromValue<'a>>(&self, name: &'static str) -> Result<Option<T>, MemberError> {
        let read = |value| T::from_value(value, self.0.units).ok_or_else(|| MemberError::new(self.0, name));
        self.0.member(name).map(read).transpose()
    }
}

impl<'a> ElementType<'a> for AnyElement<'a> {
    const TYPE_NAME: &'static str = "Base";

    fn schema() -> Schema {
        Schema::new(Self::TYPE_NAME, "Any object.")
    }

    fn of(base: &'a Base) -> Option<Self> {
        Some(Self(base))
    }

    fn assume(base: &'a Base) -> Self {
        Self(base)
    }

    // Type chains leave out the ancestor that all types have.
    fn extend(subtype: Schema) -> Schema {
        subtype
    }
}

impl Deref for AnyElement<'_> {
    type Target = Base;

    fn deref(&self) -> &Base {
        self.0
    }
}

macro_rules! geometry_from_value {
    ($($target:ty: $variant:ident),*) => {$(
        impl FromValue<'_> for $target {
            fn from_value(value: &Value, units: Option<Units>) -> Option<Self> {
                match Geometry::of(FromValue::from_value(value, units)?, units.unwrap_or_default()) {
                    Ok(Some(Geometry::$variant(geometry))) => Some(geometry),
                    _ => None,
                }
            }
        }
    )*};
}

geometry_from_value!(Point: Point, AnyCurve: Curve);

impl<'a> FromValue<'a> for crate::elements::Level<'a> {
    fn from_value(value: &'a Value, _: Option<Units>) -> Option<Self> {
        Self::of(<&Object>::from_value(value, None)?.base())
    }
}

/// The type that a member of each [`Kind`](crate::Kind) is read as.
#[allow(missing_docs, reason = "each has the name of the kind that documents it")]
pub mod read_as {
    pub type Bool<'a> = bool;
    pub type Text<'a> = &'a str;
    pub type Integer<'a> = i64;
    pub type Number<'a> = f64;
    pub type Numbers<'a> = Vec<f64>;
    pub type Point<'a> = super::Point;
    pub type Curve<'a> = super::AnyCurve;
    pub type Outlines<'a> = Vec<Curve<'a>>;
    pub type Map<'a> = &'a crate::Members;
    pub type Object<'a> = &'a crate::Object;
    pub type Objects<'a> = Vec<Object<'a>>;
    pub type Any<'a> = &'a crate::Value;
    pub use {
        Curve as Outline, Map as Parameters, Number as Angle, Number as Area, Number as Elevation,
        Number as Height, Number as Length, Number as SectionHeight, Number as SectionWidth, Number as Span,
        Number as Thickness, Number as Volume,
    };

    pub use crate::elements::Level;
}

/// Declares element types: for each, a typed view, its [`Schema`], and a [builder and setters](crate::Buildable).
///
/// Doc comments become the descriptions. A member has an accessor, its name in Speckle data and a
/// [`Kind`](crate::Kind), then optionally one of the builder methods of [`Parameter`](crate::Parameter).
/// A type with a category gets a constructor; [`Deprecated`](crate::Deprecated) ones follow the members.
///
/// ```
/// use scadkit_objects::{Deprecated, ElementType, Registry, element, elements::Beam};
///
/// element! {
///     /// A beam of glued timber.
///     pub struct Glulam: Beam = "Timber.Glulam" in "Timber" / "Structure" {
///         /// How many boards it is made of.
///         layers("layers"): Integer.required(),
///     }
///     deprecated [Deprecated::new("Plank").filling("layers", 1)]
/// }
///
/// let mut registry = Registry::standard();
/// registry.register(Glulam::schema())?;
/// assert_eq!(registry.constructor("Plank").unwrap().replacement(), Some("Glulam"));
/// # Ok::<(), scadkit_objects::RegisterError>(())
/// ```
#[macro_export]
macro_rules! element {
    ($(
        $(#[doc = $doc:literal])+
        $visibility:vis struct $name:ident: $parent:ident = $type_name:literal
        $(in $category:literal / $subcategory:literal)? {
            $(
                $(#[doc = $member_doc:literal])+
                $accessor:ident($member:literal): $kind:ident $(.$role:ident($($default:expr)?))?
            ),* $(,)?
        }
        $(deprecated [$($deprecated:expr),* $(,)?])?
    )*) => {$(
        $(#[doc = $doc])+
        #[derive(Clone, Copy, Debug)]
        $visibility struct $name<'a>($parent<'a>);

        impl<'a> $name<'a> {$(
            $(#[doc = $member_doc])+
            pub fn $accessor(
                &self,
            ) -> ::std::result::Result<::std::option::Option<$crate::read_as::$kind<'a>>, $crate::MemberError> {
                self.typed_member($member)
            }
        )*}

        impl<'a> $crate::ElementType<'a> for $name<'a> {
            const TYPE_NAME: &'static str = $type_name;

            fn schema() -> $crate::Schema {
                let own = $crate::Schema::new($type_name, concat!($($doc),+))
                    $(.with_constructor($category, $subcategory))?
                    $(.with_member(
                        $crate::Parameter::new($member, $crate::Kind::$kind, concat!($($member_doc),+))
                            $(.$role($($default)?))?
                    ))*
                    $($(.with_deprecated($deprecated))*)?;
                <$parent as $crate::ElementType>::extend(own)
            }

            fn assume(base: &'a $crate::Base) -> Self {
                Self($crate::ElementType::assume(base))
            }
        }

        impl<'a> ::std::ops::Deref for $name<'a> {
            type Target = $parent<'a>;

            fn deref(&self) -> &$parent<'a> {
                &self.0
            }
        }

        $crate::element_builder! {
            $name: $parent { $($(#[doc = $member_doc])+ $accessor($member): $kind,)* }
        }
    )*};
}
