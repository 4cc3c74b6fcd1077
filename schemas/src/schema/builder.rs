//! Typed builders and editors. [`element!`](crate::element) writes their methods, one for each member.
//!
//! Like a view, the builder of a type dereferences to that of its parent, and so inherits its methods. Each
//! method returns the builder of the type that is being built, so that calls can come in any order.

use std::marker::PhantomData;
use std::sync::Arc;

use super::constructor::PROPERTIES;
use super::write_as::IntoValue;
use super::{AnyElement, ConstructError, Constructor, ElementType, Kind, Schema, arguments};
use crate::{Base, Element, Members, Object, Units, Value};

/// A type whose elements can be made and changed with a typed method for each member. The methods have the
/// names of the view's accessors. Every type that [`element!`](crate::element) declares has them.
///
/// ```
/// use scadkit_objects::geometry::{Line, Point};
/// use scadkit_objects::{Buildable, ElementType, Units, elements::Wall};
///
/// let line = Line { start: Point([0.0; 3]), end: Point([4.0, 0.0, 0.0]) };
/// let mut wall = Wall::builder(Units::Meters).base_line(line).height(2.7).thickness(0.2).build()?;
///
/// Wall::edit(&mut wall.base).ok_or("not a wall")?.height(3.0)?.thickness(0.3)?;
/// assert_eq!(Wall::of(&wall.base).ok_or("not a wall")?.height()?, Some(3.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A parameter that the type does not have fails to compile:
///
/// ```compile_fail,E0599
/// # use scadkit_objects::{Buildable, Units, elements::Wall};
/// Wall::builder(Units::Meters).diameter(2.7);
/// ```
///
/// So does a value of the wrong type:
///
/// ```compile_fail,E0277
/// # use scadkit_objects::{Buildable, Units, elements::Wall};
/// Wall::builder(Units::Meters).height("tall");
/// ```
pub trait Buildable: ElementType<'static> {
    /// The methods for this type's members, in a builder of the type or subtype `T`. They end in those of
    /// [`AnyBuilder`].
    type Builder<T: Buildable>: From<AnyBuilder<T>>;

    /// The setters of this type's members, in an editor of the type or subtype `T`.
    type Editor<'e, T: Buildable>: From<AnyEditor<'e, T>>;

    /// Starts an element whose lengths are in `units`.
    fn builder(units: Units) -> Self::Builder<Self> {
        AnyBuilder { draft: Draft { units, ..Draft::default() }, built: PhantomData }.into()
    }

    /// The setters of an object that is of this type, or of any subtype. They change only members: an
    /// element keeps its display value until that is cleared.
    fn edit(base: &mut Base) -> Option<Self::Editor<'_, Self>> {
        base.is_a(Self::TYPE_NAME).then(|| AnyEditor { base, edited: PhantomData }.into())
    }
}

impl Buildable for AnyElement<'static> {
    type Builder<T: Buildable> = AnyBuilder<T>;
    type Editor<'e, T: Buildable> = AnyEditor<'e, T>;
}

#[derive(Clone, Debug, Default)]
struct Draft {
    units: Units,
    members: Members,
    properties: Members,
    display: Vec<Arc<Object>>,
    hosted: Vec<Arc<Object>>,
}

/// The methods that the builder of every type `T` has. Each gives a changed copy, so one builder can serve
/// as the pattern for many elements.
#[derive(Debug)]
#[must_use]
#[non_exhaustive]
pub struct AnyBuilder<T> {
    draft: Draft,
    built: PhantomData<T>,
}

impl<T: Buildable> AnyBuilder<T> {
    /// Adds a member of any name, as `properties` does in a script.
    #[must_use]
    pub fn property(&self, name: &str, value: impl Into<Value>) -> T::Builder<T> {
        self.changed(|draft| drop(draft.properties.insert(name, value)))
    }

    /// Adds objects to the display value.
    #[must_use]
    pub fn shown_by(&self, objects: impl IntoIterator<Item: Into<Arc<Object>>>) -> T::Builder<T> {
        self.changed(|draft| draft.display.extend(objects.into_iter().map(Into::into)))
    }

    /// Adds hosted elements, such as the openings of a wall.
    #[must_use]
    pub fn hosting(&self, objects: impl IntoIterator<Item: Into<Arc<Object>>>) -> T::Builder<T> {
        self.changed(|draft| draft.hosted.extend(objects.into_iter().map(Into::into)))
    }

    /// Makes the element, with the defaults and the checks of its constructor.
    ///
    /// # Errors
    /// If a required member is missing, or a value is out of range, as a negative size is.
    pub fn build(&self) -> Result<Element, ConstructError> {
        let Draft { units, mut members, properties, display, hosted } = self.draft.clone();
        // A type such as DataObject declares `properties` itself, so that there may be some already.
        if !properties.is_empty() {
            let declared = members.remove(PROPERTIES).and_then(arguments::map).unwrap_or_default();
            let all = declared.iter().chain(properties.iter()).map(|(name, value)| (name, value.clone()));
            members.insert(PROPERTIES, all.collect::<Members>());
        }
        let element = Constructor::of_all_members(T::schema()).build(members, units)?;
        Ok(Element { display, hosted, ..element })
    }

    #[doc(hidden)]
    pub fn with_typed_member(&self, name: &'static str, value: impl IntoValue) -> T::Builder<T> {
        self.changed(|draft| drop(draft.members.insert(name, value.into_value(draft.units))))
    }

    fn changed(&self, change: impl FnOnce(&mut Draft)) -> T::Builder<T> {
        let mut draft = self.draft.clone();
        change(&mut draft);
        Self { draft, built: PhantomData }.into()
    }
}

/// What the editor of every type `T` dereferences to. [`Buildable::edit`] has an example.
#[derive(Debug)]
#[non_exhaustive]
pub struct AnyEditor<'e, T> {
    base: &'e mut Base,
    edited: PhantomData<T>,
}

impl<T: Buildable> AnyEditor<'_, T> {
    #[doc(hidden)]
    pub fn set_typed_member(
        &mut self,
        name: &'static str,
        kind: Kind,
        value: impl IntoValue,
    ) -> Result<T::Editor<'_, T>, ConstructError> {
        let units = self.base.units.unwrap_or_default();
        let Some(value) = arguments::convert(kind, value.into_value(units), units) else {
            return Err(Constructor::of_all_members(T::schema()).misfit(name, kind));
        };
        if matches!(kind, Kind::Curve | Kind::Outline) {
            self.measure_again(&T::schema(), name, &value, units);
        }
        self.set(name, value);
        Ok(AnyEditor { base: &mut *self.base, edited: PhantomData }.into())
    }

    /// Keeps the members that hold the length of the main curve in step with it.
    fn measure_again(&mut self, schema: &Schema, name: &str, curve: &Value, units: Units) {
        let is_main = schema.members().iter().any(|member| member.name() == name && member.is_main());
        let Some(length) = arguments::span(curve, units).filter(|_| is_main) else { return };
        for member in schema.members().iter().filter(|member| member.kind() == Kind::Span) {
            self.set(member.name(), length.into());
        }
    }

    /// A member that a file has detached keeps its `@`, or the object would have it twice.
    fn set(&mut self, name: &str, value: Value) {
        let detached = format!("@{name}");
        let is_detached = self.base.members.get(name).is_none() && self.base.members.get(&detached).is_some();
        self.base.members.insert(if is_detached { &detached } else { name }, value);
    }
}

/// Writes the builder and the editor of one type for [`element!`](crate::element). They have no names that
/// could clash with the user's, and are reached through [`Buildable`].
#[doc(hidden)]
#[macro_export]
macro_rules! element_builder {
    ($name:ident: $parent:ident { $($(#[doc = $doc:literal])+ $method:ident($member:literal): $kind:ident,)* }) => {
        #[allow(dead_code, reason = "a program need not set every member that it declares")]
        const _: () = {
            use ::std::convert::{From, Into};
            use ::std::ops::{Deref, DerefMut};

            /// The builder of the declared type.
            pub struct TypedBuilder<T: $crate::Buildable>(<$parent<'static> as $crate::Buildable>::Builder<T>);

            /// The editor of the declared type.
            pub struct TypedEditor<'e, T: $crate::Buildable>(
                <$parent<'static> as $crate::Buildable>::Editor<'e, T>,
            );

            impl $crate::Buildable for $name<'static> {
                type Builder<T: $crate::Buildable> = TypedBuilder<T>;
                type Editor<'e, T: $crate::Buildable> = TypedEditor<'e, T>;
            }

            impl<T: $crate::Buildable> TypedBuilder<T> {$(
                $(#[doc = $doc])+
                #[must_use]
                pub fn $method(&self, value: impl Into<$crate::write_as::$kind>) -> T::Builder<T> {
                    self.with_typed_member($member, value.into())
                }
            )*}

            impl<T: $crate::Buildable> TypedEditor<'_, T> {$(
                $(#[doc = $doc])+
                pub fn $method(
                    &mut self,
                    value: impl Into<$crate::write_as::$kind>,
                ) -> ::std::result::Result<T::Editor<'_, T>, $crate::ConstructError> {
                    self.set_typed_member($member, $crate::Kind::$kind, value.into())
                }
            )*}

            impl<T: $crate::Buildable> From<$crate::AnyBuilder<T>> for TypedBuilder<T> {
                fn from(builder: $crate::AnyBuilder<T>) -> Self {
                    Self(builder.into())
                }
            }

            impl<'e, T: $crate::Buildable> From<$crate::AnyEditor<'e, T>> for TypedEditor<'e, T> {
                fn from(editor: $crate::AnyEditor<'e, T>) -> Self {
                    Self(editor.into())
                }
            }

            impl<T: $crate::Buildable> Deref for TypedBuilder<T> {
                type Target = <$parent<'static> as $crate::Buildable>::Builder<T>;

                fn deref(&self) -> &Self::Target {
                    &self.0
                }
            }

            impl<'e, T: $crate::Buildable> Deref for TypedEditor<'e, T> {
                type Target = <$parent<'static> as $crate::Buildable>::Editor<'e, T>;

                fn deref(&self) -> &Self::Target {
                    &self.0
                }
            }

            impl<T: $crate::Buildable> DerefMut for TypedEditor<'_, T> {
                fn deref_mut(&mut self) -> &mut Self::Target {
                    &mut self.0
                }
            }
        };
    };
}
