use super::{Argument, BodyArg, CText};
use pgbody_geometry::{Body, BodyBuf, Error, Mesh, Result};
use pgrx::pg_sys::{self, Datum};

/// The lengths of an array's dimensions, and its elements. None may be NULL.
///
/// # Safety
/// The datum must be an array of the SQL type that `T` stands for.
unsafe fn elements<T: Argument>(datum: Datum) -> Result<(Vec<usize>, Vec<T>)> {
    // SAFETY: passed on from the caller.
    let (dimensions, values) = unsafe { elements_or_null(datum) }?;
    let present = |(value, number): (Option<T>, usize)| {
        value.ok_or_else(|| Error::invalid(format!("array element {number} is NULL")))
    };
    Ok((dimensions, values.into_iter().zip(1..).map(present).collect::<Result<_>>()?))
}

/// # Safety
/// As for `elements`.
unsafe fn elements_or_null<T: Argument>(datum: Datum) -> Result<(Vec<usize>, Vec<Option<T>>)> {
    // SAFETY: the dimensions follow the header, and PostgreSQL fills in `count` values and flags.
    unsafe {
        let array = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast::<pg_sys::ArrayType>();
        let dimensions = std::slice::from_raw_parts(array.add(1).cast::<i32>(), (*array).ndim as usize);
        let (mut length, mut by_value, mut alignment) = (0, false, 0);
        pg_sys::get_typlenbyvalalign((*array).elemtype, &raw mut length, &raw mut by_value, &raw mut alignment);
        let (mut values, mut nulls, mut count) = (std::ptr::null_mut(), std::ptr::null_mut(), 0);
        pg_sys::deconstruct_array(
            array,
            (*array).elemtype,
            length.into(),
            by_value,
            alignment,
            &raw mut values,
            &raw mut nulls,
            &raw mut count,
        );
        let element = |index: usize| (!*nulls.add(index)).then(|| T::from_datum(*values.add(index))).transpose();
        Ok((
            dimensions.iter().map(|&length| length as usize).collect(),
            (0..count as usize).map(element).collect::<Result<_>>()?,
        ))
    }
}

/// An array of two dimensions without NULLs, or an empty one.
pub(crate) struct Matrix<T> {
    pub columns: usize,
    /// Row by row.
    pub values: Vec<T>,
}

impl<T: Argument> Argument for Matrix<T> {
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        // SAFETY: passed on from the caller.
        match unsafe { elements(datum) }? {
            (dimensions, values) if matches!(dimensions.len(), 0 | 2) => {
                Ok(Self { columns: dimensions.last().copied().unwrap_or(0), values })
            }
            (dimensions, _) => {
                Err(Error::invalid(format!("array must have 2 dimensions, but has {}", dimensions.len())))
            }
        }
    }
}

/// An array of bodies. NULL stands for an empty one.
pub(crate) struct Bodies {
    given: Vec<Option<BodyArg>>,
    empty: BodyBuf,
}

impl Bodies {
    pub fn get(&self) -> Result<Vec<Body<'_>>> {
        self.given.iter().map(|body| body.as_ref().map_or(Ok(self.empty.body()), BodyArg::get)).collect()
    }
}

impl Argument for Bodies {
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        // SAFETY: passed on from the caller.
        let (_, given) = unsafe { elements_or_null(datum) }?;
        Ok(Self { given, empty: Mesh::new().build()? })
    }
}

/// The words in brackets after a type's name.
pub(crate) struct TypeModifiers(pub Vec<CText>);

impl Argument for TypeModifiers {
    unsafe fn from_datum(datum: Datum) -> Result<Self> {
        // SAFETY: passed on from the caller.
        unsafe { elements(datum) }.map(|(_, words)| Self(words))
    }
}
